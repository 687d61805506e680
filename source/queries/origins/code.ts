import { type Body, Role, referenced } from '../../ir/body.js';
import { append } from '../../ir/collections.js';
import type { Id } from '../../ir/ids.js';
import { type Block, blocksOf, type Instruction, type State } from '../../ir/state.js';
import type { Word } from '../../ir/syntax.js';
import { resultsOf } from '../../ir/values.js';

/** An instruction where it stands. */
export interface Placed {
  readonly instruction: Instruction;
  readonly block: Block;
  /** Its number among all the function's instructions, in the order of the text. */
  readonly position: number;
}

/** A state, indexed for comparing its instructions with those of another. */
export class Code {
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

  /** The instruction that many lines further on in the same block. */
  beside({ block, position }: Placed, distance: number): Placed | undefined {
    const neighbour = this.sequence[position + distance];
    return neighbour?.block === block ? neighbour : undefined;
  }

  essenceOf({ instruction: { body } }: Placed): readonly Word[] {
    const essence = this.essences.get(body) ?? this.state.syntax.origins?.essence(body) ?? [];
    this.essences.set(body, essence);
    return essence;
  }
}

const indexed = new WeakMap<State, Code>();

export function codeOf(state: State): Code {
  const code = indexed.get(state) ?? new Code(state);
  indexed.set(state, code);
  return code;
}
