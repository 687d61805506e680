import { type Body, idOf, isOperand, type Part, Role, roleOf } from '../ir/body.js';
import type { Naming } from '../ir/print.js';
import type { Span } from './span.js';

const CONSTANT = /("[^"]*"|(?<![\w.$%#-])-?\d[\w.]*|\b(?:true|false|null|poison|undef|zeroinitializer)\b)/;
const LONGEST_COLOURED = 2000;

export interface CodeOptions {
  /** Tell opcodes and constants from other text. It is skipped where nothing would show it. */
  readonly syntax: boolean;
  /** Show the blocks that a phi's operands come from, where the compiler leaves them out. */
  readonly implied?: boolean;
}

/** Whether the cursor can select a part, and Enter follow it. */
export const isFollowable = (part: Part): boolean =>
  isOperand(part) || (typeof part === 'object' && part.kind === 'link');

function pushText(row: Span[], text: string): void {
  const pieces = text.length > LONGEST_COLOURED ? [text] : text.split(CONSTANT);
  for (const [index, piece] of pieces.entries())
    if (piece !== '') row.push({ text: piece, tone: index % 2 === 1 ? 'constant' : undefined });
}

/** The rows of a body, as spans. A name and its `%` are one span. */
export function codeRows(body: Body, naming: Naming, { syntax, implied }: CodeOptions): Span[][] {
  const { parts, opcode } = body;
  const rows: Span[][] = [[]];
  let opcodeIsShown = opcode === '' || !syntax;
  let operand = 0;
  let sigil = '';
  parts.forEach((part, index) => {
    const row = rows[rows.length - 1];
    if (typeof part === 'string') {
      sigil = part.endsWith('%') && typeof parts[index + 1] === 'number' ? '%' : '';
      let text = sigil ? part.slice(0, -1) : part;
      const precedesName = index === 0 && typeof parts[1] === 'number' && roleOf(parts[1]) === Role.Definition;
      const at = opcodeIsShown || precedesName ? -1 : text.indexOf(opcode);
      if (at >= 0) {
        pushText(row, text.slice(0, at));
        row.push({ text: opcode, tone: 'strong' });
        text = text.slice(at + opcode.length);
        opcodeIsShown = true;
      }
      if (syntax) pushText(row, text);
      else row.push({ text });
    } else if (typeof part === 'number') {
      const [id, role] = [idOf(part), roleOf(part)];
      const isValue = role === Role.Value || role === Role.Mention || (role === Role.Definition && !isHeader(body));
      if (role !== Role.ImpliedIncoming)
        row.push({
          text: sigil + naming(id),
          tone: isValue ? 'value' : 'label',
          id,
          operand: isFollowable(part) ? operand++ : undefined,
        });
      else if (implied) row.push({ text: `${naming(id)}:`, tone: 'dim' });
      sigil = '';
    } else if (part.kind === 'break') {
      rows.push([]);
    } else {
      row.push(
        part.kind === 'link' ? { text: part.text, tone: 'link', operand: operand++ } : { text: part.text, tone: 'dim' },
      );
    }
  });
  return rows;
}

/** A block's header is the one body with no opcode that begins with what it defines. */
const isHeader = ({ opcode, parts }: Body): boolean => opcode === '' && typeof parts[0] === 'number';
