import { ModuleDumpIndex } from '../extract/module-dump-index.js';
import { NumberedGlobals } from '../numbered-globals.js';
import type { LlvmFunction, Promotion } from './function.js';
import { type DumpProbe, type Section, withoutSlotNumbers } from './section.js';

/** The optimizer's last pass. It runs on every function, whatever its attributes and `-opt-bisect-limit` say. */
const LAST_PASS = 'AnnotationRemarksPass';

/** A point in a compile that its log has shown. A log that is filtered or cut may show any without those before it. */
type Milestone = 'start banner' | 'pass result' | 'code generator' | 'machine code' | 'outliner';

/** What a log has shown so far of one compile. */
export class Module {
  id: string | undefined;
  triple: string | undefined;
  /** By symbol. */
  readonly functions = new Map<string, LlvmFunction>();
  readonly globals = new NumberedGlobals();
  readonly dumpIndex = new ModuleDumpIndex();
  readonly promotions: Promotion[] = [];
  readonly reached = new Set<Milestone>();
  /** The first section whose banner names a pass. */
  firstSection: Section | undefined;
  lastPass: string | undefined;

  /** The functions that have not been deleted. */
  live(): LlvmFunction[] {
    return [...this.functions.values()].filter(({ present }) => present);
  }

  /** Takes in a section, and gives its functions their stable names and the definitions that they refer to. */
  read(section: Section, probe: DumpProbe): void {
    const { banner, functions, printsModule, isDamaged } = section;
    this.triple ??= section.triple;
    if (banner?.pass) {
      this.firstSection ??= section;
      this.lastPass = banner.pass;
    }
    if (banner?.says === 'start' && printsModule) this.reached.add('start banner');
    if (banner?.says === 'after' || banner?.says === 'unchanged') this.reached.add('pass result');
    if (banner?.codegen) this.reached.add('code generator');
    if (functions[0]?.isMachineCode) this.reached.add('machine code');
    if (printsModule && !isDamaged) this.readNumberedGlobals(section, probe);
    for (const printed of functions) {
      // A longer number is a name in quotes, or damage.
      if (!printsModule && !printed.isMachineCode && /^\d{1,5}$/.test(printed.name))
        this.globals.update(Number(printed.name), probe.body(printed), printed.start);
      if (!printed.isMachineCode) printed.name = this.globals.stableName(printed.name);
      if (!isDamaged && (printsModule || !banner)) printed.definitions = section.definitions;
    }
  }

  /** Marks as deleted the functions that a dump of the whole module lacks. */
  deleteUnprinted({ functions }: Section): void {
    const printed = new Set(functions.map(({ name }) => name));
    for (const func of this.live()) if (!func.isMachineCode && !printed.has(func.symbol)) func.present = false;
  }

  /**
   * Marks as deleted the functions that the optimizer's last pass did not run on, if that pass has just been over the
   * module. A filtered log has no other sign of a deletion, as it never prints the whole module.
   */
  deleteUnvisited(): void {
    if (this.lastPass !== LAST_PASS) return;
    for (const func of this.live()) if (func.lastPass !== LAST_PASS) func.present = false;
  }

  private readNumberedGlobals({ numberedGlobals, functions }: Section, probe: DumpProbe): void {
    if (functions.length === 0 || (numberedGlobals.length === 0 && !this.globals.at(Infinity))) return;
    const bodies = new Map(functions.map((printed) => [printed.name, printed]));
    const declarations = numberedGlobals
      .map((line) => ({ line, number: /@(\d+)/.exec(line)?.[1] as string }))
      .sort((a, b) => Number(a.number) - Number(b.number))
      .map(({ line, number }) => {
        const printed = bodies.get(number);
        return printed ? probe.body(printed) : withoutSlotNumbers(line);
      });
    this.globals.read(declarations, functions[0].start);
  }
}
