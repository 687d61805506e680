/** Wording for assembly and for the life of one of its lines, which the commands and the stepper share. */

import type { AssemblyLine } from '../ir/assembly.js';
import { chainOf, describeLocation, isLibraryPath, type Location } from '../ir/location.js';
import { type Assembly, type Tie, tieOf } from '../queries/assembly.js';
import type { LifeEntry } from '../queries/lineage.js';
import type { Link } from '../queries/origins/origin.js';
import { pathOf } from '../queries/source-line.js';
import type { Timeline } from '../replay/timeline.js';
import { abbreviate, count, describeOrigin } from './describe.js';
import { dim, type Line, type Span, span } from './span.js';

export const GUESS_MARK = span('?', 'changed');

const TIE_MARKS: Readonly<Record<Tie, Span>> = { tied: span(' '), guessed: GUESS_MARK, untied: span('-', 'removed') };

export const tieMark = (line: AssemblyLine): Span => TIE_MARKS[tieOf(line) ?? 'tied'];

/** What the marks mean, with how many lines have each. */
export function describeTies({ counts: { guessed, untied } }: Assembly): string[] {
  return [
    ...(guessed > 0 ? [`${count(guessed, 'line')} of guessed origin (?)`] : []),
    ...(untied > 0 ? [`${count(untied, 'line')} of unknown origin (-)`] : []),
  ];
}

/** A line without its indentation, and with single spaces outside strings. */
export const compactText = ({ text }: AssemblyLine): string =>
  text.trim().replace(/("(?:[^"\\]|\\.)*")|\s+/g, (_, quoted?: string) => quoted ?? ' ');

/** Where compilers put the operands, with a tab. */
const MNEMONIC_WIDTH = 7;

export function assemblyCode(line: AssemblyLine): Line {
  const text = compactText(line);
  if (line.kind === 'label') return [span(text, 'label')];
  if (line.kind === 'other') return [dim(`  ${text}`)];
  const [mnemonic] = text.split(' ', 1);
  return [span(`  ${`${mnemonic.padEnd(MNEMONIC_WIDTH)}${text.slice(mnemonic.length)}`.trimEnd()}`)];
}

export function whyNoAssembly(timeline: Timeline): string {
  const { source, name, passes } = timeline;
  if (!source.present) return `${name} has no assembly: the compiler removed it, as it does once all calls are inlined`;
  if (passes.at(-1)?.crashed) return `${name} has no assembly: the compiler crashed before it emitted any`;
  if (timeline.stateAt(timeline.length).traits.lowers)
    return `the log has no assembly for ${name}: it ends before any machine code is generated`;
  return `the log has no assembly for ${name}; "irstep run --save LOG -- COMPILER ARGS" keeps it, if the command generates machine code with clang, llc, rustc, GCC or Go`;
}

/** Why a line of the assembly has no history, if it has none. */
export function whyNoLife(assembly: Assembly, at: number): string | undefined {
  const line = assembly.lines[at];
  if (line.kind !== 'instruction')
    return `line ${at + 1} is ${line.kind === 'label' ? 'a label' : 'a directive or a comment'}; only an instruction has a history`;
  if (line.id !== undefined) return undefined;
  const location = assembly.locationOf(at);
  const source = location ? `; it is from ${describeLocation(location)}` : '';
  return `line ${at + 1} (${compactText(line)}) is tied to no instruction of the last state${source}`;
}

export const GUESSED_TIE = 'which instruction emitted it is a guess';

/** It leaves room for the pass and the instruction on a row. */
const NAME_LENGTH = 40;

/** `core::slice::` in `core::slice::Iter`. */
const MODULES_OF_TYPE = /\b(?:[a-z_]\w*::)+(?=[A-Z])/g;

/** Demangles a function's name. */
type Readable = (name: string) => string;

export function functionLabel(name: string, readable: Readable): string {
  const short = abbreviate(readable(name), NAME_LENGTH);
  return short.length > NAME_LENGTH ? short.replace(MODULES_OF_TYPE, '') : short;
}

/** The functions that the entries of a life name. */
export const functionsIn = (entries: readonly LifeEntry[]): string[] =>
  entries.flatMap(({ timeline, links }) => [timeline.name, ...links.map((link) => link.function)]);

/** A link that may stand for a chain of inlinings, with the number of functions that it skips. */
export type ShownLink = Link & { readonly through?: number };

export type ShownEntry = Omit<LifeEntry, 'links'> & { readonly links: readonly ShownLink[] };

/** The entries of a life, less the functions that the instruction only passed through as it was inlined. */
export function shownEntries(entries: readonly LifeEntry[]): ShownEntry[] {
  const shown: ShownEntry[] = [];
  for (const entry of entries) {
    const [previous, [link, ...others]] = [shown.at(-1), entry.links];
    const inner = previous?.links.length === 1 ? previous.links[0] : undefined;
    const isNext =
      link?.kind === 'inlined' && link.function === previous?.timeline.name && link.line === previous.hit.line;
    if (isNext && inner?.kind === 'inlined') {
      const whole = { ...inner, doubt: link.doubt ?? inner.doubt, through: (inner.through ?? 0) + 1 };
      shown[shown.length - 1] = { ...entry, links: [whole, ...others] };
    } else shown.push(entry);
  }
  return shown;
}

/** How an instruction of the function `from` relates to its origin, and why that is a guess, if it is. */
export function describeLink(link: ShownLink, from: string, readable: Readable): Line {
  const named = { ...link, function: functionLabel(link.function, readable) };
  const through = dim(link.through ? ` through ${count(link.through, 'function')}` : '');
  if (link.doubt === undefined) return [...describeOrigin(named, functionLabel(from, readable)), through];
  return [
    span('perhaps ', 'changed'),
    ...describeOrigin({ ...named, inferred: false, among: undefined }, functionLabel(from, readable)),
    through,
    dim(` (a guess: ${link.doubt})`),
  ];
}

/** The links of an inlined-at chain that are in the user's files, or else its outermost. The innermost comes first. */
export function userLinks(location: Location): Location[] {
  const known = chainOf(location).filter(({ line }) => line > 0);
  const own = known.filter((link) => !isLibraryPath(pathOf(link)));
  return own.length > 0 ? own : known.slice(-1);
}

/** The source lines that a life begins with: the user's, from the outermost call in, and then the code's own. */
export const sourceLinks = (location: Location): Location[] =>
  [...new Set([location, ...userLinks(location)])].reverse();
