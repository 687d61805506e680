import type { Body, Reference } from './body.js';

/** A stretch of a part's text. */
export interface Token {
  readonly text: string;
  readonly isConstant: boolean;
}

/** An operand's words, and its references in their places. */
export type Operand = readonly (string | Reference)[];

/**
 * What a format knows about the text between a body's references. Nothing else parses that text. It is asked only about
 * the few lines that are looked at, so it costs the millions of others nothing.
 */
export interface Syntax {
  /** Marks the constants in a part. */
  tokens(text: string): readonly Token[];
  /** Cuts a body at the separators of its operands. */
  operands(body: Body): readonly Operand[];
  /** Puts words of an operand together again. */
  join(words: readonly string[]): string;
  /** What the user typed, without any sign that marks it as a name. */
  bare(typed: string): string;
  /** The ways in which the format may have spelled a bare name. */
  spellings(name: string): readonly string[];
}

/** For text about which nothing is known. */
export const NO_SYNTAX: Syntax = {
  tokens: (text) => [{ text, isConstant: false }],
  operands: () => [],
  join: (words) => words.join(' '),
  bare: (typed) => typed,
  spellings: (name) => [name],
};
