/** Builds the lines of GIMPLE and RTL, including the block headers with the edges that no statement names. */
import { aside, type BodyKind, LINE_BREAK, type Part, Role } from '../../ir/body.js';
import type { Node, OpenBody, Shapes } from '../../match/snapshot.js';

/** Builds the text and references of one instruction, block header or signature. */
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
    // An empty aside is kept, so that the text around it splits into the same parts with and without one.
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

/** Reads the `;;  succ:` list that `-blocks` prints after each block, one successor to a line. */
export class SuccessorList {
  private isOpen = false;

  /** Adds the block that a comment line names to `successors`, if the line is part of the list. */
  read(comment: string, successors: string[]): void {
    const [, label, target] = /^;; +(?:(succ:)|(?=\d+(?: |$)|EXIT)) *(\d+)?/.exec(comment) ?? [undefined, 'other'];
    this.isOpen = label === 'succ:' || (label === undefined && this.isOpen);
    if (this.isOpen && target !== undefined) successors.push(target);
  }
}

/** The successors of a block that none of its statements name. See `addEdges`. */
export interface Exits {
  readonly implied: string[];
  readonly stated: string[];
}

/** The fall-through edge is implied. The other targets are stated, in block order. */
export function splitExits(
  targets: readonly string[],
  fallsTo: string | undefined,
  positions: ReadonlyMap<string, number>,
): Exits {
  const stated = targets.filter((target) => target !== fallsTo);
  stated.sort((a, b) => (positions.get(a) ?? 0) - (positions.get(b) ?? 0));
  return { implied: fallsTo !== undefined && targets.includes(fallsTo) ? [fallsTo] : [], stated };
}

/**
 * Appends a block's edges to its header. `implied` edges follow from the text or are guessed, so they never count as a
 * change. `stated` edges come from GCC's lists and show nowhere else, so they are printed: `;; edge to 4`.
 */
export function addEdges(header: Line, implied: readonly Node[], stated: readonly Node[]): Line {
  for (const [at, block] of stated.entries())
    header.text(at === 0 ? '  ;; edge to ' : ', ').refer(block, Role.Successor);
  for (const block of implied) header.refer(block, Role.ImpliedSuccessor);
  return header;
}
