import { symbolOf } from '../../../ir/source.js';
import { LoggedFunction } from '../../dumps/logged-function.js';
import type { Catalog, LatestPass, ScanContext } from '../../format.js';
import { LlvmScanner } from '../../llvm/log/scanner.js';
import type { MlirFunction } from './function.js';
import type { Module } from './module.js';
import { Rank, type Roster } from './roster.js';

const TRANSLATION = {
  name: '(translation to LLVM IR)',
  unnamed: true,
  dumped: true,
  remark: 'up to the first dump of LLVM IR, so with the changes of any pass before that',
};

/** The dumps of LLVM that follow those of MLIR in one log, as in flang's. Each function goes on under its symbol. */
export class LlvmPart {
  readonly scanner: LlvmScanner;
  /** What LLVM's scanner has found. */
  readonly catalog: Catalog;
  private readonly joined = new Map<unknown, MlirFunction>();
  private seen = 0;

  /** `line` is the last one before LLVM's. */
  constructor(
    private readonly context: ScanContext,
    private readonly module: Module,
    private readonly roster: Roster,
    private readonly line: number,
  ) {
    this.catalog = { functions: [], problems: context.catalog.problems, messages: context.catalog.messages };
    this.scanner = new LlvmScanner({ ...context, catalog: this.catalog });
  }

  /** Takes over the functions that have been found since the last call. */
  join(): void {
    const { functions, crashedIn } = this.catalog;
    for (; this.seen < functions.length; this.seen++) {
      const source = functions[this.seen];
      const earlier = this.module.named(symbolOf(source.name)).find((unit) => !unit.source.sequel)?.source;
      if (earlier && source instanceof LoggedFunction) {
        const place = this.context.store.files.placeOf(this.line + 1);
        earlier.sequel = { source, pass: { ...TRANSLATION, sequence: this.line, ...place } };
        this.joined.set(source, earlier);
      } else this.roster.list(source, Rank.Function);
    }
    if (crashedIn) this.context.catalog.crashedIn ??= this.joined.get(crashedIn) ?? crashedIn;
  }

  latest(): LatestPass | undefined {
    const latest = this.catalog.latest?.();
    return latest && { ...latest, source: this.joined.get(latest.source) ?? latest.source };
  }
}
