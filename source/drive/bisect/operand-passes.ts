/** For a change that only acts on what earlier passes claimed, such as a fold to poison: those earlier passes. */

import { idOf, isOperand } from '../../ir/body.js';
import type { Id } from '../../ir/names.js';
import type { Pass } from '../../ir/pass.js';
import { blocksOf, resultsOf } from '../../ir/state.js';
import { printChanges } from '../../queries/diff.js';
import { changesTo } from '../../queries/history.js';
import { hitOf } from '../../queries/hit.js';
import type { LimitedLog } from './bisector.js';
import type { GuiltyRun } from './culprit.js';

export interface OperandPass {
  readonly pass: Pass;
  /** Those of the instructions that it created or changed, as it left them, operands first. */
  readonly lines: readonly string[];
}

/** The passes that created or changed the instructions of the exposing changes, or their operands. The one that changed most is first. */
export function operandPasses(
  { timeline, pass, diff }: GuiltyRun,
  onlyExposes: NonNullable<LimitedLog['onlyExposes']>,
): OperandPass[] {
  const printed = printChanges(diff);
  const exposing = new Set(printed.filter(({ before, after }) => onlyExposes(before, after)).map(({ id }) => id));
  if (exposing.size === 0) return [];
  const instructions = new Map(
    blocksOf(diff.from).flatMap((block) =>
      block.instructions.flatMap((each) => [each.id, ...resultsOf(each)].map((id) => [id, each] as const)),
    ),
  );
  // An added `unreachable` has no operands: it stands for what the pass removed.
  const roots = [...exposing].some((id) => instructions.has(id)) ? exposing : diff.changes.map(({ id }) => id);
  // A fold removes a whole chain of instructions. The walk follows that chain, and stops at the operands that stay.
  const changed = new Set(diff.changes.map(({ id }) => id));
  const reached = new Set([...roots].flatMap((id) => instructions.get(id) ?? []));
  for (const { id, body } of reached)
    for (const operand of changed.has(id) ? body.parts.filter(isOperand) : []) {
      const definition = instructions.get(idOf(operand));
      if (definition) reached.add(definition);
    }
  const byPass = new Map<Pass, Map<Id, string>>();
  for (const { id } of [...reached].reverse())
    for (const touch of changesTo(timeline, id)) {
      if (touch.step > pass.from || touch.edit.type === 'rename') continue;
      const { pass: earlier, text } = hitOf(timeline, touch, id);
      if (earlier && !earlier.first) byPass.set(earlier, (byPass.get(earlier) ?? new Map()).set(id, text));
    }
  return [...byPass]
    .map(([earlier, lines]) => ({ pass: earlier, lines: [...lines.values()] }))
    .sort((a, b) => b.lines.length - a.lines.length || b.pass.to - a.pass.to);
}
