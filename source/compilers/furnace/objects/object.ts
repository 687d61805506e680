import type { Type } from '../syntax.js';

/** One object of the dialect. Ruby reuses ids, so it is the identity of this record that counts. */
export interface Entity {
  /** Undefined while the object has been referred to but not stated. */
  kind: string | undefined;
  name: string | undefined;
  opcode: string;
  value: string;
  type: Entity | undefined;
  /** An instruction's operands (null while detached); for a phi, blocks and values in turn. */
  operands: readonly Entity[] | null;
  /** A block's instructions, or a function's blocks. */
  members: readonly Entity[];
  arguments: readonly Entity[];
  /** The objects whose text depends on this one's. */
  readonly dependents: Set<Entity>;
  readonly id: string;
}

export type Operand =
  | { readonly is: 'value' | 'label' | 'incoming'; readonly entity: Entity }
  | { readonly is: 'constant'; readonly type: Type; readonly value: string }
  | { readonly is: 'function' | 'unknown'; readonly text: string };

/** What an entry meant for one function, with types and constants as they stood then. */
export type Statement =
  | { readonly says: 'name'; readonly entity: Entity; readonly name: string }
  | {
      readonly says: 'instruction';
      readonly entity: Entity;
      readonly type: Type;
      readonly opcode: string;
      readonly operands: readonly Operand[] | null;
    }
  | { readonly says: 'members'; readonly entity: Entity; readonly members: readonly Entity[] }
  | { readonly says: 'blocks'; readonly members: readonly Entity[] }
  | { readonly says: 'signature'; readonly type: Type; readonly arguments: readonly (readonly [Entity, Type])[] }
  | { readonly says: 'pass'; readonly name: string };
