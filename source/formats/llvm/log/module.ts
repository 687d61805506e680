import type { LoggedFunction } from '../../dumps/logged-function.js';
import { NumberedGlobals } from '../numbered-globals.js';
import type { DumpProbe } from './dump-probe.js';
import type { LlvmGaps } from './gaps.js';
import type { PrintedFunction, Section } from './section.js';

export interface Tracked {
  /** Its name in its module; the source's is unique in the log. */
  readonly name: string;
  readonly source: LoggedFunction;
  readonly gaps: LlvmGaps;
  /** Whether instruction selection has run. The IR lingers after that, and is no longer the function. */
  machine: boolean;
  /** A pass announced by a "Before" banner, whose result has not been seen. */
  pending?: { pass: string; line: number };
  /** Its latest pass. */
  lastPass?: string;
  /** Its latest dump, if that came with the whole module after a pass over some other function. */
  bystanding?: { printed: PrintedFunction; line: number };
  /** How many of the module's `promotions` it has been checked against. */
  promotionsSeen: number;
}

/** What a log has shown so far of one compile. */
export class Module {
  id: string | undefined;
  target: string | undefined;
  readonly functions = new Map<string, Tracked>();
  readonly globals = new NumberedGlobals();
  /** The functions whose parameters a pass changed, and with them their callers, which it did not print. */
  readonly promotions: { name: string; pass: string; line: number }[] = [];
  /** Its first section that is about a pass. */
  opening: Section | undefined;
  lastPass: string | undefined;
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
