import type { PassInfo } from './pass.js';

/** A point between passes: one side of a pass, or the function's start. */
export type Moment = 'start' | { readonly side: 'before' | 'after'; readonly pass: PassInfo };

/** A whole module, as text that the compiler's own tools accept. */
export interface Extracted {
  readonly text: string;
  /** For the name of a file that holds it, without the dot. */
  readonly extension: string;
  /** A command that takes that file as its last word. */
  readonly command: readonly string[];
  /** Where its dump begins in the input, as for a pass. */
  readonly line?: number;
  readonly file?: string;
  /** What the user should know before relying on it. */
  readonly notes: readonly string[];
}

/** Why there is no module, and the option that would give one if any would. */
export interface Missing {
  readonly reason: string;
}

export type Extraction = Extracted | Missing;

export const isMissing = (result: object): result is Missing => 'reason' in result;
