/** What a diff is made of. */
import type { Body } from '../ir/body.js';
import type { BlockId, Id } from '../ir/names.js';
import type { State } from '../ir/state.js';

export type ChangeKind = 'added' | 'removed' | 'updated' | 'moved' | 'renamed';

export interface Change {
  readonly kind: ChangeKind;
  readonly entity: 'instruction' | 'block' | 'signature';
  readonly id: Id;
  readonly before: Body | undefined;
  readonly after: Body | undefined;
  /** The block that it is in, or was in if it is removed. */
  readonly block: BlockId | undefined;
  /** The block that an instruction came from, if that is another. */
  readonly from?: BlockId;
  /** Set by `withMerges` on a removed block that was merged into another, or an added one that was split from it. */
  readonly merge?: Merge;
}

export interface Merge {
  /** The block that it was merged into, or split from. */
  readonly host: BlockId;
  /** The instructions that went along, in order. */
  readonly instructions: readonly Id[];
}

/** What differs between two states of one function, in the order of the text. */
export interface Diff {
  readonly from: State;
  readonly to: State;
  readonly changes: readonly Change[];
}
