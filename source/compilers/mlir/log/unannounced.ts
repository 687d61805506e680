/**
 * IR that stands in a log under no banner of the pass manager's. A pass may print it half way through its work, as
 * Triton's pipeliner does, and a tool prints its result so.
 */

import { decode } from '../../../dumps/line-scanner.js';
import { excerpt } from '../../../ir/problems.js';
import type { Banner } from './banner.js';
import type { Part, PrintedDump } from './printed-dump.js';
import type { Texts } from './texts.js';

/** A line that is surely a banner, though of no known form. One that is no comment may be LLVM's. */
export const isStrangeBanner = (line: string): boolean =>
  /^\/\/ (?:-{3,}\/\/|\*{3}|={3,}) (?!IR Dump (?:Before|After) ).{0,200}?\bIR Dump\b/.test(line);

/** `after LowerLoops`, for `// -----// SoftwarePipeliner internal IR Dump After: LowerLoops`. */
function titleOf(heading: string): string {
  const plain = decode(excerpt(heading, 200)).replace(/^[\s/*=#-]+|[\s/*=#:-]+$/g, '');
  const [, side, step] = /IR Dump (Before|After):? (.+)/.exec(plain) ?? [];
  return side ? `${side.toLowerCase()} ${step}` : plain;
}

/** Whether the dump that follows one with no banner has its functions much as they were there. */
export function leadsTo(dump: PrintedDump, next: PrintedDump, texts: Texts): boolean {
  return next.contents.functions.some(({ name, text }) => {
    const earlier = dump.contents.functions.find((found) => found.name === name)?.text;
    return text !== undefined && earlier !== undefined && texts.areAlike(earlier, text);
  });
}

/** The dump as a part of the pass that is running between the banners `last` and `next`. */
export function asPart(dump: PrintedDump, last: Banner | undefined, next: Banner | undefined): PrintedDump {
  const title = titleOf(dump.heading ?? '');
  const running = last?.side === 'before' ? last : next?.side === 'after' ? next : undefined;
  if (running) return { ...dump, part: { side: running.side, pass: running.pass, title } satisfies Part };
  // No banner names the pass, so the heading stands for it.
  const pass = title.replace(/^after /, '');
  return pass && (!next || isStrangeBanner(dump.heading ?? ''))
    ? { ...dump, banner: { side: 'after', pass, failed: false } }
    : dump;
}
