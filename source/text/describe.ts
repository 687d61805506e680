import type { Pass } from '../ir/pass.js';
import type { Hit } from '../queries/hit.js';
import { listRuns } from '../queries/passes.js';
import { dim, type Line, type Span, span, type Tone } from './span.js';

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${number} ${number === 1 ? noun : plural}`;

/** A text of several lines on one. */
export const oneLine = (text: string): string => text.replace(/\n +|\n(?=\]$|\}$|define |else\n|(?<=>\n)\S)/g, ' ');

/** Who else may have made a pass's changes. */
export function otherCauses({ covers, unprinted }: Pass): string[] {
  return [
    ...(covers ? [`also covers ${count(covers.length, 'partial pass', 'partial passes')}: ${listRuns(covers)}`] : []),
    ...(unprinted ? ['unprinted passes may be the cause'] : []),
  ];
}

const REMOVED = 'it removed the function, which is shown as it was last printed';

export const describePart = ({ part }: Pass): string[] =>
  part === undefined ? [] : [`up to its own dump${part && `: ${part}`}`];

function describeStretch({ stretches, goesOn, index }: Pass): string[] {
  const listed = stretches && `passes ${stretches.slice(0, -1).join(', ')} and ${stretches.at(-1)}`;
  const isOpen = goesOn && (!stretches || stretches.at(-1) === index);
  return [
    ...(listed ? [`one stretch of a pass: its own work is listed as ${listed}`] : []),
    ...(isOpen ? ['it runs other passes, and the log does not show where it ends; its later work is under those'] : []),
  ];
}

/** What to know of the diff of a whole run, given as its stretches and the passes between them. */
export function runCaveats(run: readonly Pass[]): string[] {
  const [{ name }] = run;
  const inner = run.filter((pass) => pass.name !== name && !pass.unnamed).map((pass) => pass.name);
  const { remark, removesFunction } = run[run.length - 1];
  return [
    `the whole run${inner.length > 0 ? `, with the passes inside it: ${listRuns(inner)}` : ''}`,
    ...(removesFunction ? [REMOVED] : []),
    ...otherCauses({ ...run[0], unprinted: run.some(({ unprinted }) => unprinted) }),
    ...(remark ? [remark] : []),
  ];
}

/** What to know before trusting a pass's diff, the most important first. */
export function caveats(pass: Pass): string[] {
  const { partial, remark, fragment, from, to, unprinted } = pass;
  const isBlank = partial && !remark && to === from + 1;
  return [
    ...(isBlank ? [`partial: the log has ${fragment ? 'only a part of the function' : 'no dump'} for this pass`] : []),
    ...(pass.makesFunction ? ['it made the function'] : []),
    ...(pass.removesFunction ? [REMOVED] : []),
    ...otherCauses(pass),
    ...describePart(pass),
    ...describeStretch(pass),
    ...(remark ? [remark] : []),
    ...(unprinted ? [UNPRINTED_ADVICE] : []),
  ];
}

export const UNPRINTED_ADVICE =
  'the log leaves passes out, or holds several compiles; for exact ones use "irstep run", or print both before and after a pass';
export const ASSUMPTION =
  'this log does not show whether other passes ran between its dumps; if any did, their changes are in the next dump';

const ROLE_TONES: Readonly<Record<Hit['role'], Tone>> = {
  added: 'added',
  removed: 'removed',
  updated: 'changed',
  moved: 'changed',
  renamed: 'changed',
  used: 'plain',
  passed: 'plain',
};

export const roleSpan = ({ role }: Hit): Span => span(role, ROLE_TONES[role]);

/** A pass in few words, with how many others may be the cause instead. */
export function passLabel(pass: Pass | undefined): string {
  if (!pass) return '(before any pass)';
  const { name, covers, unprinted, unnamed } = pass;
  if (unnamed) return covers ? `(between dumps: perhaps ${listRuns(covers)})` : name;
  const others = [covers && `or ${covers.length} before it`, unprinted && 'or unprinted passes'].filter(Boolean);
  return others.length > 0 ? `${name} (${others.join(' ')})` : name;
}

export const hitText = ({ text, note }: Hit): Line => [span(oneLine(text)), ...(note ? [dim(`  (${note})`)] : [])];

/** How far the scan of an input has come. The size of a pipe is not known. */
export function describeScan({ bytesRead, size }: { bytesRead: number; size: number | undefined }): string {
  return size ? `scanning ${Math.floor((100 * bytesRead) / size)}%` : `scanning ${(bytesRead / 1e6).toFixed(1)} MB`;
}

/** A word or two for a pass that shows no change. */
export function passStatus({ partial, first, crashed, hiddenChange, removesFunction }: Pass): string {
  if (crashed) return 'crashed';
  if (removesFunction) return 'removed the function';
  if (hiddenChange) return 'hidden change';
  return partial ? 'partial' : first ? 'first dump' : 'unchanged';
}
