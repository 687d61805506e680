import { countWhile } from '../../ir/sorted.js';

/** How far past the last match a declaration is looked for. Beyond that it counts as new, which keeps this linear. */
const REACH = 1000;

/**
 * Globals with no name are printed as `@0`, `@1` and so on, so deleting one renumbers the rest. This gives each a name
 * that lasts: the number that it was first seen with, followed by primes if an earlier one has that.
 */
export class NumberedGlobals {
  /** The numberings so far, each with the offset in the log from which it holds. */
  private readonly numberings: { from: number; names: readonly string[] }[] = [];
  private readonly taken = new Set<string>();
  private declarations: string[] = [];

  /** Takes the text of each such global in a dump of the whole module, without numbers and in the order of them. */
  read(declarations: readonly string[], from: number): void {
    const old = this.declarations;
    const oldNames = this.numberings.at(-1)?.names ?? [];
    this.declarations = [...declarations];
    const [names, gained] = [[] as string[], declarations.length - old.length];
    let next = 0;
    for (const [number, text] of declarations.entries()) {
      const found = old.slice(next, next + REACH).indexOf(text);
      // One that was rewritten keeps its place, unless the old one there is still to come.
      const isRewritten =
        found < 0 && next < old.length && !declarations.slice(number, number + REACH).includes(old[next]);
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

  /** The lasting name of each number at an offset of the log. The same numbering is the same array. */
  at(offset: number): readonly string[] | undefined {
    const { numberings } = this;
    return numberings[countWhile(numberings.length, (index) => numberings[index].from <= offset) - 1]?.names;
  }

  /** What a function that is printed under a name is called from its first dump to its last. */
  lastingName(printed: string): string {
    return (/^\d+$/.test(printed) && this.numberings.at(-1)?.names[Number(printed)]) || printed;
  }

  private claim(number: string): string {
    let name = number;
    while (this.taken.has(name)) name += "'";
    this.taken.add(name);
    return name;
  }
}
