/**
 * Works out the edges that no GIMPLE statement names: fall-through and exceptions. `-blocks` lists them. Without it, a
 * call that ends a block is taken to return, unless the `cfg` dump, a phi or the callee's dumps show that it does not.
 */
import { append } from '../../../ir/collections.js';
import { type Exits, splitExits } from '../edges.js';
import { codeOf, incomingOf, type ListedBlock, type Listing, labelOf, targetsOf } from './listing.js';
import { callIn } from './text.js';

const NAMES_ALL_EDGES = /^(?:if|switch) \(|^return\b/;
const NEVER_FALLS = /^(?:goto|resx)\b/;

export class Flow {
  /** The number of the block of each label. */
  readonly labels = new Map<string, string>();
  private readonly positions = new Map<string, number>();
  /** By block, the blocks whose phis list it. */
  private readonly listedBy = new Map<string, string[]>();
  private readonly withPhis = new Set<string>();

  constructor(
    private readonly listing: Listing,
    private readonly neverReturns: (callee: string) => boolean,
  ) {
    for (const block of listing.blocks) {
      this.positions.set(block.name, this.positions.size);
      for (const { text } of block.name === '' ? [] : block.statements) {
        const label = labelOf(text);
        if (label !== undefined) this.labels.set(label, block.name);
      }
      const incoming = block.successors ? undefined : incomingOf(block);
      if (incoming) this.withPhis.add(block.name);
      for (const source of incoming ?? []) append(this.listedBy, source, block.name);
    }
  }

  exitsOf(at: number): Exits & { isGuessed: boolean } {
    const { blocks, pads } = this.listing;
    const block = blocks[at];
    const next = blocks[at + 1]?.name;
    const last = codeOf(block).at(-1) ?? '';
    const named = new Set(targetsOf(last).map((target) => this.labels.get(target) ?? target));
    const mayFall = next !== undefined && !NAMES_ALL_EDGES.test(last) && !NEVER_FALLS.test(last);
    if (block.successors) {
      const others = block.successors.filter((target) => !named.has(target));
      return { ...splitExits(others, mayFall ? next : undefined, this.positions), isGuessed: false };
    }
    // Without `-blocks`, an exception's edge shows only in the phis of its target, or in the marks of `-eh`.
    const listed = NAMES_ALL_EDGES.test(last) ? [] : (this.listedBy.get(block.name) ?? []);
    const caught = block.statements.flatMap(({ mark }) => this.labels.get(pads.get(mark) ?? '') ?? []);
    const implied = [...new Set([...listed, ...caught])].filter((target) => !named.has(target));
    const mayStop = this.mayStop(last);
    if (!mayFall || implied.includes(next) || (mayStop && this.withPhis.has(next)))
      return { implied, stated: [], isGuessed: false };
    const falls = !mayStop || this.seemsToFall(last, blocks[at + 1]);
    return { implied: falls ? [...implied, next] : implied, stated: [], isGuessed: falls && mayStop };
  }

  private mayStop(last: string): boolean {
    return /^(?:eh_dispatch|#pragma|GIMPLE_)/.test(last) || callIn(last)?.hasResult === false;
  }

  /** Handlers begin with a label, so an unlabelled block after `eh_dispatch` is the case that none matched. */
  private seemsToFall(last: string, next: ListedBlock): boolean {
    if (last.startsWith('eh_dispatch')) return labelOf(codeOf(next)[0] ?? '') === undefined;
    return !this.neverReturns(callIn(last)?.callee ?? '');
  }
}
