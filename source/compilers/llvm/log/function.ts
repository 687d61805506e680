import { DumpKind, NO_TEXT, Report } from '../../../dumps/dump-list.js';
import { type FunctionFormat, LoggedFunction, type LogStorage } from '../../../dumps/logged-function.js';
import { PROMOTES_ARGUMENTS } from './banner.js';
import type { LlvmGaps } from './gaps.js';
import { DumpProbe, type PrintedFunction } from './section.js';
import { OUTLINER } from './silent-passes.js';

/** A run of a pass that changed the parameters of `callee`, and with them its callers, which it did not print. */
export interface Promotion {
  readonly callee: string;
  readonly pass: string;
  readonly line: number;
}

/** One function of an LLVM log, with what the scan has to remember about it from one dump to the next. */
export class LlvmFunction extends LoggedFunction {
  readonly gaps: LlvmGaps;
  /** Whether its latest dump is of machine code. LLVM keeps the IR after instruction selection, but that is stale. */
  isMachineCode = false;
  firstMachineLine: number | undefined;
  /** The latest pass that has ended. */
  lastPass: string | undefined;
  /** Its latest dump, if that came with the whole module after a pass over some other function. */
  incidentalDump: { printed: PrintedFunction; line: number } | undefined;
  private readonly probe: DumpProbe;
  /** How many of `promotions` have been checked against its calls. */
  private promotionsChecked: number;

  /** `symbol` is its name in its module, and `name` is unique in the log. The module's functions share `promotions`. */
  constructor(
    readonly symbol: string,
    name: string,
    log: LogStorage,
    format: FunctionFormat & { readonly gaps: LlvmGaps },
    private readonly promotions: Promotion[],
  ) {
    super(name, log, format);
    this.gaps = format.gaps;
    this.probe = new DumpProbe(log.store);
    this.promotionsChecked = promotions.length;
  }

  get hasWholeDump(): boolean {
    return this.lastWhole !== NO_TEXT;
  }

  /** False for the stale IR of a machine function, and for the empty machine function before instruction selection. */
  isShownBy(printed: PrintedFunction, pass: string): boolean {
    if (printed.isMachineCode) return this.isMachineCode || !this.hasWholeDump || this.probe.hasBlocks(printed);
    // The outliner makes its functions as machine code, with only a stub of IR.
    return !this.isMachineCode && (this.hasWholeDump || pass !== OUTLINER);
  }

  /** Records a dump after a pass. `isAlone` says that the function was printed without its module. */
  addResult(pass: string, line: number, printed: PrintedFunction, report: Report, isAlone: boolean): void {
    if (isAlone) this.notePromotion(pass, line, printed);
    this.addWhole(DumpKind.After, pass, line, printed, report);
  }

  /** Records a dump outside any pass. `nextPass` is the pass that it was printed before, if it was. */
  addState(line: number, printed: PrintedFunction, nextPass = ''): void {
    if (this.isMachineCode && !printed.isMachineCode) return;
    if (this.running && !printed.definitions) this.notePromotion(this.running.pass, this.running.line, printed);
    this.addWhole(DumpKind.State, nextPass, line, printed, Report.None);
  }

  /**
   * Records `incidentalDump` if it shows a change. Under `-print-module-scope` each pass over each other function
   * prints one, so only the last before this function's next pass is compared.
   */
  flushIncidentalDump(): void {
    const { incidentalDump: dump } = this;
    this.incidentalDump = undefined;
    if (dump && !this.probe.isSameText(this.lastWhole, dump.printed)) this.addState(dump.line, dump.printed);
  }

  /** Records a partial pass for each promotion of a callee's arguments since this function's last pass. */
  addPromotionsOfCallees(): void {
    if (this.promotionsChecked >= this.promotions.length) return;
    const callees = this.probe.callees(this.lastWhole);
    for (const { callee, pass, line } of this.promotions.slice(this.promotionsChecked)) {
      if (!callees.has(callee) || callee === this.symbol) continue;
      this.endPass();
      this.dump(DumpKind.Partial, pass, line);
    }
    this.promotionsChecked = this.promotions.length;
  }

  private notePromotion(pass: string, line: number, result: PrintedFunction): void {
    if (PROMOTES_ARGUMENTS.test(pass) && !this.probe.isSameText(this.lastWhole, result))
      this.promotionsChecked = this.promotions.push({ callee: this.symbol, pass, line });
  }

  private addWhole(kind: DumpKind, pass: string, line: number, printed: PrintedFunction, report: Report): void {
    this.dump(kind, pass, line, printed, report);
    this.present = true;
    this.isMachineCode = printed.isMachineCode;
    if (printed.isMachineCode) this.firstMachineLine ??= line;
    this.incidentalDump = undefined;
  }
}
