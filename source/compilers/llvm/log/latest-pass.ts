import type { LatestPass } from '../../../dumps/format.js';
import { decode } from '../../../dumps/line-scanner.js';
import { type Banner, parseRunning } from './banner.js';
import type { Module } from './module.js';
import type { Section } from './section.js';
import type { Tracked } from './tracked.js';

/** Follows which pass a log spoke of last. Its function is looked up when asked for, as it may be printed later. */
export class PassMentions {
  private banner: Banner | undefined;
  private section: Section | undefined;

  readSection(section: Section): void {
    if (!section.banner?.pass) return;
    this.banner = section.banner;
    this.section = section;
  }

  /** Takes a line with which the pass manager announces a pass. */
  readRunning(line: string): void {
    const banner = parseRunning(decode(line));
    if (!banner) return;
    this.banner = banner;
    this.section = undefined;
  }

  /** The pass that the pass manager has announced, if nothing since shows that it ended. */
  get running(): Banner | undefined {
    return this.section ? undefined : this.banner;
  }

  /** `previous` is the function of the latest pass that was attributed to one. */
  latest(module: Module, previous: Tracked | undefined): LatestPass | undefined {
    const { banner } = this;
    if (!banner) return undefined;
    const name = this.functionName(banner, previous);
    const source = name === undefined ? undefined : module.functions.get(name)?.source;
    return { source, pass: banner.pass, isRunning: banner.says === 'before' || banner.says === 'crash' };
  }

  private functionName({ unit }: Banner, previous: Tracked | undefined): string | undefined {
    const { section } = this;
    if (unit.is === 'functions') return unit.names[0];
    if (unit.is === 'loop') return unit.name ?? previous?.name;
    if (unit.is === 'module' || !section) return undefined;
    if (typeof section.scope === 'object') return section.scope.function;
    if (section.isLoop || section.fragment) return previous?.name;
    return section.module === undefined ? section.functions[0]?.name : undefined;
  }
}
