import type { Catalog, LatestPass, ScanContext } from '../../../dumps/format.js';
import { LoggedFunction } from '../../../dumps/logged-function.js';
import { symbolOf } from '../../../ir/source.js';
import { LlvmScanner } from '../../llvm/log/scanner.js';
import type { MlirFunction } from './function.js';
import type { Module, Unit } from './module.js';
import { Rank, type Roster } from './roster.js';

const TRANSLATION = {
  name: '(translation to LLVM IR)',
  unnamed: true,
  dumped: true,
  remark: 'up to the first dump of LLVM IR, so with the changes of any pass before that',
};

const HANDING_ON = { ...TRANSLATION, name: '(new LLVM module)', remark: 'with any change by the pass that follows' };
const RENAMING = { ...HANDING_ON, name: '(renaming for PTX)' };

/** NVPTX's code generator spells the characters that PTX does not allow in a name so. */
const inPtx = (name: string): string => name.replace(/[.@<>]/g, () => '_$_');

/** The dumps of LLVM that follow those of MLIR in one log, as in flang's. Each function goes on under its symbol. */
export class LlvmPart {
  readonly scanner: LlvmScanner;
  /** What LLVM's scanner has found. */
  readonly catalog: Catalog;
  private readonly joined = new Map<unknown, MlirFunction>();
  private seen = 0;
  /** Whether the top module itself was translated, and not just a kernel inside it. No pass of MLIR can follow that. */
  endsCompile = false;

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
      const symbol = symbolOf(source.name);
      const earlier = this.earlierOf(symbol);
      if (earlier && source instanceof LoggedFunction) this.goOn(earlier, source);
      else this.roster.list(Object.assign(source, { name: symbol }), Rank.Function);
    }
    if (crashedIn) this.context.catalog.crashedIn ??= this.joined.get(crashedIn) ?? crashedIn;
  }

  /** The function of MLIR that one of LLVM's continues. Triton hands its module from one LLVM to another for AMD's GPUs. */
  private earlierOf(symbol: string): Unit | undefined {
    const { module } = this;
    const named = symbol.includes('_$_') ? [...module.live].filter(({ name }) => inPtx(name) === symbol) : [];
    const units = [...module.named(symbol), ...named].filter((unit) => unit.head.isCallable);
    return units.find(({ source }) => source.sequels.length === 0) ?? units.find((unit) => this.isUnfinished(unit));
  }

  /** Whether its latest dump is of LLVM IR, in this part of the log. Nothing follows machine code. */
  private isUnfinished({ source: { sequels } }: Unit): boolean {
    const { source } = sequels[sequels.length - 1];
    const { start, end } = source.lastWhole;
    return (
      this.joined.has(source) && !this.context.store.text(start, Math.min(end, start + 20)).startsWith('# Machine')
    );
  }

  private goOn({ source: earlier, scope }: Unit, source: LoggedFunction): void {
    const isFirst = earlier.sequels.length === 0;
    const line = isFirst ? this.line + 1 : (source.dumps.at(0)?.line ?? this.line + 1);
    const isRenamed = symbolOf(source.name) !== symbolOf(earlier.sequels.at(-1)?.source.name ?? earlier.name);
    const step = isFirst ? TRANSLATION : isRenamed ? RENAMING : HANDING_ON;
    const place = this.context.store.files.placeOf(line);
    earlier.sequels.push({ source, pass: { ...step, sequence: line - 1, ...place } });
    if (isRenamed) earlier.aliases.push(symbolOf(source.name));
    this.joined.set(source, earlier);
    this.endsCompile ||= !scope;
  }

  latest(): LatestPass | undefined {
    const latest = this.catalog.latest?.();
    return latest && { ...latest, source: this.joined.get(latest.source) ?? latest.source };
  }
}
