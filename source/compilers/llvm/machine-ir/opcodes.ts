/** What an opcode of Machine IR does. The text does not say, so this goes by how targets name theirs. */

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})$`);

const BRANCH = anyOf(
  // B, Bcc, BEQ, BR_IF, JCC_1, J2_jumpt, JEQ_ri, with the prefixes of GlobalISel, Thumb, AMDGPU, RISC-V and SPIR-V.
  '(?:G_|t2?|S_C?|Pseudo(?:Long)?|C_|Op)?[BJ].*',
  // Compare and branch: AArch64, Thumb and SystemZ.
  't?CB.*|TBN?Z[WX]|CL?G?[RI]J',
  'GOTO|RJMPk|OpSwitch|ENDLOOP\\d+|t2LoopEnd(?:Dec)?|t2LE(?:Update)?',
);
/** These set up a loop or a later branch, or call a block to learn its address. */
const NOT_A_BRANCH = anyOf('J2_p?loop.*', 't2BF.*', 'G_BLOCK_ADDR', 'BCL.*', 'BAL.*', 'BL', 'BUNDLE');

const BARRIER = anyOf(
  // Jumps.
  '(?:G_|t2?|S_|Pseudo|C_|Op)?(?:B|BA|BR|BRANCH|Branch|J|JG|GOTO|Jump)|R?JMP.*|J2_jumpr?|tBfar|B_MM',
  // Indirect jumps.
  'G_BR(?:JT|INDIRECT)|PseudoBRIND.*|.*BR_(?:JT|TABLE).*|t2?TB[BH]_JT|t?BX|tBRIND|BCTR8?|JR(?:64)?|S_SETPC.*',
  // Returns, tail calls and traps.
  '(?:.*_|[ILEt]|Pseudo|CATCH|CLEANUP|Op)?(?:RET|Return).*|BLR8?|RetRA|PS_jmpret|S_ENDPGM.*',
  '.*(?:TCRETURN|TAILJMP|TAILB).*|PseudoTAIL.*|t?TRAP|UNREACHABLE|(?:RE)?THROW',
);

/** Whether an instruction that names a block may go there. Where in doubt, it may not. */
export const isBranch = (opcode: string): boolean => BRANCH.test(opcode) && !NOT_A_BRANCH.test(opcode);

/** Whether control never goes on from an instruction to the next. */
export const isBarrier = (opcode: string): boolean => BARRIER.test(opcode);
