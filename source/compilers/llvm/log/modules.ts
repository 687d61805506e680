import { PassNames } from '../../../dumps/dump-list.js';
import type { ScanContext } from '../../../dumps/format.js';
import { LoggedFunction } from '../../../dumps/logged-function.js';
import { INTERLEAVED } from '../../../dumps/omissions.js';
import { UniqueNames } from '../../../dumps/unique-names.js';
import { excerpt } from '../../../ir/problems.js';
import type { Shapes } from '../../../match/snapshot.js';
import { ModuleDeclarations } from '../declarations.js';
import { Extractor } from '../extract/extractor.js';
import { parserFor } from '../parser.js';
import type { Coverage } from './coverage.js';
import type { DumpProbe } from './dump-probe.js';
import { LlvmGaps } from './gaps.js';
import { Module } from './module.js';
import { remarkReader } from './remarks/reader.js';
import { mayStartOver, startsOver } from './restart.js';
import type { Section } from './section.js';
import type { Tracked } from './tracked.js';

/** Follows which module a log is about. Only dumps of a whole module say so; the rest belong to the latest. */
export class Modules {
  current = new Module();
  private readonly all = [this.current];
  private readonly byId = new Map<string, Module>();
  private readonly declarations = new Map<Module, ModuleDeclarations>();
  private readonly names = new UniqueNames();
  private readonly passNames = new PassNames();

  constructor(
    private readonly context: ScanContext,
    private readonly probe: DumpProbe,
    private readonly coverage: Coverage,
  ) {}

  get everyFunction(): Tracked[] {
    return this.all.flatMap(({ functions }) => [...functions.values()]);
  }

  everyCalled(name: string): Tracked[] {
    return this.all.flatMap(({ functions }) => functions.get(name) ?? []);
  }

  /** Makes the section's module the current one, and gives its functions their lasting names. */
  enter(section: Section): void {
    const { module: id, line } = section;
    const { problems } = this.context.catalog;
    // In a log that is known to be mixed up, only the beginning of a compile is a sign of one.
    const restarts = (module: Module): boolean =>
      (section.banner?.says === 'start' || !problems.has('interleaved')) && startsOver(module, section, this.probe);
    const known = id === undefined ? this.current : this.byId.get(id);
    if (known && !restarts(known)) {
      if (known !== this.current)
        problems.add('interleaved', `the log goes back to the module ${excerpt(id ?? '')}; ${INTERLEAVED}`, { line });
      this.current = known;
    } else if (known || this.current.id !== undefined || restarts(this.current)) {
      this.current = new Module();
      this.all.push(this.current);
    }
    if (id !== undefined && this.current.id === undefined) {
      this.current.id = id;
      this.byId.set(id, this.current);
    }
    if (!this.coverage.printsEveryPass('optimizer') && mayStartOver(this.current, section, this.probe))
      this.coverage.suspect();
    this.current.read(section, this.probe);
  }

  function(name: string): Tracked {
    const module = this.current;
    let tracked = module.functions.get(name);
    if (!tracked) {
      const { store, options, catalog } = this.context;
      const gaps = new LlvmGaps(this.coverage, module);
      const parser = (shapes?: Shapes) => parserFor(name, options.debugInfo === true, module.globals, shapes);
      const declarations = this.declarations.get(module) ?? new ModuleDeclarations(store, module);
      this.declarations.set(module, declarations);
      const source: LoggedFunction = new LoggedFunction(this.names.claim(name), {
        store,
        passNames: this.passNames,
        parser,
        gaps,
        readRemark: remarkReader(store),
        declarations: declarations.of(() => source.dumps.at(0)?.line ?? 0),
        moduleAt: (moment) => {
          const context = { store, problems: catalog.problems, coverage: this.coverage, module };
          return new Extractor(context, module.functions.get(name) as Tracked).moduleAt(moment);
        },
      });
      tracked = { name, source, gaps, machine: false, promotionsSeen: module.promotions.length };
      module.functions.set(name, tracked);
      catalog.functions.push(source);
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
