import { excerpt } from '../../ir/problems.js';
import type { ScanContext } from '../format.js';
import { PassNames } from '../snapshots/dump-list.js';
import type { Parser } from '../snapshots/dump-reader.js';
import { LoggedFunction } from '../snapshots/logged-function.js';
import { UniqueNames } from '../snapshots/unique-names.js';
import type { Section } from './section.js';

export const INTERLEAVED =
  'the likely cause is parallel compiles writing to one log (use make -j1, or rustc -C codegen-units=1)';

export interface Tracked {
  /** Its name in its module; the source's is unique in the log. */
  readonly name: string;
  readonly source: LoggedFunction;
  /** Whether instruction selection has run. The IR lingers after that, and is no longer the function. */
  machine: boolean;
  /** A pass announced by a "Before" banner, whose result has not been seen. */
  pending: { pass: string; line: number } | undefined;
  /** How many of the module's `promotions` it has been checked against. */
  promotionsSeen: number;
}

export class Module {
  id: string | undefined;
  readonly functions = new Map<string, Tracked>();
  /** The functions whose parameters a pass changed, and with them their callers, which it did not print. */
  readonly promotions: { name: string; pass: string; line: number }[] = [];
  hasPasses = false;
  inCodegen = false;

  /** The functions that a pass over the whole module runs on. */
  live(): Tracked[] {
    return [...this.functions.values()].filter(({ source, machine }) => source.present && !machine);
  }
}

/** Follows which module a log is about. Only dumps of a whole module say so; the rest belong to the latest. */
export class Modules {
  current = new Module();
  private readonly all = [this.current];
  private readonly byId = new Map<string, Module>();
  private readonly names = new UniqueNames();
  private readonly passNames = new PassNames();

  constructor(
    private readonly context: ScanContext,
    private readonly parserFor: (name: string) => Parser,
  ) {}

  get everyFunction(): Tracked[] {
    return this.all.flatMap(({ functions }) => [...functions.values()]);
  }

  enter({ banner, module: id, line }: Section): void {
    // In a log that is known to be mixed up, the optimizer after the code generator is no sign of a new compile.
    const optimizes =
      !this.context.catalog.problems.has('interleaved') &&
      banner !== undefined &&
      !banner.codegen &&
      banner.unit.is !== 'unknown';
    const startsOver = (module: Module): boolean =>
      banner?.says === 'start' ? module.hasPasses : optimizes && module.inCodegen;
    const known = id === undefined ? this.current : this.byId.get(id);
    if (known && !startsOver(known)) {
      if (known !== this.current) {
        this.context.catalog.problems.add(
          'interleaved',
          `the log goes back to the module ${excerpt(id ?? '')}; ${INTERLEAVED}`,
          { line },
        );
      }
      this.current = known;
    } else if (known || this.current.id !== undefined || startsOver(this.current)) {
      this.current = new Module();
      this.all.push(this.current);
    }
    if (id !== undefined && this.current.id === undefined) {
      this.current.id = id;
      this.byId.set(id, this.current);
    }
    this.current.hasPasses ||= banner?.says === 'after' || banner?.says === 'unchanged';
    this.current.inCodegen ||= banner?.codegen === true;
  }

  function(name: string): Tracked {
    const module = this.current;
    let tracked = module.functions.get(name);
    if (!tracked) {
      const log = { store: this.context.store, passNames: this.passNames, parser: () => this.parserFor(name) };
      const source = new LoggedFunction(this.names.claim(name), log);
      tracked = { name, source, machine: false, pending: undefined, promotionsSeen: module.promotions.length };
      module.functions.set(name, tracked);
      this.context.catalog.functions.push(source);
    }
    return tracked;
  }

  /** Says which module each function is in, if that is worth saying. */
  label(): void {
    const modules = this.all.filter(({ functions }) => functions.size > 0);
    for (const { id, functions } of modules.length > 1 ? modules : []) {
      for (const { source } of functions.values()) source.module = id;
    }
  }
}
