import type { Body } from './body.js';

/** The rules that, in a language which anyone can extend, each kind of instruction may have or lack. */
export type Rule =
  /** Every value in its text is defined elsewhere, or for one of its own regions. */
  | 'operands'
  /** Every parameter of its regions is printed. */
  | 'parameters'
  /** As a function, it uses no value from outside. */
  | 'isolated'
  /** In a region of one block that it holds, a value is defined before it is used. */
  | 'order'
  /** It passes a value for each parameter of each successor. */
  | 'arguments'
  /** With successors, it is the last of its block. */
  | 'terminator';

/** Whether an instruction or a signature has a rule. Keeping it settles one that is `unknown`, but not one that is `doubtful`. */
export type HasRule = (body: Body, rule: Rule) => 'yes' | 'no' | 'doubtful' | 'unknown';
