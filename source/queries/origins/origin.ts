/** What the searches for an origin share: their result, an index of a state, and the comparison of locations. */

import { type Body, Role, referenced } from '../../ir/body.js';
import { append, cached } from '../../ir/collections.js';
import { chainOf, type Location } from '../../ir/location.js';
import type { Id } from '../../ir/names.js';
import { namingOf, printBody } from '../../ir/print.js';
import { type Block, blocksOf, definedValue, type Instruction, resultsOf, type State } from '../../ir/state.js';
import type { Word } from '../../ir/syntax.js';
import type { Timeline } from '../../replay/timeline.js';

export type OriginKind = 'replaces' | 'inlined' | 'cloned' | 'selected' | 'made';

/** An instruction that another was made from, or took the place of. */
export interface Origin {
  readonly kind: OriginKind;
  readonly function: string;
  /** The instruction's text at `step` of that function. */
  readonly text: string;
  readonly step: number;
  /** The instruction, and the value that it defines. */
  readonly line: Id;
  readonly value: Id;
  /** False only where the trace records the events that show it. */
  readonly inferred: boolean;
  /** Set if this many instructions share the location, and any of them may be the origin. */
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

/** An instruction with its position. */
export interface Placed {
  readonly instruction: Instruction;
  readonly block: Block;
  /** Its number among all the function's instructions, in the order of the text. */
  readonly position: number;
}

/** A state, indexed for comparing its instructions with those of another. */
export class IndexedState {
  readonly lines = new Map<Id, Placed>();
  readonly sequence: Placed[] = [];
  private readonly byOpcode = new Map<string, Placed[]>();
  private readonly definitions = new Map<Id, Placed[]>();
  private readonly essences = new Map<Body, readonly Word[]>();
  private users: Map<Id, Placed[]> | undefined;

  constructor(readonly state: State) {
    for (const block of blocksOf(state)) {
      for (const instruction of block.instructions) {
        const placed = { instruction, block, position: this.sequence.length };
        this.sequence.push(placed);
        this.lines.set(instruction.id, placed);
        append(this.byOpcode, instruction.body.opcode, placed);
        for (const value of resultsOf(instruction)) append(this.definitions, value, placed);
      }
    }
  }

  withOpcode(opcode: string): readonly Placed[] {
    return this.byOpcode.get(opcode) ?? [];
  }

  /** The instruction that defines a value, if just one does. */
  definitionOf(value: Id): Placed | undefined {
    const all = this.definitions.get(value);
    return all?.length === 1 ? all[0] : undefined;
  }

  usersOf(value: Id): readonly Placed[] {
    if (!this.users) {
      this.users = new Map();
      for (const placed of this.lines.values())
        for (const used of new Set(referenced(placed.instruction.body, Role.Value))) append(this.users, used, placed);
    }
    return this.users.get(value) ?? [];
  }

  /** The instruction `distance` lines further on in the same block. */
  beside({ block, position }: Placed, distance: number): Placed | undefined {
    const neighbour = this.sequence[position + distance];
    return neighbour?.block === block ? neighbour : undefined;
  }

  essenceOf({ instruction: { body } }: Placed): readonly Word[] {
    return cached(this.essences, body, () => this.state.syntax.origins?.essence(body) ?? []);
  }
}

const indexed = new WeakMap<State, IndexedState>();

export const indexState = (state: State): IndexedState => cached(indexed, state, () => new IndexedState(state));

/** A body's location with the calls that it was inlined through; empty where the compiler does not know its line. */
export const knownChain = ({ location }: Body): Location[] => (location && location.line > 0 ? chainOf(location) : []);

/** One dump may give a file with its directory, and the next without. */
const sameFile = (a: string, b: string): boolean => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);

export const beginsWith = (chain: readonly Location[], start: readonly Location[]): boolean =>
  start.length <= chain.length &&
  start.every(
    ({ file, line, column }, at) =>
      line === chain[at].line && column === chain[at].column && sameFile(file, chain[at].file),
  );

export const sameChain = (a: readonly Location[], b: readonly Location[]): boolean =>
  a.length === b.length && beginsWith(a, b);

/** An origin, with the reason why it is only a guess, if it is. */
export interface Link extends Origin {
  readonly doubt?: string;
  /** The origin's past and source line are not the instruction's, as those of a phi are not its constant's. */
  readonly isDeadEnd?: boolean;
}
