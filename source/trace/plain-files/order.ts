/** The order that words in the names of plain files give, and the orders that a shell's wildcard gets wrong. */
import { basename, dirname } from 'node:path';
import { inNaturalOrder, numberFiles, stemOf } from './names.js';

const START = /(?:^|[-_. ])(?:in|input|orig|original|before|start|initial)$/i;
/** The earlier of each pair is first. */
const OPPOSITES = ['before after', 'old new', 'pre post', 'input output', 'in out', 'src tgt'];

/** The only name that says it is the start, such as `input.ll`. */
export function startAmong(names: readonly string[]): string | undefined {
  const starts = names.filter((name) => START.test(stemOf(basename(name))));
  return starts.length === 1 ? starts[0] : undefined;
}

/** Compares names that differ in just one word, as `f.before.ll` and `f.after.ll` do. It is 0 for all others. */
export function byMeaning(a: string, b: string): number {
  const [ours, theirs] = [a, b].map((name) => name.toLowerCase().split(/([a-z]+)/));
  const differing = ours.flatMap((word, at) => (word === theirs[at] ? [] : at));
  if (ours.length !== theirs.length || differing.length !== 1) return 0;
  const [x, y] = [ours[differing[0]], theirs[differing[0]]];
  return Number(OPPOSITES.includes(`${y} ${x}`)) - Number(OPPOSITES.includes(`${x} ${y}`));
}

/** A shell sorts by bytes or by the locale, which may ignore punctuation. */
function isAlphabetical(paths: readonly string[]): boolean {
  const ascends = (compare: (a: string, b: string) => number): boolean =>
    paths.every((path, at) => at === 0 || compare(paths[at - 1], path) <= 0);
  return (
    ascends((a, b) => (a < b ? -1 : 1)) ||
    [true, false].some((ignorePunctuation) => ascends(new Intl.Collator('en', { ignorePunctuation }).compare))
  );
}

/** Two files that are in the wrong order, if all are in the order of a shell's wildcard. */
function misplaced(paths: readonly string[]): [string, string] | undefined {
  if (paths.length === 2) {
    // The directories of two files may be temporary ones, whose digits mean nothing.
    if (dirname(paths[0]) !== dirname(paths[1])) return undefined;
    if (byMeaning(paths[0], paths[1]) > 0 && isAlphabetical(paths)) return [paths[0], paths[1]];
  }
  const numbers = numberFiles([...new Set(paths)]);
  const numbered = paths.flatMap((path) => {
    const place = numbers.get(path);
    return place ? { path, ...place } : [];
  });
  const at = numbered.findIndex(({ path, series, number }, index) => {
    const next = numbered.at(index + 1);
    return next?.series === series && (inNaturalOrder(number, next.number) || byMeaning(path, next.path)) > 0;
  });
  if (at >= 0 && isAlphabetical(numbered.map(({ path }) => path))) return [numbered[at].path, numbered[at + 1].path];
  const start = numbered.length > 0 ? startAmong(paths.filter((path) => !numbers.has(path))) : undefined;
  return start && start !== paths[0] && isAlphabetical(paths) ? [paths[0], start] : undefined;
}

/** A warning for files that seem to come from a wildcard which has put them out of order. */
export function describeWildcardOrder(paths: readonly string[]): string | undefined {
  const pair = misplaced(paths);
  if (!pair) return undefined;
  const [early, late] = basename(pair[0]) === basename(pair[1]) ? pair : pair.map((path) => basename(path));
  const isOneDirectory = new Set(paths.map((path) => dirname(path))).size === 1;
  const advice = isOneDirectory ? `give the directory ${dirname(paths[0])}/ instead` : 'give $(ls FILES | sort -V)';
  return `THE HISTORY MAY BE FALSE: the files are read as given, in alphabetical order, so ${early} comes before ${late}; for the order of their numbers and names, ${advice}`;
}
