import { likeness } from './likeness.js';
import type { Pairing } from './pairing.js';
import { NONE } from './side.js';
import { FAN_OUT, THRESHOLD } from './weights.js';

/** Likeness is queued in half votes, the smallest that an instruction gets. */
const RESOLUTION = 2;
/** All the votes together come to about this. */
const HIGHEST = 24 * RESOLUTION;
/** How far past a pair to look, in each direction, for candidates. A rewrite rarely inserts more lines in one place. */
const REACH = 4;

/**
 * Pairs what a pass rewrote. Each pair suggests candidates around it: its operands, users, neighbours and block.
 * The likeliest candidate is taken, which suggests more, until none is likely enough.
 */
export class BestFirst {
  /** Candidates by likeness, as old and new node in turn. Within one step, first come is first served. */
  private readonly queues: number[][] = Array.from({ length: HIGHEST + 1 }, () => []);
  private readonly heads = new Int32Array(HIGHEST + 1);
  private top = 0;

  constructor(private readonly pairing: Pairing) {}

  suggest(old: number, fresh: number): void {
    if (!this.pairing.open(old, fresh)) return;
    const level = this.level(old, fresh);
    if (level < THRESHOLD * RESOLUTION) return;
    this.queues[level].push(old, fresh);
    this.top = Math.max(this.top, level);
  }

  suggestAround(old: number): void {
    const { before, after, forward, backward } = this.pairing;
    const fresh = forward[old];
    for (const kind of ['operands', 'users'] as const) {
      const olds = this.free(before[kind], forward, old);
      const news = olds.length > 0 ? this.free(after[kind], backward, fresh) : olds;
      for (const a of olds) for (const b of news) this.suggest(a, b);
    }
    for (const direction of ['previous', 'next'] as const) {
      const olds = this.beside(before[direction], forward, old);
      const news = olds.length > 0 ? this.beside(after[direction], backward, fresh) : olds;
      for (const a of olds) for (const b of news) this.suggest(a, b);
    }
    const [a, b] = [before.nodes[old], after.nodes[fresh]];
    if (a.block && b.block) this.suggest(a.block.index, b.block.index);
    else this.suggest(a.instructions?.at(-1)?.index ?? NONE, b.instructions?.at(-1)?.index ?? NONE);
  }

  run(): void {
    const { pairing, queues, heads } = this;
    while (this.top > 0) {
      const level = this.top;
      if (heads[level] === queues[level].length) {
        this.top--;
        continue;
      }
      const old = queues[level][heads[level]++];
      const fresh = queues[level][heads[level]++];
      if (!pairing.open(old, fresh)) continue;
      // Pairs made since it was queued may speak against it now.
      if (this.level(old, fresh) < level) {
        this.suggest(old, fresh);
      } else {
        pairing.join(old, fresh);
        this.suggestAround(old);
      }
    }
  }

  private level(old: number, fresh: number): number {
    return Math.min(HIGHEST, Math.floor(likeness(this.pairing, old, fresh) * RESOLUTION));
  }

  private free(
    { starts, items }: { starts: Int32Array; items: Int32Array },
    partners: Int32Array,
    node: number,
  ): number[] {
    const found: number[] = [];
    for (let at = starts[node]; at < starts[node + 1] && found.length < FAN_OUT / 2; at++) {
      if (partners[items[at]] === NONE) found.push(items[at]);
    }
    return found;
  }

  private beside(links: Int32Array, partners: Int32Array, node: number): number[] {
    const found: number[] = [];
    for (let at = links[node]; at !== NONE && partners[at] === NONE && found.length < REACH; at = links[at])
      found.push(at);
    return found;
  }
}
