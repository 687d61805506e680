/** The edges that no statement names. */
import { Role } from '../../ir/body.js';
import type { Node } from '../../match/snapshot.js';
import type { Line } from './line.js';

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
