/** Groups the lines of a dump into a signature, blocks and instructions. */

import type { Complain } from '../../dumps/parser.js';
import { withCache } from '../../dumps/text.js';
import { excerpt } from '../../ir/problems.js';
import { type Grammar, isLinesOnly } from './grammar.js';
import { cutLine, type Line } from './line.js';
import { isIn } from './spans.js';

/** A label or an instruction: its line, and then any lines that continue it or are only comments. */
export type Statement = Line[];

export interface BlockOutline {
  /** Undefined for the instructions before the first label. */
  readonly label: Statement | undefined;
  readonly instructions: Statement[];
}

export interface Outline {
  /** The function's first line, with the comments around it and the lines of its arguments. */
  readonly signature: Line[];
  /** The function's first line. */
  readonly head: Line | undefined;
  readonly blocks: BlockOutline[];
  /** The function's last line. */
  readonly tail: string | undefined;
}

function blocksOf(lines: readonly Line[]): BlockOutline[] {
  const blocks: BlockOutline[] = [];
  let last: Statement | undefined;
  for (const line of lines) {
    if (last && (line.isComment || line.isContinuation)) {
      last.push(line);
      continue;
    }
    last = [line];
    if (line.place === 'label') blocks.push({ label: last, instructions: [] });
    else if (blocks.length === 0) blocks.push({ label: undefined, instructions: [last] });
    else blocks[blocks.length - 1].instructions.push(last);
  }
  return blocks;
}

export class Outliner {
  readonly bodyLine: (text: string) => Line;
  private readonly signatureLine: (text: string) => Line;

  constructor(private readonly grammar: Grammar) {
    this.bodyLine = withCache((text) => cutLine(grammar, text, false));
    this.signatureLine = withCache((text) => cutLine(grammar, text, true));
  }

  /** Blank lines are left out. */
  outline(text: string, complain: Complain): Outline {
    const { grammar } = this;
    const rows = text.split(/\r?\n/).filter((row) => row.trim() !== '');
    const hasSignature = !isLinesOnly(grammar);
    const tail = hasSignature && isIn(grammar.end, rows.at(-1) ?? '') ? rows.pop() : undefined;
    const lines = rows.map((row) => this.bodyLine(row));
    const { signature, head } = this.signatureOf(hasSignature ? lines : []);
    const blocks = blocksOf(lines.slice(signature.length));
    const labels = new Set<string>();
    for (const { label } of blocks) {
      if (!label) continue;
      const name = labelOf(label);
      if (labels.has(name)) complain('duplicate-name', `a dump has two blocks ${excerpt(name)}`);
      labels.add(name);
    }
    return { signature, head, blocks, tail };
  }

  private signatureOf(lines: readonly Line[]): Pick<Outline, 'signature' | 'head'> {
    const signature: Line[] = [];
    let head: Line | undefined;
    for (const line of lines) {
      if (!head && isIn(this.grammar.function, line.text)) {
        head = this.signatureLine(line.text);
        signature.push(head);
      } else if (line.isComment || (head && line.isContinuation)) signature.push(this.signatureLine(line.text));
      else break;
    }
    for (const { text } of lines.slice(signature.length, this.endOfArguments(lines, signature.length)))
      signature.push(this.signatureLine(text));
    return { signature, head };
  }

  /** Lines are arguments only if all up to the first label are. Otherwise they just resemble them. */
  private endOfArguments(lines: readonly Line[], start: number): number {
    const { parameter } = this.grammar;
    let end = start;
    for (; parameter && end < lines.length && lines[end].place !== 'label'; end++)
      if (!lines[end].isComment && !isIn(parameter, lines[end].text)) return start;
    return end;
  }
}

export const labelOf = ([{ names }]: Statement): string => names.find(({ kind }) => kind === 'label')?.text ?? '';
