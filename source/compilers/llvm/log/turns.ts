import type { Section } from './section.js';
import type { Tracked } from './tracked.js';

export const isNumbered = ({ name }: { name: string }): boolean => /^\d+'*$/.test(name);

/**
 * Banners and machine code have no name for a function that has only a number, such as `@0`. But between two passes
 * over the module, the functions go through the same passes one after the other, so counting their turns tells.
 */
export class Turns {
  /** The pass that each turn begins with. Undefined just after a pass over the module. */
  private opening: string | undefined;
  /** The kinds of banner that the current run of that pass has had. One that comes again is of another run. */
  private readonly banners = new Set<string>();
  private position: 'first' | 'next' | 'same' = 'first';

  /** To be called for each section, before it is asked about. */
  enter({ banner, commented }: Section): void {
    this.position = 'same';
    if (!banner?.pass) return;
    const kind = `${banner.says} ${commented}`;
    if (this.opening === undefined) this.position = 'first';
    else if (banner.pass === this.opening && (this.banners.size === 0 || this.banners.has(kind)))
      this.position = 'next';
    this.opening ??= banner.pass;
    if (this.position !== 'same' || banner.pass !== this.opening) this.banners.clear();
    if (banner.pass === this.opening) this.banners.add(kind);
  }

  /** Says that the pass of the last section ran on several functions. */
  endRound(): void {
    this.opening = undefined;
  }

  /** The numbered function whose turn it is. `latest` is the function of the pass before. */
  current(latest: Tracked | undefined, live: () => Tracked[]): Tracked | undefined {
    if (latest && isNumbered(latest) && this.position === 'same') return latest;
    const all = live();
    const later = latest && this.position !== 'first' ? all.slice(all.indexOf(latest) + 1) : all;
    return later.find(isNumbered) ?? all.find(isNumbered);
  }
}
