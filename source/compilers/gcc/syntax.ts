import type { Syntax } from '../../ir/syntax.js';
import { LLVM_LIKE } from '../llvm/syntax.js';

/** A block is known by its number, a parameter by its plain name, and a pseudo register by its number too. */
export const GCC_SYNTAX: Syntax = {
  tokens: LLVM_LIKE.tokens,
  operands: LLVM_LIKE.operands,
  join: LLVM_LIKE.join,
  bare: (typed) => typed.replace(/^%|\(ab\)$/g, '').replace(/(?<=.)_\d+\(D\)$/, ''),
  spellings: (name) => [name, ...(/^(?:<?bb ?|r)(\d+)>?$/.exec(name)?.slice(1) ?? [])],
};
