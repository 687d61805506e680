import { globalName } from '../lexical.js';

/** A node such as `!DILocation(line: 3, scope: !7)`. */
export interface DebugNode {
  /** `DILocation`. */
  readonly kind: string;
  /** A node that is written in place is its text. */
  readonly fields: ReadonlyMap<string, string>;
}

const OPENING = /(?:distinct\s+)?!(DI\w+)\s*\(/y;
const PIECE = /"[^"\n]*"|;.*|(\w+)\s*:\s*|[(),]|[^\s"(),;]+/g;

/** The node that begins at `start`. Undefined if none does, or if it is cut short. */
export function debugNodeAt(text: string, start: number): DebugNode | undefined {
  OPENING.lastIndex = start;
  const kind = OPENING.exec(text)?.[1];
  if (kind === undefined) return undefined;
  const fields = new Map<string, string>();
  let [name, from, to, depth] = ['', 0, 0, 0];
  PIECE.lastIndex = OPENING.lastIndex;
  for (let found = PIECE.exec(text); found && found[0] !== '='; found = PIECE.exec(text)) {
    const [piece, field] = found;
    if (depth === 0 && field !== undefined) {
      name = field;
      from = PIECE.lastIndex;
    } else if (depth === 0 && (piece === ',' || piece === ')')) {
      fields.set(name, text.slice(from, to));
      if (piece === ')') return { kind, fields };
    } else if (piece[0] !== ';') {
      if (piece === '(') depth++;
      else if (piece === ')') depth--;
      to = PIECE.lastIndex;
    }
  }
  return undefined;
}

/** A field that is a string. One that is left out is empty. */
export const stringOf = ({ fields }: DebugNode, field: string): string => globalName(fields.get(field) ?? '');

/** A field that refers to a node. */
export function operandOf({ fields }: DebugNode, field: string): string | undefined {
  const operand = fields.get(field);
  return operand === 'null' ? undefined : operand;
}
