import type { Action } from './ui-state.js';

/** A key, or a few, and a word for what they do, in the bottom row. */
export type Hint = readonly [keys: string, meaning: string];

/** A row of the table of keys, and of the help. Opposite keys, such as next and previous, share one. */
export interface Binding {
  readonly actions: Readonly<Record<string, Action>>;
  /** The keys as the help shows them, if not all of them. */
  readonly label?: string;
  readonly help: string;
  readonly hint?: Hint;
}

/** The keys for one task, under a heading in the help. */
export interface KeyGroup {
  readonly title: string;
  readonly bindings: readonly Binding[];
}
