/** Reads one function of LLVM's assembly, with what its comments say about blocks and inline assembly. */

import { LineTable, parseStatement, type Statement } from '../../../dumps/assembly.js';
import type { Location } from '../../../ir/location.js';
import { BEGINS_FUNCTION } from './record.js';

export interface PrintedLine extends Omit<Statement, 'kind'> {
  readonly kind: Statement['kind'] | 'bracket';
  readonly text: string;
  /** By the line table, which only a compile with debug information has. */
  readonly location: Location | undefined;
  /** The block of Machine IR that begins here, such as `bb.3`. */
  readonly block: string | undefined;
  /** Which `asm` statement of the function it is in, counting from 0. That includes the comments around one. */
  readonly inlineAsm: number | undefined;
}

/** `.LBB0_3:` on ELF, `LBB0_3:` on Mach-O, `$L__BB0_3:` in PTX. */
const BLOCK_LABEL = /^[.$L_]*BB\d+_(\d+):$/;
/** For a block that nothing jumps to. */
const BLOCK_COMMENT = /^(?:%bb\.|BB#)(\d+):/;
const BRACKET = /^[(){};]+(?:\s*:\w+)*$/;
const BEGINS_INLINE_ASM = /^[;# ]*(?:APP|ASMSTART|InlineAsm Start|begin inline asm)$/;
const ENDS_INLINE_ASM = /^[;# ]*(?:NO_APP|ASMEND|InlineAsm End|end inline asm)$/;

export function readPrinted(lines: readonly string[]): PrintedLine[] {
  const mark = BEGINS_FUNCTION.exec(lines.find((line) => BEGINS_FUNCTION.test(line)) ?? '')?.[1] ?? '#';
  const table = new LineTable();
  let [statements, isInline] = [0, false];
  return lines.map((text) => {
    const statement = parseStatement(text, mark);
    const { code, comment } = statement;
    // A line of only brackets groups others, as in Hexagon's packets and PTX's calls.
    const kind = statement.kind === 'instruction' && BRACKET.test(code) ? 'bracket' : statement.kind;
    if (kind === 'directive') table.read(code);
    isInline ||= kind === 'comment' && BEGINS_INLINE_ASM.test(comment);
    const inlineAsm = isInline ? statements : undefined;
    if (isInline && kind === 'comment' && ENDS_INLINE_ASM.test(comment))
      [statements, isInline] = [statements + 1, false];
    const number = isInline
      ? undefined
      : (kind === 'comment' ? BLOCK_COMMENT.exec(comment) : BLOCK_LABEL.exec(code))?.[1];
    return { kind, code, comment, text, location: table.location, block: number && `bb.${number}`, inlineAsm };
  });
}
