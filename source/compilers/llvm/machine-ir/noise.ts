/** The parts of a row of Machine IR that the stepper leaves out until they are asked for. */

import { noiseMatching } from '../../../dumps/syntax.js';
import type { Range } from '../../../ir/syntax.js';

/** Registers that every instruction of a kind uses: the stack pointers, floating-point modes, and a GPU's lane mask. */
const AMBIENT = String.raw`\$(?:[re]?sp|ssp|sp(?:32|64)|arguments|mxcsr|fpcw|fpcr|fpc|fpscr_rm|frm|rm|mode|exec)\b`;
const OPERAND = [
  String.raw`(?:\$\d+:\[clobber\], )?implicit-def dead (?:early-clobber )?(?:renamable )?\$\w+`,
  `implicit(?:-def)? ${AMBIENT}`,
  String.raw`<regmask[^>]*>|CustomRegMask\([^)]*\)`,
  String.raw`debug-instr-number \d+|debug-location (?:!\d+|!DILocation\((?:[^()]|\([^()]*\))*\)|<0x[\da-f]+>)`,
].join('|');
/** Text in parentheses, nested as deeply as in `(load (s64) from `ptr getelementptr (i8, ptr addrspace(1) @a, i64 8)`)`. */
const IN_PARENTHESES = [1, 2, 3].reduce(
  (inner) => String.raw`\((?:"[^"]*"|[^()"]|${inner})*\)`,
  String.raw`\([^()]*\)`,
);

const NOISE = new RegExp(
  [
    '(?<kept>"[^"]*")',
    // An operand goes with the comma before it, or, if it is the first, with the one after it.
    `, (?:${OPERAND})| (?:${OPERAND}),?`,
    String.raw`(?<![-\w$.%@&])(?:renamable|killed|nofpexcept) `,
    String.raw`\(tied-def \d+\)`,
    String.raw`target-flags\((?:x86-plt|riscv-call|riscv-plt)\) `,
    // Memory operands.
    ` :: ${IN_PARENTHESES}(?:, ${IN_PARENTHESES})*`,
    // The probability of a successor.
    String.raw`\(0x[\da-f]{8}\)`,
  ].join('|'),
  'g',
);

export const machineNoise = (row: string, language: string): readonly Range[] =>
  language === 'Machine IR' ? noiseMatching(row, NOISE) : [];
