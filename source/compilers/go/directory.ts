import type { DirectoryScanner, DumpFile } from '../../dumps/format.js';
import type { Gap } from '../../dumps/gaps.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { shortName } from '../../dumps/log-builder.js';
import { decode } from '../../dumps/text.js';
import { Compilation } from './compilation.js';
import { ASSEMBLY, GoFunctions, readSymbol } from './functions.js';
import { EDGES_OUT, hasAllBlocks } from './parser.js';

/** `sum_03__early_phielim.dump`: the function, a count of its dumps, and the phase. */
const NAME = /^([^/]+)_(\d{2,9})__([^/]+)\.dump$/;
/** The characters that Go replaces by `_` in a file's name. */
const REPLACED = /[ /:]/g;
/** The two phases that are not passes: the function as it was built, and its assembly. */
const [BUILD, GENSSA] = ['build', 'genssa'];
/** The first pass. Nobody dumps it alone, so its file shows that all phases were dumped. */
const FIRST_PASS = 'number lines';

/** The files of one function. */
interface Series {
  hasAllPhases: boolean;
  readonly compilation: Compilation;
}

/** The files that `-d=ssa/PHASE/dump=NAME` writes. Only their names tell the pass. */
export const goDumpsAmong = (paths: readonly string[]): DumpFile[] =>
  paths.flatMap((path) => {
    const [, series, count, phase] = NAME.exec(path) ?? [];
    return series === undefined ? [] : { path, series, order: [Number(count)], heading: phase.replaceAll('_', ' ') };
  });

/** Reads files that each hold one function after one phase. */
export class GoDirectoryScanner extends LineScanner implements DirectoryScanner {
  private readonly functions = new GoFunctions(this.log);
  private current: Series | undefined;
  private file = { series: '', phase: '', start: 0, line: 1 };
  /** The file's first line: the function's name and type. */
  private signature = '';
  /** The opcode in the latest line of assembly. */
  private lastOpcode: string | undefined;

  beginFile({ series, heading = '' }: DumpFile): void {
    if (this.file.series !== series) this.current = undefined;
    this.file = { series, phase: heading, start: this.base, line: this.lineNumber + 1 };
  }

  endFile(endsMidLine: boolean): void {
    const { series, phase, start, line } = this.file;
    if (phase === GENSSA) {
      if (this.lastOpcode === 'END') this.current?.compilation.readListing({ start, end: this.base });
      return;
    }
    const { store } = this.log;
    const name = this.signature.slice(0, Buffer.byteLength(series));
    const range = { start, end: this.base - 1 };
    if (decode(name).replace(REPLACED, '_') !== series) {
      this.warn('unreadable-file', `this is no dump of ${shortName(series)}, and was left out`, line);
      return;
    }
    const isWhole = !endsMidLine && hasAllBlocks(store.text(start, range.end).split('\nname ', 1)[0], EDGES_OUT);
    if (!isWhole) this.log.fileCutOff(this.lineNumber);
    const current = this.current ?? this.begin(name);
    current.hasAllPhases ||= phase === FIRST_PASS;
    if (phase !== BUILD) for (const ended of [false, true]) current.compilation.readPass(phase, ended, line);
    if (isWhole) current.compilation.readDump(range, line, false);
    else current.compilation.loseDump();
  }

  protected beginText(): void {
    this.limitDump(this.file.start);
  }

  protected line(start: number, end: number): void {
    if (this.lineNumber === this.file.line) this.signature = this.text.slice(start, end);
    if (this.file.phase !== GENSSA) return;
    const instruction = ASSEMBLY.exec(this.text.slice(start, end));
    this.lastOpcode = instruction?.[1];
    readSymbol(instruction, this.current?.compilation.source);
  }

  protected finish(): void {}

  private begin(name: string): Series {
    // Passes ran unprinted between the dumps, unless all phases were dumped.
    const gap: Gap = { covers: () => [], unprinted: () => (current.hasAllPhases ? 'none' : 'some') };
    const compilation = new Compilation(name, this.log, this.functions, { gaps: { at: () => gap } });
    const current: Series = { hasAllPhases: false, compilation };
    this.current = current;
    return current;
  }
}
