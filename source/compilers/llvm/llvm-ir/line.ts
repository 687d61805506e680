import { type BodyKind, Role } from '../../../ir/body.js';
import { globalName } from '../lexical.js';
import type { LineInfo } from '../templates.js';
import {
  CALLS,
  isAssignment,
  isClosing,
  isLegal,
  isLocal,
  isOpening,
  isTypeWord,
  statementAt,
  TERMINATORS,
  TOKEN,
  WITHOUT_RESULT,
} from './tokens.js';

export interface InstructionInfo extends LineInfo {
  /** Whether the text is one instruction, no more and no less. */
  readonly isWhole: boolean;
  /** Whether it has a result and no `%x =`. LLVM then gives it the next number. */
  readonly takesNumber: boolean;
}

export const isDebugRecord = (line: string): boolean =>
  line.startsWith('#dbg_') ||
  (line.includes('@llvm.dbg.') && /^(?:\w*tail\s+)?call\s+(?:addrspace\(\d+\)\s+)?void\s*@llvm\.dbg\./.test(line));

/**
 * The role of each `%name` after the opcode. It may be a value, a block or a type, and a type may share its name with a
 * value. Its position decides, not whether the function defines it: a use of a value that nothing defines is just
 * what `check` is there to find. An operand is a type and then a value, but for the few places that have no type.
 */
function rolesOf(tokens: readonly string[], opcodeAt: number, self: string): (Role | undefined)[] {
  const opcode = tokens[opcodeAt];
  const roles: (Role | undefined)[] = [];
  const open: { bracket: string; hadType: boolean }[] = [];
  let hasType = false;
  const roleAt = (at: number): Role | undefined => {
    const previous = tokens[at - 1];
    if (previous === 'label') return TERMINATORS.has(opcode) && open[0]?.bracket !== '(' ? Role.Successor : Role.Label;
    if (previous === 'within' || previous === 'from') return Role.Value;
    if (previous === ',' && tokens[at - 4] === 'blockaddress')
      return globalName(tokens[at - 2].slice(1)) === self ? Role.Label : undefined;
    if (opcode === 'phi' && open.length === 1 && open[0].bracket === '[') {
      if (previous === ',' && tokens[at + 1] === ']') return Role.Incoming;
      if (previous === '[' && tokens[at + 1] === ',') return Role.Value;
    }
    if (hasType) return Role.Value;
    // As in `add i32 %a, %b`.
    const isBare = previous === ',' && open.length === 0 && (tokens[at + 1] ?? ',') === ',';
    return isBare && opcode !== 'va_arg' ? Role.Value : undefined;
  };
  for (let at = opcodeAt + 1; at < tokens.length; at++) {
    const token = tokens[at];
    if (isLocal(token)) {
      roles.push(roleAt(at));
      hasType = true;
    } else if (isOpening(token)) {
      open.push({ bracket: token, hadType: hasType });
      hasType = false;
    } else if (isClosing(token)) {
      // Parentheses belong to an attribute or to what came before; other brackets enclose a type or a constant.
      hasType = (open.pop()?.hadType ?? false) || token !== ')';
    } else if (token === ',' || token === 'to' || token === 'x' || token === 'catch' || token === 'filter') {
      hasType = false;
    } else {
      hasType ||= isTypeWord(token);
    }
  }
  return roles;
}

/** Whether the first type of a call, outside the parentheses of attributes, is `void`. */
function returnsVoid(tokens: readonly string[], opcodeAt: number): boolean {
  let depth = 0;
  for (const token of tokens.slice(opcodeAt + 1)) {
    if (token === '(' || token === ')') depth += token === '(' ? 1 : -1;
    else if (depth === 0 && (isTypeWord(token) || isLocal(token) || isOpening(token))) return token === 'void';
  }
  return true;
}

/** Reads an instruction of the function `self`, given with holes for its `%names`. */
export function readInstruction(holed: string, self: string): InstructionInfo {
  const tokens = holed.match(TOKEN) ?? [];
  const { opcodeAt, end, isWhole } = statementAt(tokens, 0);
  const opcode = tokens[opcodeAt] ?? '';
  const assigns = isAssignment(tokens, 0);
  let kind: BodyKind = TERMINATORS.has(opcode) ? 'terminator' : opcode === 'phi' ? 'phi' : 'plain';
  if (isDebugRecord(holed)) kind = 'debug';
  const roles = rolesOf(tokens, opcodeAt, self);
  const hasResult = (): boolean => (CALLS.has(opcode) ? !returnsVoid(tokens, opcodeAt) : !WITHOUT_RESULT.has(opcode));
  return {
    opcode,
    kind,
    roles: assigns ? [Role.Definition, ...roles] : roles,
    isWhole: isWhole && end === tokens.length && tokens.every(isLegal),
    takesNumber: !assigns && kind !== 'debug' && hasResult(),
  };
}
