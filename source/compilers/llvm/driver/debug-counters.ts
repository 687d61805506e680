/**
 * LLVM's debug counters, which let a pass do only its first N rewrites. They work in release builds from LLVM 22 on.
 * Earlier ones accept the options and count nothing.
 */

import type { Runner } from '../../../drive/runner.js';
import { Release } from './flags.js';
import type { LlvmTool } from './tool.js';

/** The counter of SelectionDAG's combiner. It advances in every compile, as instruction selection cannot be skipped. */
export const DAG_COMBINES = 'dagcombine';
/** There is no spelling for "none", so that is a range which no compile reaches. */
const NEVER = 2_000_000_000;

/** Lets a counter's first `count` rewrites happen. LLVM counts from 0, and refuses the range `0-0`. */
export const counterOption = (counter: string, count: number): string =>
  `-debug-counter=${counter}=${count === 0 ? NEVER : count === 1 ? 0 : `0-${count - 1}`}`;

/** How far each counter goes in a compile with `options`. Empty if they do not work, or the user has set one. */
export async function counterTotals(
  tool: LlvmTool,
  options: readonly string[],
  runner: Runner,
): Promise<Map<string, number>> {
  const canCount =
    new Release(await tool.help()).has('print-debug-counter-queries') &&
    !tool.given.some((option) => option.includes('debug-counter'));
  const printed = canCount ? await runner.outputOf(tool.command([...options, '-print-debug-counter'])) : '';
  // instcombine-visit               : {20,empty}
  const totals = [...printed.matchAll(/^([\w.-]+) *: \{(\d+),/gm)].map(
    ([, name, total]) => [name, Number(total)] as const,
  );
  return new Map(totals.filter(([, total]) => total > 0));
}
