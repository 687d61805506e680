/** The tokens of LLVM IR, and where one instruction ends among them. In a line, `%names` may be replaced by holes. */

const PIECES = [
  /;.*/,
  // A label, or the name of a field.
  /(?:"[^"\n]*"|[-\w$.]+|<badref>):/,
  /[%@$!c]?"[^"\n]*"|%?\0|[%@$!#][-\w$.\\]+/,
  // What LLVM prints for a part that is missing, such as `<null operand!>`, or for a node with no number.
  /<(?:[a-zA-Z][a-zA-Z !]{0,40}|0x[0-9a-f]+)>/,
  /[-+\w.]+|\S/,
];
/** A comment is a token too. */
export const TOKEN = new RegExp(PIECES.map(({ source }) => source).join('|'), 'g');

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

export const TERMINATORS = words(
  'ret br switch indirectbr invoke callbr resume catchswitch catchret cleanupret unreachable unwind',
);
/** The opcodes that also begin a constant expression, in some release. */
const OPERATORS = words(`
  add fadd sub fsub mul fmul udiv sdiv fdiv urem srem frem shl lshr ashr and or xor fneg icmp fcmp select
  trunc zext sext fptrunc fpext fptoui fptosi uitofp sitofp ptrtoint ptrtoaddr inttoptr bitcast addrspacecast
  getelementptr extractelement insertelement shufflevector extractvalue insertvalue`);
/** The opcodes that never have a result. `uselistorder` is a directive, but stands where an instruction does. */
export const WITHOUT_RESULT = words(
  'ret br switch indirectbr resume catchret cleanupret unreachable unwind store fence free uselistorder',
);
export const CALLS = words('call invoke callbr');
const OTHER_OPCODES = words('alloca load cmpxchg atomicrmw phi freeze va_arg landingpad catchpad cleanuppad malloc');
export const BEFORE_OPCODE = words('tail musttail notail volatile');
const OPCODES = new Set([...TERMINATORS, ...OPERATORS, ...WITHOUT_RESULT, ...CALLS, ...OTHER_OPCODES]);

const TYPE =
  /^(?:[ib]\d+|ptr|void|b?float|half|double|fp128|x86_(?:fp80|mmx|amx)|ppc_fp128|label|token|target|opaque)$/;
const LEGAL = /^(?:[-+]?[a-z_]\w*$|[-+]?\d|[()[\]{}<>,=*!|]$|[%@$!#<].|\0|c?".|\.\.\.$|DW_|DI|.+:$)/;

export const isOpcode = (token: string): boolean => OPCODES.has(token) || token.startsWith('#dbg_');
export const isTypeWord = (token: string): boolean => TYPE.test(token);
export const isLabel = (token: string): boolean => token.length > 1 && token.endsWith(':');
export const isLocal = (token: string): boolean =>
  (token[0] === '%' && token.length > 1) || token === '\0' || token === '<badref>';
export const isWord = (token: string): boolean => token[0] >= 'a' && token[0] <= 'z' && !token.endsWith('"');
export const isOpening = (token: string): boolean => token.length === 1 && '([{<'.includes(token);
export const isClosing = (token: string): boolean => token.length === 1 && ')]}>'.includes(token);
/** Whether LLVM IR has such a token at all. */
export const isLegal = (token: string): boolean => LEGAL.test(token);

/** The instructions that need have no type among their operands. */
const UNTYPED = /^(?:unreachable|unwind|fence|catch\w+|cleanup\w+|#dbg_\w+)$/;
/** The words, other than types, that continue, on a new line, an instruction that could have ended before it. */
const CONTINUES_INSTRUCTION =
  /^(?:to|unwind|catch|filter|cleanup|within|from|personality|align|addrspace|asm|blockaddress|true|false|null|none|undef|poison|zeroinitializer|splat|syncscope|unordered|monotonic|acquire|release|acq_rel|seq_cst|no(?:unwind|return|inline|builtin|undef)|read(?:none|only)|memory|cold)$/;
const mayContinue = (word: string): boolean =>
  isTypeWord(word) || CONTINUES_INSTRUCTION.test(word) || OPERATORS.has(word);

interface Statement {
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
    if (isFirst && couldEnd && isWord(token) && !mayContinue(token)) break;
    if (isOpening(token)) open.push(token);
    else if (isClosing(token) && open.pop() === undefined) break;
    hasOperand ||= !isWord(token) || isTypeWord(token);
    isElided ||= token === '...' && open.at(-1) !== '(';
  }
  return { opcodeAt, end: at, isWhole: hasOperand && open.length === 0 && tokens[at - 1] !== ',' && !isElided };
}
