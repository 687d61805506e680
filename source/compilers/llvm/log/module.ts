import { Journal } from '../extract/journal.js';
import { NumberedGlobals } from '../numbered-globals.js';
import type { DumpProbe } from './dump-probe.js';
import { Promotions } from './promotions.js';
import type { Section } from './section.js';
import type { Tracked } from './tracked.js';

/** It runs on every function, whatever its attributes and `-opt-bisect-limit` say. */
const LAST_PASS = 'AnnotationRemarksPass';

/** What a log has shown so far of one compile. */
export class Module {
  id: string | undefined;
  target: string | undefined;
  readonly functions = new Map<string, Tracked>();
  readonly globals = new NumberedGlobals();
  readonly journal = new Journal();
  readonly promotions = new Promotions();
  /** Its first section that is about a pass. */
  opening: Section | undefined;
  lastPass: string | undefined;
  /** Whether `-print-changed` has marked its start, as it then does that of every compile. */
  hasStart = false;
  hasPasses = false;
  inCodegen = false;
  hasMachineCode = false;
  isOutlined = false;

  /** The functions that have not been deleted. */
  live(): Tracked[] {
    return [...this.functions.values()].filter(({ source }) => source.present);
  }

  read(section: Section, probe: DumpProbe): void {
    const { banner, functions } = section;
    this.target ??= section.target;
    if (banner?.pass) {
      this.opening ??= section;
      this.lastPass = banner.pass;
    }
    this.hasStart ||= banner?.says === 'start' && section.module !== undefined;
    this.hasPasses ||= banner?.says === 'after' || banner?.says === 'unchanged';
    this.inCodegen ||= banner?.codegen === true;
    this.hasMachineCode ||= functions[0]?.machine === true;
    if (section.module !== undefined && !section.damaged) this.renumber(section, probe);
    for (const printed of functions) {
      // A longer number is a name in quotes, or damage.
      if (section.module === undefined && !printed.machine && /^\d{1,5}$/.test(printed.name))
        this.globals.update(Number(printed.name), probe.body(printed), printed.start);
      if (!printed.machine) printed.name = this.globals.lastingName(printed.name);
      // A module with no attribute groups and no metadata has nothing for a line to refer to.
      if (!section.damaged && (section.module !== undefined || !banner)) printed.definitions = section.definitions;
    }
  }

  /**
   * A filtered log never prints the module without a function that was deleted. But it names every function that is
   * left for the optimizer's last pass. To be called when a pass has been to all functions.
   */
  noteSurvivors(): void {
    if (this.lastPass !== LAST_PASS) return;
    for (const { source, lastPass } of this.live()) if (lastPass !== LAST_PASS) source.present = false;
  }

  private renumber({ numbered, functions }: Section, probe: DumpProbe): void {
    if (functions.length === 0 || (numbered.length === 0 && !this.globals.at(Infinity))) return;
    const bodies = new Map(functions.map((printed) => [printed.name, printed]));
    const declarations = numbered
      .map((line) => ({ line, number: /@(\d+)/.exec(line)?.[1] as string }))
      .sort((a, b) => Number(a.number) - Number(b.number))
      .map(({ line, number }) => {
        const printed = bodies.get(number);
        return printed ? probe.body(printed) : line.replace(/[!#@]\d+/g, '');
      });
    this.globals.read(declarations, functions[0].start);
  }
}
