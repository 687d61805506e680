import type { Id } from '../../ir/ids.js';
import { namingOf, printBody } from '../../ir/print.js';
import { definedValue, type Instruction, type State } from '../../ir/state.js';
import type { Timeline } from '../../replay/timeline.js';

export type OriginKind = 'replaces' | 'inlined' | 'cloned' | 'selected' | 'made';

/** An instruction that another was made from, or took the place of. */
export interface Origin {
  readonly kind: OriginKind;
  readonly function: string;
  /** The instruction, as it was at `step` of that function. */
  readonly text: string;
  readonly step: number;
  /** The instruction, and the value that it defines. */
  readonly line: Id;
  readonly value: Id;
  /** False only where the trace records the events that show it. */
  readonly inferred: boolean;
  /** Set where this many instructions have the same location, and nothing tells which of them it stands for. */
  readonly among?: number;
}

export function originAt(kind: OriginKind, timeline: Timeline, state: State, instruction: Instruction): Origin {
  return {
    kind,
    function: timeline.name,
    text: printBody(instruction.body, namingOf(state)),
    step: state.step,
    line: instruction.id,
    value: definedValue(instruction),
    inferred: kind !== 'replaces' || timeline.source.inferred,
  };
}
