import { countWhile } from '../../../ir/collections.js';
import { type Banner, isFunctionOrScc } from '../log/banner.js';
import type { ModuleExtent, Section } from '../log/section.js';

export interface Entry {
  readonly line: number;
  /** Undefined for a plain file, and for the result that a tool prints after its log. */
  readonly banner: Banner | undefined;
  /** Where the whole module follows, if it does. */
  readonly extent: ModuleExtent | undefined;
}

/** Where one compile's dumps of the whole module lie, with the banners of all IR passes between them, in order. */
export class ModuleDumpIndex {
  /** The functions that a pass over less than the module has been printed for. */
  readonly visited = new Set<string>();
  private readonly lines: number[] = [];
  private readonly banners: (Banner | undefined)[] = [];
  /** By position, for the entries that have one. */
  private readonly extents = new Map<number, ModuleExtent>();
  /** Those positions, in order. */
  private readonly dumped: number[] = [];

  get length(): number {
    return this.lines.length;
  }

  /** With `isRepeat`, the section is a second one for the run that was added last. */
  add({ line, banner, extent, scopeFunction }: Section, isRepeat: boolean): void {
    if (isRepeat) {
      const last = this.length - 1;
      if (extent && banner?.says === 'after' && !this.extents.has(last)) this.setExtent(last, extent);
      return;
    }
    if (extent) this.setExtent(this.length, extent);
    if (extent && banner && isFunctionOrScc(banner.unit)) for (const name of banner.unit.names) this.visited.add(name);
    if (scopeFunction !== undefined) this.visited.add(scopeFunction);
    this.lines.push(line);
    this.banners.push(banner);
  }

  at(index: number): Entry | undefined {
    if (index < 0 || index >= this.length) return undefined;
    return { line: this.lines[index], banner: this.banners[index], extent: this.extents.get(index) };
  }

  /** The position of the last entry at or before a line; -1 if there is none. */
  indexAt(line: number): number {
    return countWhile(this.length, (index) => this.lines[index] <= line) - 1;
  }

  /** The first dump of the module at an entry or after it. */
  extentFrom(index: number): ModuleExtent | undefined {
    return this.extents.get(this.dumped[this.countDumpsBefore(index)]);
  }

  /** The latest dump of the module before an entry. */
  extentBefore(index: number): ModuleExtent | undefined {
    return this.extents.get(this.dumped[this.countDumpsBefore(index) - 1]);
  }

  private countDumpsBefore(index: number): number {
    return countWhile(this.dumped.length, (at) => this.dumped[at] < index);
  }

  private setExtent(index: number, extent: ModuleExtent): void {
    this.extents.set(index, extent);
    this.dumped.push(index);
  }
}
