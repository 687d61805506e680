/**
 * What the parsers of GIMPLE and RTL share: a builder of lines, and the edges that no statement names.
 */
import { aside, type BodyKind, LINE_BREAK, type Part, Role } from '../../ir/body.js';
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

/** Reads the lists that `-blocks` prints after each block, an entry a line. */
export class SuccessorList {
  private isOpen = false;

  /** Adds to `successors` what a comment line says of them. */
  read(comment: string, successors: string[]): void {
    const [, label, target] = /^;; +(?:(succ:)|(?=\d+(?: |$)|EXIT)) *(\d+)?/.exec(comment) ?? [undefined, 'other'];
    this.isOpen = label === 'succ:' || (label === undefined && this.isOpen);
    if (this.isOpen && target !== undefined) successors.push(target);
  }
}

/** For `addEdges`, by the blocks' names. */
export interface Exits {
  readonly implied: string[];
  readonly stated: string[];
}

/** Of the targets that no statement names, the one that the block may fall into is implied. The rest go in block order. */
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
 * Ends a block's header with its edges. Those in `implied` follow from the text or are guessed, so they are never a
 * change. Those in `stated` are GCC's word and show nowhere else, so they are printed.
 */
export function addEdges(header: Line, implied: readonly Node[], stated: readonly Node[]): Line {
  for (const [at, block] of stated.entries())
    header.text(at === 0 ? '  ;; edge to ' : ', ').refer(block, Role.Successor);
  for (const block of implied) header.refer(block, Role.ImpliedSuccessor);
  return header;
}
