import type { Pass } from '../ir/pass.js';
import type { Hit } from '../queries/hit.js';
import { listRuns } from '../queries/passes.js';
import { dim, type Line, type Span, span, type Tone } from './span.js';

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${number} ${number === 1 ? noun : plural}`;

/** A text of several lines on one. */
export const oneLine = (text: string): string => text.replace(/\n +|\n(?=\]$|\}$)/g, ' ');

/** What to know before trusting a pass's diff. */
export function caveats({ covers, partial, remark, fragment, from, to }: Pass): string[] {
  return [
    ...(partial && !remark && to === from + 1
      ? [`partial: the log has ${fragment ? 'only a loop' : 'no dump'} for this pass`]
      : []),
    ...(covers ? [`also covers ${count(covers.length, 'partial pass', 'partial passes')}: ${listRuns(covers)}`] : []),
    ...(remark ? [remark] : []),
  ];
}

const ROLE_TONES: Readonly<Record<Hit['role'], Tone>> = {
  added: 'added',
  removed: 'removed',
  updated: 'changed',
  moved: 'changed',
  renamed: 'changed',
  used: 'plain',
};

export const roleSpan = ({ role }: Hit): Span => span(role, ROLE_TONES[role]);

/** A pass in few words; one that covers partial passes may not be the culprit. */
export function passLabel(pass: Pass | undefined): string {
  if (!pass) return '(before any pass)';
  return pass.covers ? `${pass.name} (or ${pass.covers.length} before it)` : pass.name;
}

export const hitText = ({ text, note }: Hit): Line => [span(oneLine(text)), ...(note ? [dim(`  (${note})`)] : [])];

/** How far the scan of an input has come. The size of a pipe is not known. */
export function describeScan({ bytesRead, size }: { bytesRead: number; size: number | undefined }): string {
  return size ? `scanning ${Math.floor((100 * bytesRead) / size)}%` : `scanning ${(bytesRead / 1e6).toFixed(1)} MB`;
}

/** One word for a pass that shows no change. */
export function passStatus({ partial, first, crashed }: Pass): string {
  if (crashed) return 'crashed';
  return partial ? 'partial' : first ? 'first dump' : 'unchanged';
}
