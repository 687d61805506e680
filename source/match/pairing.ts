import { NONE, type Side } from './side.js';
import { NameKind, type Node } from './snapshot.js';

const hasIdentity = ({ nameKind, uid }: Node): boolean =>
  nameKind === NameKind.Recycled || nameKind === NameKind.Permanent || uid !== undefined;

/** Which node of one snapshot is which node of the next. */
export class Pairing {
  /** For each old node its new one, and the reverse; `NONE` where there is none. */
  readonly forward: Int32Array;
  readonly backward: Int32Array;
  /** Whether the same users are enough to pair lines with different opcodes. */
  trustsUsers = true;
  /** Whether results with different numbers are different values. */
  readonly keepsNumbers: boolean;

  constructor(
    readonly before: Side,
    readonly after: Side,
  ) {
    this.forward = new Int32Array(before.nodes.length).fill(NONE);
    this.backward = new Int32Array(after.nodes.length).fill(NONE);
    const { numbering } = after.snapshot;
    this.keepsNumbers = numbering !== undefined && numbering === before.snapshot.numbering;
  }

  join(old: number, fresh: number): void {
    this.forward[old] = fresh;
    this.backward[fresh] = old;
  }

  /** Whether two nodes are both free, and of a kind that structure may pair. */
  open(old: number, fresh: number): boolean {
    if (old === NONE || fresh === NONE || this.forward[old] !== NONE || this.backward[fresh] !== NONE) return false;
    const a = this.before.nodes[old];
    const b = this.after.nodes[fresh];
    if (this.keepsNumbers && a.number && b.number && a.number !== b.number) return false;
    return a.kind === b.kind && a.kind !== 'value' && !hasIdentity(a) && !hasIdentity(b);
  }

  pairedBefore(): number[] {
    return this.before.sequence.filter((node) => this.forward[node] !== NONE);
  }

  freeBefore(): number[] {
    return this.before.sequence.filter((node) => this.forward[node] === NONE);
  }

  freeAfter(): number[] {
    return this.after.sequence.filter((node) => this.backward[node] === NONE);
  }
}
