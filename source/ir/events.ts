import type { Body } from './body.js';
import type { BlockId, Id } from './names.js';
import type { Instruction, Signature, Traits } from './state.js';

/** A place in a function. */
export interface Slot {
  readonly block: BlockId;
  readonly index: number;
}

type Variant<Type extends string, Fields> = { readonly type: Type; readonly quiet: boolean } & Readonly<Fields>;

/**
 * One thing that happened to a function. An edit holds all that is needed to apply it, so replay looks nothing up. A
 * `quiet` edit is not a change: it repeats what was known, renumbers, or concerns an instruction that is in no block.
 */
export type Edit =
  | Variant<'add' | 'remove', Slot & { instruction: Instruction }>
  | Variant<'update', Slot & { instruction: Instruction; before: Instruction }>
  /** Sets the text of an instruction that is in no block. */
  | Variant<'define', { instruction: Instruction }>
  | Variant<'move', Slot & { instruction: Instruction; from: Slot }>
  | Variant<'add-block', Slot & { header: Body }>
  | Variant<'move-block', Slot & { from: number }>
  | Variant<'update-block', { block: BlockId; header: Body; before: Body }>
  | Variant<'remove-block', Slot & { instructions: readonly Instruction[]; before: Body }>
  | Variant<'signature', { signature: Signature; before: Signature }>
  | Variant<'traits', { traits: Traits }>
  | Variant<'rename', { id: Id }>
  | Variant<'renumber', { count: number }>
  | Variant<'pass', { name: string }>
  | Variant<'note', { text: string }>;

/** What one step does: an edit, or a group of edits with no order in time. */
export type Event = Edit | Variant<'group', { edits: readonly Edit[]; text: string | undefined }>;

export const editsOf = (event: Event): readonly Edit[] => (event.type === 'group' ? event.edits : [event]);
