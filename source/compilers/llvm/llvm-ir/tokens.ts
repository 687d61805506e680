/** The tokens of LLVM IR. They are cut from its text, or from a line whose names are holes. */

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
export const OPERATORS = words(`
  add fadd sub fsub mul fmul udiv sdiv fdiv urem srem frem shl lshr ashr and or xor fneg icmp fcmp select
  trunc zext sext fptrunc fpext fptoui fptosi uitofp sitofp ptrtoint ptrtoaddr inttoptr bitcast addrspacecast
  getelementptr extractelement insertelement shufflevector extractvalue insertvalue`);
/** The opcodes that never have a result. A directive on the order of uses stands where an instruction does. */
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
