/** The dialects of an operation that tell how far its function has been lowered. */
import type { Body } from '../../../ir/body.js';

/** These serve at every level, so they name none. */
const AT_ANY_LEVEL = new Set('arith builtin complex func index math tensor ub util'.split(' '));

/** Calls and returns have the types of an ABI. IREE casts to those of `hal` long before it lowers to that dialect. */
const AT_THE_BOUNDARY = /^(?:func|util)\.(?:call|return)$|^hal\.tensor\./;

/** A string, or the dialect of a type or an attribute: `!tt.ptr`, `#ttg.blocked`. */
const TYPE_OR_ATTRIBUTE = /"(?:[^"\\]|\\.)*"|[!#]([a-z]\w*)\.[a-z]/g;

/** A constant's data may be megabytes long, and types and attributes begin long before this many characters. */
const SEARCHED_LENGTH = 1000;

/** The dialects of the operation itself, and of its types and attributes, also through aliases. */
export function dialectsOf({ opcode, parts }: Body): string[] {
  if (AT_THE_BOUNDARY.test(opcode)) return [];
  const found = new Set([opcode.slice(0, Math.max(0, opcode.indexOf('.')))]);
  for (const part of parts) {
    const text = typeof part === 'string' ? part : typeof part === 'object' && part.kind === 'alias' && part.identity;
    if (!text || !(text.includes('!') || text.includes('#'))) continue;
    for (const [, dialect] of text.slice(0, SEARCHED_LENGTH).matchAll(TYPE_OR_ATTRIBUTE)) found.add(dialect);
  }
  return [...found].filter((dialect) => dialect && !AT_ANY_LEVEL.has(dialect));
}
