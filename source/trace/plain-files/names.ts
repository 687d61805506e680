/** What the names of plain files say: their numbers, their order and their passes. */
import { basename, dirname } from 'node:path';
import { append } from '../../ir/collections.js';

const PACKED = /\.(?:gz|bz2|xz|zst)$/;
/** `12`, `3_1`, or `034t` with a letter of its own. */
const NUMBER = /\d+(?:[-_.]\d+(?![A-Za-z\d]))*(?:[a-z](?![A-Za-z\d]))?/g;
const SEPARATORS = /([-_. /]+)/;

export const withoutPacking = (name: string): string => name.replace(PACKED, '');

/** Without its dot, and empty if the name has none. */
export const extensionOf = (name: string): string =>
  /(?<=[^/])\.([A-Za-z][\w+-]*)$/.exec(withoutPacking(name))?.[1] ?? '';

export function stemOf(name: string): string {
  const extension = extensionOf(name);
  return extension === '' ? withoutPacking(name) : withoutPacking(name).slice(0, -extension.length - 1);
}

/** Compares names so that `2` comes before `10`. */
export function inNaturalOrder(a: string, b: string): number {
  const [ours, theirs] = [a.split(/(\d+)/), b.split(/(\d+)/)];
  for (let at = 0; at < Math.min(ours.length, theirs.length); at++) {
    const [x, y] = at % 2 === 1 ? [BigInt(ours[at]), BigInt(theirs[at])] : [ours[at], theirs[at]];
    if (x !== y) return x < y ? -1 : 1;
  }
  return ours.length - theirs.length;
}

/** A name's stem, cut at a number. */
export interface Numbered {
  readonly before: string;
  readonly number: string;
  readonly after: string;
  /** What the names that are numbered together begin with. */
  readonly series: string;
}

export const numbersIn = (name: string): Numbered[] =>
  Array.from(stemOf(name).matchAll(NUMBER), ({ 0: number, index, input }) => {
    const before = input.slice(0, index);
    return { before, number, after: input.slice(index + number.length), series: before };
  });

const standsAlone = ({ before, after }: Numbered): boolean => !/[A-Za-z]$/.test(before) && !/^[A-Za-z]/.test(after);

/**
 * Finds the number that counts the files, as opposed to one in a word (`mem2reg`) or in every name (`sm80`). It is the
 * one that differs among the most names with the same beginning, or else one that each name has to itself (`gvn-3`).
 */
export function numberFiles(names: readonly string[]): Map<string, Numbered> {
  const candidates = names.map(numbersIn);
  const bySeries = new Map<string, string[]>();
  for (const { series, number } of candidates.flat()) append(bySeries, series, number);
  const counts = new Map(Array.from(bySeries, ([series, all]) => [series, new Set(all).size > 1 ? all.length : 0]));
  const countOf = ({ series }: Numbered): number => counts.get(series) ?? 0;
  const numbered = new Map<string, Numbered>();
  const alone = new Map<string, Numbered>();
  for (const [at, name] of names.entries()) {
    const [best] = candidates[at].toSorted((a, b) => countOf(b) - countOf(a));
    if (best && countOf(best) > 0) numbered.set(name, best);
    const last = candidates[at].findLast(standsAlone);
    if (last) alone.set(name, { ...last, series: '' });
  }
  const isOneSeries = new Set(Array.from(numbered.values(), ({ series }) => series)).size === 1;
  const areDistinct = new Set(Array.from(alone.values(), ({ number }) => number)).size === alone.size;
  return areDistinct && alone.size > 1 && alone.size >= numbered.size + (isOneSeries ? 1 : 0) ? alone : numbered;
}

const trimmed = (text: string): string => text.replace(/^[-_. /]+|[-_. /]+$/g, '');

/** Drops the whole words that all the texts begin with, and those that they all end with. */
function withoutShared(texts: readonly string[]): string[] {
  let words = texts.map((text) => trimmed(text).split(SEPARATORS));
  const allShare = (at: number): boolean => words.every((each) => each.length > 0 && each.at(at) === words[0].at(at));
  while (allShare(0)) words = words.map((each) => each.slice(2));
  while (allShare(-1)) words = words.map((each) => each.slice(0, -2));
  return words.map((each) => each.join(''));
}

/** The pass of each file: its name without its number, its extension and what all the names share. It is never empty. */
export function passNames(paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const names = paths.map((path) => basename(path));
  if (new Set(names).size === 1) return withoutShared(paths.map(dirname)).map((folder) => folder || names[0]);
  const numbers = numberFiles([...new Set(names)]);
  // A start such as `input.ll` need not share the words of the numbered files.
  if (names.length > 2 && names.findLastIndex((name) => !numbers.has(name)) === 0)
    return [stemOf(names[0]), ...passNames(paths.slice(1))];
  const stems = names.map((name) => {
    const { before = stemOf(name), after = '' } = numbers.get(name) ?? {};
    return trimmed(after) === '' ? before : before + (/[-_. ]$/.test(before) ? trimmed(after) : after);
  });
  const haveOneExtension = new Set(names.map(extensionOf)).size === 1;
  return withoutShared(stems).map((own, at) => {
    const name = names[at];
    return (
      own || (haveOneExtension ? '' : extensionOf(name)) || trimmed(numbers.get(name)?.after ?? '') || stemOf(name)
    );
  });
}
