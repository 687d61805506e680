import type { Part } from '../../ir/body.js';
import { cached, countWhile } from '../../ir/collections.js';
import type { Shape, Shapes, Snapshot } from '../../match/snapshot.js';

/** How far past the last match a declaration is looked for. Beyond that it counts as new, which keeps this linear. */
const LOOKAHEAD = 1000;

/**
 * Globals with no name are printed as `@0`, `@1` and so on, so deleting one renumbers the rest. This gives each a stable
 * name: the number that it was first seen with, followed by primes if that is taken (`0'`).
 */
export class NumberedGlobals {
  /** The numberings so far, each with the offset in the log from which it holds. */
  private readonly numberings: { from: number; names: readonly string[] }[] = [];
  private readonly taken = new Set<string>();
  private declarations: string[] = [];

  /** Takes the text of each such global in a dump of the whole module, in order, without slot numbers. */
  read(declarations: readonly string[], from: number): void {
    const old = this.declarations;
    const oldNames = this.numberings.at(-1)?.names ?? [];
    this.declarations = [...declarations];
    const [names, gained] = [[] as string[], declarations.length - old.length];
    let next = 0;
    for (const [number, text] of declarations.entries()) {
      const found = old.slice(next, next + LOOKAHEAD).indexOf(text);
      // A global whose text changed keeps its place, unless the old text at that place comes later in this dump.
      const isRewritten =
        found < 0 && next < old.length && !declarations.slice(number, number + LOOKAHEAD).includes(old[next]);
      if (found >= 0 || (isRewritten && number - next >= gained)) {
        next += Math.max(0, found);
        names.push(oldNames[next++]);
      } else {
        names.push(this.claim(String(number)));
      }
    }
    if (names.length !== oldNames.length || names.some((name, at) => name !== oldNames[at]))
      this.numberings.push({ from, names });
  }

  /** Takes the text of one function, from a dump that has no others. */
  update(number: number, text: string, from: number): void {
    const names = [...(this.numberings.at(-1)?.names ?? [])];
    if (number >= names.length) {
      while (names.length <= number) this.declarations[names.push(this.claim(String(names.length))) - 1] = '';
      this.numberings.push({ from, names });
    }
    this.declarations[number] = text;
  }

  /** The stable name of each number at an offset of the log. The same numbering is the same array. */
  at(offset: number): readonly string[] | undefined {
    const { numberings } = this;
    return numberings[countWhile(numberings.length, (index) => numberings[index].from <= offset) - 1]?.names;
  }

  /** The stable name of a function that is now printed as `printed`. */
  stableName(printed: string): string {
    return (/^\d+$/.test(printed) && this.numberings.at(-1)?.names[Number(printed)]) || printed;
  }

  private claim(number: string): string {
    let name = number;
    while (this.taken.has(name)) name += "'";
    this.taken.add(name);
    return name;
  }
}

/** Rewrites links such as `@0` to point to the global's stable name, under one numbering. */
export class StableLinks {
  private readonly relinked = new Map<Shape, Shape>();

  /** `names` has the stable name of each number. */
  constructor(
    readonly names: readonly string[],
    private readonly shapes: Shapes,
  ) {}

  apply(snapshot: Snapshot): Snapshot {
    for (const node of snapshot.nodes) node.shape &&= this.relink(node.shape);
    const { signature } = snapshot;
    const body = { ...signature.body, shape: this.relink(signature.body.shape) };
    return { ...snapshot, signature: { ...signature, body } };
  }

  private relink(shape: Shape): Shape {
    return cached(this.relinked, shape, () => {
      const parts = shape.parts.map((part) => this.stable(part));
      if (parts.every((part, at) => part === shape.parts[at])) return shape;
      return this.shapes.withDetails(this.shapes.of(shape.opcode, shape.kind, parts), shape.details ?? []);
    });
  }

  private stable(part: Part): Part {
    if (typeof part !== 'object' || part.kind !== 'link' || !/^@\d+$/.test(part.text)) return part;
    const target = this.names[Number(part.target)] ?? part.target;
    return target === part.target ? part : { ...part, target, identity: `@${target}` };
  }
}
