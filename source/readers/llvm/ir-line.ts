import { type BodyKind, Role } from '../../ir/body.js';
import { globalName } from './lexical.js';
import type { Reading } from './templates.js';

const TERMINATORS = new Set(
  'ret br switch indirectbr invoke callbr resume catchswitch catchret cleanupret unreachable'.split(' '),
);
const OPCODE = /^(?:(?:tail|musttail|notail) )?([#\w]+)/;
/** What a type follows when no operand follows it in turn. */
const BEFORE_A_TYPE =
  /(?:\b(?:alloca|inalloca|load|atomic|volatile|getelementptr|inbounds|nuw|nusw|x|to|landingpad|type) |inrange\([^()]*\) |\()$/;
/** A value is followed by punctuation or by one of a few words; a type by its operand, or by `*`. */
const AFTER_A_TYPE =
  /^(?:\*| (?!to |unwind |\]|(?:syncscope|unordered|monotonic|acquire|release|acq_rel|seq_cst)\b)\S)/;

export const isDebugRecord = (line: string): boolean =>
  line.startsWith('#dbg_') ||
  (line.includes('@llvm.dbg.') && /^(?:tail )?call (?:addrspace\(\d+\) )?void @llvm\.dbg\./.test(line));

/**
 * `%x` may be a value, a block or a type, and a type may share its name with a value. Where it stands decides, not
 * whether the function defines it: a use of a value that nothing defines is just what `check` is there to find.
 */
function roleOf(before: string, after: string, brackets: string, opcode: string, self: string): Role | undefined {
  if (before.endsWith('label ')) return Role.Successor;
  if (before.endsWith('within ') || before.endsWith('from ')) return Role.Value;
  const address = /blockaddress\(@("[^"]*"|[-\w$.]+), $/.exec(before);
  if (address) return globalName(address[1]) === self ? Role.Label : undefined;
  if (opcode === 'phi' && brackets === '[' && before.endsWith(', ')) return Role.Incoming;
  if (AFTER_A_TYPE.test(after) || BEFORE_A_TYPE.test(before) || brackets.includes('{')) return undefined;
  const isListed = before.endsWith(', ') && (brackets.endsWith('(') || opcode === 'va_arg');
  return isListed ? undefined : Role.Value;
}

/** Reads an instruction of the function `self`, given as the text around its `%names`. */
export function readInstruction(segments: readonly string[], self: string): Reading {
  const defines = /^%?$/.test(segments[0]) && segments[1]?.startsWith(' = ');
  const opcode = OPCODE.exec(defines ? segments[1].slice(3) : segments[0])?.[1] ?? '';
  let kind: BodyKind = TERMINATORS.has(opcode) ? 'terminator' : opcode === 'phi' ? 'phi' : 'plain';
  if (isDebugRecord(segments[0])) kind = 'debug';
  let brackets = '';
  const roles = segments.slice(0, -1).map((segment, at) => {
    if (defines && at === 0) return Role.Definition;
    for (const [token] of segment.matchAll(/"[^"]*"|[([{)\]}]/g)) {
      if (token.length === 1) brackets = '([{'.includes(token) ? brackets.slice(-20) + token : brackets.slice(0, -1);
    }
    const role = roleOf(segment.slice(-400).replace(/%$/, ''), segments[at + 1], brackets, opcode, self);
    return role === Role.Successor && kind !== 'terminator' ? Role.Label : role;
  });
  return { opcode, kind, roles };
}
