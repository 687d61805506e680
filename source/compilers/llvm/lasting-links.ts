import type { Part } from '../../ir/body.js';
import type { Shape, Shapes, Snapshot } from '../../match/snapshot.js';

/** Makes the links to numbered globals mean the global rather than the number, under one numbering of them. */
export class LastingLinks {
  private readonly relinked = new Map<Shape, Shape>();

  /** `names` has the lasting name of each number. */
  constructor(
    readonly names: readonly string[],
    private readonly shapes: Shapes,
  ) {}

  apply(snapshot: Snapshot): Snapshot {
    for (const node of snapshot.nodes) node.shape &&= this.relink(node.shape);
    const { signature } = snapshot;
    return {
      ...snapshot,
      signature: { ...signature, body: { ...signature.body, shape: this.relink(signature.body.shape) } },
    };
  }

  private relink(shape: Shape): Shape {
    let result = this.relinked.get(shape);
    if (!result) {
      const parts = shape.parts.map((part) => this.lasting(part));
      const isSame = parts.every((part, at) => part === shape.parts[at]);
      result = isSame
        ? shape
        : this.shapes.withDetails(this.shapes.of(shape.opcode, shape.kind, parts), shape.details ?? []);
      this.relinked.set(shape, result);
    }
    return result;
  }

  private lasting(part: Part): Part {
    if (typeof part !== 'object' || part.kind !== 'link' || !/^@\d+$/.test(part.text)) return part;
    const target = this.names[Number(part.target)] ?? part.target;
    return target === part.target ? part : { ...part, target, identity: `@${target}` };
  }
}
