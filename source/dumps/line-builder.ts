import { aside, type BodyKind, LINE_BREAK, type Part } from '../ir/body.js';
import type { Node, OpenBody, Shapes } from '../match/snapshot.js';

/** Appends a part. Text is joined to the text before it. */
export function appendPart(parts: Part[], part: Part): void {
  const last = parts.length - 1;
  if (typeof part === 'string' && typeof parts[last] === 'string') parts[last] += part;
  else if (part !== '') parts.push(part);
}

/** Builds the text and references of one instruction, block header or signature. */
export class LineBuilder {
  readonly parts: Part[] = [];
  readonly references: Node[] = [];

  add(part: Part): this {
    appendPart(this.parts, part);
    return this;
  }

  /** Adds text that may have several lines. */
  text(text: string): this {
    text.split('\n').forEach((row, at) => {
      if (at > 0) this.parts.push(LINE_BREAK);
      this.add(row);
    });
    return this;
  }

  /** An empty aside is kept, so that the text around it splits into the same parts with and without one. */
  aside(text: string): this {
    return this.add(aside(text));
  }

  /** Adds a reference to a value or a block, after a `prefix` such as `%`. `role` is a `Role`, with any `Flag`s. */
  refer(node: Node, role: number, prefix = ''): this {
    this.references.push(node);
    return this.add(prefix).add(role);
  }

  finish(shapes: Shapes, opcode = '', kind: BodyKind = 'plain', notation?: string): OpenBody {
    return { shape: shapes.of(opcode, kind, this.parts, notation), references: this.references };
  }
}
