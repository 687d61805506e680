import {
  BEFORE_OPCODE,
  isClosing,
  isLabel,
  isLocal,
  isOpcode,
  isOpening,
  isTypeWord,
  isWord,
  OPERATORS,
} from './tokens.js';

/** The instructions that need have no type among their operands. */
const UNTYPED = /^(?:unreachable|unwind|fence|catch\w+|cleanup\w+|#dbg_\w+)$/;
/** The words, other than types, with which a line may go on with an instruction that could have ended before it. */
const GOES_ON =
  /^(?:to|unwind|catch|filter|cleanup|within|from|personality|align|addrspace|asm|blockaddress|true|false|null|none|undef|poison|zeroinitializer|splat|syncscope|unordered|monotonic|acquire|release|acq_rel|seq_cst|no(?:unwind|return|inline|builtin|undef)|read(?:none|only)|memory|cold)$/;

export interface Statement {
  /** The position of its opcode, and the position after its last token. */
  readonly opcodeAt: number;
  readonly end: number;
  /** Whether it is an instruction, with nothing left open. */
  readonly isWhole: boolean;
}

export const isAssignment = (tokens: readonly string[], at: number): boolean =>
  tokens[at + 1] === '=' && isLocal(tokens[at]);

/** Whether a token that follows others is the opcode of a new instruction, and not a part of the one before. */
function beginsInstruction(tokens: readonly string[], at: number): boolean {
  const token = tokens[at];
  if (!isOpcode(token)) return token !== 'volatile' && BEFORE_OPCODE.has(token);
  if (token === 'unwind') return !/^(?:label$|to$|")/.test(tokens[at + 1] ?? '');
  if (!OPERATORS.has(token)) return true;
  if (tokens[at - 1] === 'atomicrmw' || tokens[at - 1] === 'volatile') return false;
  // The operands of a constant expression are in parentheses: `icmp eq (…)`.
  let next = at + 1;
  while (next < tokens.length && isWord(tokens[next]) && !isTypeWord(tokens[next]) && !isOpcode(tokens[next])) next++;
  return tokens[next] !== '(';
}

/**
 * Finds the instruction that begins at `start`. LLVM IR has no separator, so it ends where the next begins. Line breaks
 * mean nothing to LLVM; `startsLine` only keeps one unreadable line from spoiling its neighbours.
 */
export function statementAt(tokens: readonly string[], start: number, startsLine?: ReadonlySet<number>): Statement {
  const assigns = isAssignment(tokens, start);
  let opcodeAt = assigns ? start + 2 : start;
  if (BEFORE_OPCODE.has(tokens[opcodeAt])) opcodeAt++;
  const opcode = tokens[opcodeAt] ?? '';
  // After `%x =` any word is an opcode: releases add them, and so do forks.
  if (!isOpcode(opcode) && !(assigns && isWord(opcode) && !isLabel(opcode)))
    return { opcodeAt, end: Math.min(opcodeAt, tokens.length), isWhole: false };
  const open: string[] = [];
  let hasOperand = UNTYPED.test(opcode);
  let isElided = false;
  let at = opcodeAt + 1;
  for (; at < tokens.length && !isAssignment(tokens, at); at++) {
    const token = tokens[at];
    const isFirst = startsLine?.has(at);
    if ((open.length === 0 || isFirst) && (beginsInstruction(tokens, at) || (isLabel(token) && open.at(-1) !== '(')))
      break;
    const couldEnd = open.length === 0 && hasOperand && tokens[at - 1] !== ',';
    if (isFirst && couldEnd && isWord(token) && !isTypeWord(token) && !GOES_ON.test(token) && !OPERATORS.has(token))
      break;
    if (isOpening(token)) open.push(token);
    else if (isClosing(token) && open.pop() === undefined) break;
    hasOperand ||= !isWord(token) || isTypeWord(token);
    isElided ||= token === '...' && open.at(-1) !== '(';
  }
  return { opcodeAt, end: at, isWhole: hasOperand && open.length === 0 && tokens[at - 1] !== ',' && !isElided };
}
