/** The module around a function: its types and globals, for `compare`, and its whole text, for `extract`. */
import type { Body } from './body.js';
import type { PassInfo } from './pass.js';

/** Something that a module defines outside its functions. */
export interface Global {
  /** What it holds, if it is a constant. */
  readonly value?: string;
  /** The globals that the value refers to. */
  readonly uses: readonly string[];
}

/** The types and globals around a function at one point. Undefined for those that the input does not define. */
export interface Declared {
  /** A named type's body, with the named types in it expanded. */
  type(name: string): string | undefined;
  global(name: string): Global | undefined;
}

/** How a function refers to what is outside it, for a language that has named types or constants. */
export interface Declarations {
  /** At the pass with this `sequence`; with none, at the function's start. */
  at(sequence: number | undefined): Declared;
  typesIn(body: Body, language: string): readonly string[];
  /** The globals that a line names, apart from its callee. */
  dataIn(body: Body): readonly string[];
  /** The body with each named type turned into an alias for `identityOf` its name, where that is defined. */
  withTypes(body: Body, language: string, identityOf: (name: string) => string | undefined): Body;
}

/** A point between passes: just before or after one, or the function's start. */
export type Moment = 'start' | { readonly side: 'before' | 'after'; readonly pass: PassInfo };

/** A whole module, as text that the compiler's own tools accept. */
export interface Extracted {
  readonly text: string;
  /** For the name of a file that holds it, without the dot. */
  readonly extension: string;
  /** A command that reads the module, given the file as its last argument. */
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
