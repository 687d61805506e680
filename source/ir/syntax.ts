import type { Body, Part, Reference } from './body.js';
import type { Pass } from './pass.js';

/** A stretch of a part's text. */
export interface Token {
  readonly text: string;
  readonly isConstant: boolean;
}

/** A stretch of a text, by its offsets. `end` is just after it. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** An operand's words, and its references in their places. */
export type Operand = readonly Word[];
export type Word = string | Reference;

/** A physical register where a line names it. It has no id, and is known only by its printed name. */
export interface Register {
  readonly kind: 'register';
  readonly text: string;
  /**
   * A header names it as `live-in` where it comes from the predecessors, and as `write` where it comes from outside.
   * A `mention` reads nothing from earlier lines: an undefined operand, say, or a note for the debugger.
   */
  readonly access: 'read' | 'write' | 'live-in' | 'mention';
}

export const isRegister = (part: Part | Register | undefined): part is Register =>
  typeof part === 'object' && part.kind === 'register';

/** What a format knows about physical registers. */
export interface RegisterSyntax {
  /** Whether what the user typed is spelled as a register is. */
  isName(typed: string): boolean;
  /** The parts of a body, with its registers cut out of the text. */
  split(body: Body, language: string): readonly (Part | Register)[];
  /** Whether a line destroys a register without naming it, as a call does. */
  clobbers(body: Body, register: string): 'yes' | 'no' | 'perhaps';
}

export interface Call {
  readonly callee: string;
  /** Each is a reference, or the last word of a constant. */
  readonly arguments: readonly Word[];
}

/** A machine instruction's memory operand, which points back to an IR load or store. */
export interface Access {
  readonly opcode: string;
  /** The name of the value that is the address. */
  readonly address: string;
}

/** What a format knows about how its compiler makes one instruction from another. */
export interface OriginSyntax {
  /** The words of a body, without those that a copy may gain or lose, such as flags and metadata. */
  essence(body: Body): readonly Word[];
  call(body: Body): Call | undefined;
  /** Compares two names: `derived` for `%x.i` and `%x`, and `unrelated` if a copy of `original` cannot be so named. */
  kinship(copy: string, original: string): 'derived' | 'unrelated' | 'unknown';
  inlines(pass: string): boolean;
  clones(pass: string): boolean;
  /** The last of a callee's passes to run before `inliner` runs on its callers, for logs that do not show the order. */
  lastBeforeInlining(passes: readonly Pass[], inliner: string): Pass | undefined;
  /** The name of the block that a block of machine code was selected from. */
  selectedBlock(header: Body): string | undefined;
  accesses(body: Body): readonly Access[];
  /** Whether an instruction sets up the frame. It is from no source line, whatever location it has borrowed. */
  isPrologue?(body: Body): boolean;
}

/**
 * What a format knows about the text between a body's references. Nothing else parses that text. It is called only for
 * the few lines on screen or in a result, so it costs the millions of others nothing.
 */
export interface Syntax {
  /** Marks the constants in a part. */
  tokens(text: string): readonly Token[];
  /** Cuts a body at the separators of its operands. */
  operands(body: Body): readonly Operand[];
  /** Joins the words of an operand. */
  join(words: readonly string[]): string;
  /** What the user typed, without a sigil such as `%`. */
  bare(typed: string): string;
  /** The ways in which the format may have spelled a bare name. */
  spellings(name: string): readonly string[];
  /** The parts of a body without names inherited from an earlier language, which `compare` must ignore. */
  withoutNames?(body: Body, language: string): readonly Part[];
  /**
   * What the stepper may leave out of one row of code, in order: text that other panes give, or that is seldom read.
   * The row may have a margin before it, and a note after it.
   */
  noise?(row: string, language: string): readonly Range[];
  /** When each edge of an instruction is taken, in the order of its text: `T`, `F`, a case, `unwind`, or empty. */
  edgeLabels?(body: Body): readonly string[];
  readonly registers?: RegisterSyntax;
  readonly origins?: OriginSyntax;
  /**
   * Where machine code quotes the statement that it was made from, as RTL does: a test for each quotation, of whether a
   * statement is that one. Both take printed text.
   */
  quotations?(machineCode: string): readonly ((statement: string) => boolean)[];
}

/** For text about which nothing is known. */
export const NO_SYNTAX: Syntax = {
  tokens: (text) => [{ text, isConstant: false }],
  operands: () => [],
  join: (words) => words.join(' '),
  bare: (typed) => typed,
  spellings: (name) => [name],
};
