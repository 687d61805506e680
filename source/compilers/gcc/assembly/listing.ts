/** Picks the lines that are code from the assembly of one function, and reads what GCC's comments say of them. */

import { parseStatement } from '../../../dumps/assembly.js';
import type { AssemblyLine } from '../../../ir/assembly.js';

/** What `-dp` adds to the first line that an insn prints. */
export interface Annotation {
  readonly uid: string;
  readonly patternName: string;
  /** The most bytes that the insn takes, where the target knows. */
  readonly length: number | undefined;
}

export interface ListedLine extends Pick<AssemblyLine, 'text' | 'kind'> {
  readonly annotation?: Annotation;
  /** The 5 of `.L5:`, which RTL's `code_label` has too. */
  readonly labelNumber?: string;
  /** Set in inline assembly: the lines of one `asm` statement have the same. */
  readonly statement?: number;
  /** An `asm` statement that prints only blank lines has one such, so that it can be counted. */
  readonly isHidden?: boolean;
}

//  # 22	[c=16 l=7]  *muldi3_1/1          Before GCC 8:  # 22	*muldi3_1/2	[length = 7]
const ANNOTATION =
  /\t ?(\S{1,2}) {1,2}(\d+)\t(?:\[c=-?\d+(?: l=(\d+))?\] {2})?([^\s/]+)(?:\/\d+)?(?:\t\[length = (\d+)\])? *$/;
/** Line markers stand around the text of an `asm`: `# 3 "x.c" 1`, and `# 0 "" 2`. */
const OPENS_ASM = /^ ?\S{1,2} {1,2}\d+ ".*" 1$/;
const CLOSES_ASM = /^ ?\S{1,2} {1,2}0 "" 2$/;
const COMMENT = /^\s*(?:[#@;!]|\/[/*]|$)/;
const CODE_LABEL = /^[.$]?L(\d+):$/;
const DATA = /^\.(?:[248]?byte|[hxd]?word|short|value|long|int|quad|gpd?word|inst(?:\.[nw])?|insn)\s/;
/** What follows is not in line with the code: it is in another section, or is a table for exceptions. */
const LEAVES_CODE = /^(?:\.(?:(?:push)?section|text|data|rdata|bss|handlerdata)\b|[.$]?LLSDA)/;
const SYMBOL = /[\w.$]+/g;

function kindOf(text: string, mark: string): ReturnType<typeof parseStatement>['kind'] {
  return COMMENT.test(text) ? 'comment' : parseStatement(text, mark).kind;
}

/**
 * Keeps instructions, the labels that they or the RTL name, jump tables, and all of an `asm`. Directives for alignment,
 * unwinding and debugging are left out. `text` begins with the label of the function.
 */
export function listAssembly(text: string): ListedLine[] {
  const printed = text.split('\n');
  const mark = ANNOTATION.exec(printed.find((line) => ANNOTATION.test(line)) ?? '')?.[1] ?? '#';
  const lines: ListedLine[] = [];
  const localLabels = new Set<ListedLine>();
  let [isInCode, isInAsm, statement] = [true, false, 0];
  for (const whole of printed) {
    const found = ANNOTATION.exec(whole);
    const text = whole.slice(0, found?.index).trimEnd();
    const kind = kindOf(text, mark);
    const shown = kind === 'instruction' ? kind : 'other';
    const code = kind === 'comment' ? '' : parseStatement(text, mark).code;
    if (isInAsm) {
      // An annotation here is left over from an earlier insn that printed nothing.
      if (CLOSES_ASM.test(text)) isInAsm = false;
      else if (text !== '') lines.push({ text, kind: shown, statement });
    } else if (OPENS_ASM.test(text)) {
      isInAsm = true;
      lines.push({ text: '', kind: 'other', statement: ++statement, isHidden: true });
    } else if (found) {
      const [, , uid, length = found[5], patternName] = found;
      const annotation = { uid, patternName, length: length === undefined ? undefined : Number(length) };
      lines.push({ text, kind: shown, annotation, isHidden: text === '' });
      isInCode = true;
    } else if (LEAVES_CODE.test(code)) {
      isInCode = false;
    } else if (kind === 'instruction' || (isInCode && DATA.test(code))) {
      lines.push({ text, kind: shown });
      isInCode = true;
    } else if (kind === 'label') {
      const line: ListedLine = { text, kind, labelNumber: CODE_LABEL.exec(code)?.[1] };
      const isEntry = lines.length === 0 || /\.cold(?:\.\d+)?:$/.test(code);
      if (isEntry || line.labelNumber !== undefined) isInCode = true;
      else localLabels.add(line);
      if (isInCode) lines.push(line);
    }
  }
  const named = new Set(lines.flatMap(({ text, kind }) => (kind === 'label' ? [] : (text.match(SYMBOL) ?? []))));
  return lines.filter((line) => !localLabels.has(line) || named.has(line.text.trim().split(':')[0]));
}
