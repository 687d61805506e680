import { aside, type BodyKind, LINE_BREAK, type Part, type Role } from '../../ir/body.js';
import type { Node, OpenBody, Shapes } from '../../match/snapshot.js';

/** A line that is being put together. */
export class Line {
  private readonly parts: Part[] = [];
  private readonly references: Node[] = [];

  text(text: string): this {
    text.split('\n').forEach((row, at) => {
      if (at > 0) this.parts.push(LINE_BREAK);
      const last = this.parts.length - 1;
      if (typeof this.parts[last] === 'string') this.parts[last] += row;
      else if (row !== '') this.parts.push(row);
    });
    return this;
  }

  aside(text: string): this {
    // An empty one is kept, so that the text around it is cut in the same places with and without it.
    this.parts.push(aside(text));
    return this;
  }

  part(part: Part): this {
    this.parts.push(part);
    return this;
  }

  /** `role` may have flags added. */
  refer(node: Node, role: Role | number): this {
    this.parts.push(role);
    this.references.push(node);
    return this;
  }

  finish(shapes: Shapes, opcode: string, kind: BodyKind = 'plain'): OpenBody {
    return { shape: shapes.of(opcode, kind, this.parts), references: this.references };
  }
}
