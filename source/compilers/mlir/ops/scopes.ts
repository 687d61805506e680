import type { Node, SnapshotBuilder } from '../../../match/snapshot.js';

/** The names of one region. A name may be used before the line that defines it, so all are entered first. */
export class Scope {
  private readonly values = new Map<string, Node>();
  private readonly blocks = new Map<string, Node>();
  /** The values whose lines have been reached. */
  readonly reached = new Set<Node>();

  constructor(
    private readonly builder: SnapshotBuilder,
    private readonly outer: Scope | undefined,
  ) {}

  /** Whether neither this region nor one around it has a value. */
  get isEmpty(): boolean {
    return this.values.size === 0 && (this.outer?.isEmpty ?? true);
  }

  /** False if the region has the name already. */
  enter(name: string): boolean {
    if (this.values.has(name)) return false;
    this.values.set(name, this.builder.create(name));
    return true;
  }

  /** The value that a line of this region defines. A second definition of a name gets a value of its own. */
  defined(name: string): Node {
    const entered = this.values.get(name);
    const node = entered && !this.reached.has(entered) ? entered : this.builder.create(name);
    this.reached.add(node);
    return node;
  }

  find(name: string): Node | undefined {
    return this.values.get(name) ?? this.outer?.find(name);
  }

  /** The value that a use means: `%4` alone is the first of a group, and `%4#0` may be the only result. */
  used(name: string): Node | undefined {
    const { values } = this;
    return values.get(`${name}#0`) ?? values.get(name) ?? values.get(name.replace(/#0$/, '')) ?? this.outer?.used(name);
  }

  /** Whether a value of that name has been defined above, in this region or around it. */
  sees(name: string): boolean {
    const own = this.values.get(name);
    return (own !== undefined && this.reached.has(own)) || this.outer?.sees(name) === true;
  }

  block(name: string): Node {
    const node = this.blocks.get(name) ?? this.builder.create(name);
    this.blocks.set(name, node);
    return node;
  }
}
