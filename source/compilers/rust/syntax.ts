import type { Syntax } from '../../ir/syntax.js';
import { LLVM_LIKE } from '../llvm/syntax.js';

/** The place of a closure or an `impl`, and the number of an allocation or a definition: they shift with edits to other functions. */
const SHIFTING = /(?<=\{[a-z -]+@)[^{}]*|(?<=<impl at )[^<>]*|(?<=DefId\()[^\]]*|(?<=\balloc)\d+\b/g;

export const MIR_SYNTAX: Syntax = {
  tokens: LLVM_LIKE.tokens,
  operands: (body) =>
    LLVM_LIKE.operands({
      ...body,
      parts: body.parts.map((part) => (typeof part === 'string' ? part.replace(/;$/, '') : part)),
    }),
  join: LLVM_LIKE.join,
  bare: (typed) => typed,
  spellings: (name) => [name],
  withoutNames: ({ parts }) =>
    parts.map((part) => {
      if (typeof part === 'string') return part.replace(SHIFTING, '');
      return typeof part === 'object' && part.kind === 'link'
        ? { ...part, text: part.text.replace(SHIFTING, '') }
        : part;
    }),
};
