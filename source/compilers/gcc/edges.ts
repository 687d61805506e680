/** The edges of GIMPLE and RTL that no statement names, and how a block's header shows them. */
import type { LineBuilder } from '../../dumps/line-builder.js';
import { Role } from '../../ir/body.js';
import type { Node } from '../../match/snapshot.js';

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
export function addEdges(header: LineBuilder, { implied, stated }: Exits, blockOf: (name: string) => Node): void {
  for (const [at, name] of stated.entries())
    header.refer(blockOf(name), Role.Successor, at === 0 ? '  ;; edge to ' : ', ');
  for (const name of implied) header.refer(blockOf(name), Role.ImpliedSuccessor);
}
