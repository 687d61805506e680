/**
 * The log of `xdsl-opt --print-between-passes`. It has the whole module after every pass but the last, each under a
 * line `IR after cse:`. The input is not printed. The tool's result follows with no banner, and is the last pass's dump.
 */
import { decode } from '../../../dumps/text.js';
import type { Banner, PrintedDump } from './dump.js';

export const BEGINS_XDSL_BANNER = 'IR after ';
/** How Python reports the exception with which a pass, or the verifier after it, fails. */
export const TRACEBACK = 'Traceback (most recent call last):';

const BANNER_LINE = /^IR after (\S{1,200}): *$/;
/** `--time-passes` prints this after each pass, and so names the last one too. */
const TIMING = /^Pass (\S+) took \S+ seconds$/;
const LAST_PASS = '(last pass)';

const bannerAfter = (pass: string): Banner => ({ side: 'after', pass: decode(pass), failed: false, isXdsl: true });

export function parseXdslBanner(line: string): Banner | undefined {
  const pass = BANNER_LINE.exec(line)?.[1];
  return pass === undefined ? undefined : bannerAfter(pass);
}

const timedPass = ({ heading = '' }: PrintedDump): string | undefined => TIMING.exec(heading)?.[1];

/** Whether IR with no banner follows the end of a pass, and so was not printed by one. */
export const followsTiming = (dump: PrintedDump): boolean => timedPass(dump) !== undefined;

/** The tool's result, with the banner that xDSL leaves out. */
export const asLastPass = (result: PrintedDump): PrintedDump => ({
  ...result,
  banner: bannerAfter(timedPass(result) ?? LAST_PASS),
});
