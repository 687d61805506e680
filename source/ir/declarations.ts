import type { Body } from './body.js';

/** Something that a module defines outside its functions. */
export interface Global {
  /** What it holds, if it is a constant. */
  readonly value?: string;
  /** The globals that the value refers to. */
  readonly uses: readonly string[];
}

/** What an input says, at one point, of the types and globals around a function. Undefined where it says nothing. */
export interface Declared {
  /** A named type's body, with no name of a type in it. */
  type(name: string): string | undefined;
  global(name: string): Global | undefined;
}

/** How a function refers to what is outside it, for a language that has named types or constants. */
export interface Declarations {
  /** At the pass with this `sequence`; with none, at the function's start. */
  at(sequence: number | undefined): Declared;
  typesIn(body: Body, language: string): readonly string[];
  /** The globals that a line names, but for one that it calls. */
  dataIn(body: Body): readonly string[];
  /** The body with an alias for each named type that has an identity. */
  withTypes(body: Body, language: string, identityOf: (name: string) => string | undefined): Body;
}
