import type { DirectoryScanner, DumpFile, ScanContext } from '../../../dumps/format.js';
import { decode, LineScanner } from '../../../dumps/line-scanner.js';
import { keepMessage } from '../../../dumps/messages.js';
import { LIMITS } from '../../../input/limits.js';
import { excerpt } from '../../../ir/problems.js';
import { CHATTER } from '../../llvm/log/chatter.js';
import { contentsOf, extend, headOf, markTables } from '../outline/outline.js';
import { PrintedOutline } from '../outline/printed.js';
import { remembered } from '../outline/remembered.js';
import { Attribution } from './attribution.js';
import { type Banner, parseBanner } from './banner.js';
import { CLOSING_LINE } from './coverage.js';
import { LlvmPart } from './llvm-part.js';
import { readPlainFile } from './plain-file.js';
import type { PrintedDump } from './printed-dump.js';
import { isRemark } from './remarks.js';
import { isStrangeBanner } from './unannounced.js';

const MARK = 'IR Dump ';
const COMMENTED = /\/\/ (?:-----\/\/|\*\*\*) IR Dump /;
const ALIAS = /^[#!][A-Za-z_][\w$.]* = /;
/** IREE prints the parts of a `#util.composite` on lines of their own. */
const CONTINUES_ALIAS = /^(?: +\S|[\]>)}])/;
const OPERATION = /^(?:%.* = )?(?:"[\w$.]+"\(|[a-z_]\w*\.[\w$.]+(?: |\(|$)|(?:module|func) )/;
const MODULE = /^(?:module .*\{|"builtin\.module"\(\).*\{) *$/;
const DEFINITION = /^(?:[a-z_]\w*\.[\w.]+ (?:\w+ )*@|"[a-z_]\w*\.[\w.]+"\(\) .*\bsym_name\b).*\{ *$/;
const BEGINS_LLVM = /^(?:(?:[;#] )?\*\*\* (?:IR |Dump of IR )|; ModuleID = |BISECT: |Running pass: )/;
const CRASH =
  /^(?:PLEASE submit a bug report|Stack dump(?::| without)|LLVM ERROR: |UNREACHABLE executed|\S+: .*: Assertion .* failed)/;
const DIAGNOSTIC = /(?:^|: )(?:error|warning|remark|note): /;
const SPACE = ' '.charCodeAt(0);
const LABEL = '^'.charCodeAt(0);

const beginsIr = (line: string): boolean => MODULE.test(line) || DEFINITION.test(line);
/** A diagnostic may quote an operation on the next line. */
const quotesNext = (line: string): boolean =>
  DIAGNOSTIC.test(line) && (/: *$/.test(line) || /^\S+:\d+:\d+: /.test(line));

interface OpenDump {
  /** Undefined for what the pass manager did not print. */
  readonly banner: Banner | undefined;
  readonly heading: string | undefined;
  readonly line: number;
  readonly extent: PrintedDump['extent'];
  readonly lines: PrintedOutline;
}

/** Cuts an MLIR log into dumps, and tells them from what stands between them. */
export class MlirScanner extends LineScanner implements DirectoryScanner {
  private readonly attribution: Attribution;
  private dump: OpenDump | undefined;
  /** The text of the last dump, as long as only blank lines and its resources have followed. */
  private extent: PrintedDump['extent'] | undefined;
  private isInResources = false;
  /** The last line that was not blank, if it was text that may announce a dump. */
  private heading: { readonly text: string; readonly line: number } | undefined;
  /** Whether the line before was a diagnostic, which may quote an operation on the next. */
  private isQuoting = false;
  private hasCrashed = false;
  /** Undefined before the first banner. Only the oldest have no comment marks, and look like LLVM's. */
  private banners: 'commented' | 'bare' | undefined;
  private readonly parseBanner = remembered(parseBanner);
  private readonly headOf = remembered(headOf);
  /** The operations that have held functions, such as `hal.executable`. */
  private readonly tables = new Set<string>();
  private nextMark = -1;
  private llvm: LlvmPart | undefined;
  private readonly llvmParts: LlvmPart[] = [];
  /** Whether LLVM's scanner has been given a line of the current text. */
  private isDelegating = false;
  private file: (DumpFile & { readonly line: number }) | undefined;

  constructor(private readonly context: ScanContext) {
    super();
    this.attribution = new Attribution(context);
    context.catalog.latest = () => this.llvm?.latest() ?? this.attribution.latest;
    context.catalog.otherRemarks = () => [
      ...this.attribution.otherRemarks(),
      ...this.llvmParts.flatMap(({ catalog }) => catalog.otherRemarks?.() ?? []),
    ];
  }

  stall(): void {
    this.llvm?.scanner.stall();
    this.llvm?.join();
  }

  beginFile(file: DumpFile): void {
    if (this.file && this.file.series !== file.series) this.attribution.beginModule();
    this.file = { ...file, line: this.lineNumber + 1 };
    this.banners = 'commented';
  }

  endFile(): void {
    this.endDump('the file is cut off here');
    this.extent = undefined;
    this.isInResources = false;
  }

  protected beginText(): void {
    this.nextMark = this.text.indexOf(MARK);
    this.isDelegating = false;
    if (this.dump || !this.banners) this.limitDump(this.dump?.extent.start ?? this.context.start);
  }

  protected line(start: number, end: number): void {
    const { text, dump } = this;
    if (this.nextMark >= 0 && this.nextMark < end) {
      this.nextMark = text.indexOf(MARK, end);
      if (this.readBanner(start, end)) return;
    }
    if (dump?.lines.isInside) {
      if (text.charCodeAt(start) !== SPACE && CRASH.test(text.slice(start, end))) this.readBetween(start, end);
      else this.readInside(dump.lines, start, end);
    } else if (this.llvm) this.readLlvm(this.llvm, start, end);
    else if (dump) this.readEdge(dump, start, end);
    else if (this.banners) this.readBetween(start, end);
  }

  protected finish(unfinished: string, stopped: boolean): void {
    if (!this.banners) {
      if (!stopped) readPlainFile(this.context, this.base, this.attribution);
      return;
    }
    this.endLlvm(this.base, unfinished, stopped);
    const { dump } = this;
    if (dump) dump.extent.end = Math.min(dump.extent.end, this.base);
    // The last line of a dump may lack its newline, but not more.
    const isTorn =
      unfinished !== '' && (dump ? !/[})] *$/.test(unfinished) : /^\/(?:\/(?: -.*| ?))?$/.test(unfinished));
    const isCut =
      stopped ||
      isTorn ||
      (dump !== undefined && !dump.lines.isClosed && (dump.lines.isInside || !dump.lines.hasBegun));
    if (isCut && !stopped) {
      const pass = dump?.banner ? ` at ${dump.banner.pass}` : '';
      this.warn('cut-off', `the input is cut off here${pass}; the dumps before it are whole`);
    }
    if (isCut && dump) this.close(dump, false, isTorn);
    else this.endDump('');
    this.attribution.settle(!isCut);
  }

  private readInside(lines: PrintedOutline, start: number, end: number): void {
    lines.read(this.text, this.base, start, end);
    // Nearly every line of a log is inside a function.
    const indent = lines.opaqueIndent;
    if (indent !== undefined) this.skipIndented(indent, LABEL, this.nextMark < 0 ? this.text.length : this.nextMark);
  }

  private readBanner(start: number, end: number): boolean {
    const line = this.text.slice(start, end);
    if (isStrangeBanner(line) && !this.parseBanner(line)) return this.readStrangeBanner(line, start);
    const at = COMMENTED.exec(line)?.index ?? (this.banners !== 'commented' && line.startsWith('*** ') ? 0 : -1);
    const before = line.slice(0, Math.max(0, at));
    // A test's comments and strings may quote a banner.
    if (at < 0 || (at > 0 && (before.includes('//') || before.split('"').length % 2 === 0))) return false;
    const banner = this.parseBanner(line.slice(at));
    if (!banner && this.isUnfinished) return false;
    if (!this.banners) this.readPreamble(this.base + start);
    if (before.trim() === '}') this.dump?.lines.read(`${before}\n`, this.base + start - 1, 0, at);
    this.banners ??= line[at] === '/' ? 'commented' : 'bare';
    this.endSection(start);
    if (line.length - at > LIMITS.banner)
      this.warn(
        'too-long',
        `a banner is over ${LIMITS.banner} bytes long, which is irstep's limit, so its pass has no name`,
      );
    else if (!banner) this.warn('unreadable-line', `a banner cannot be read: "${excerpt(decode(line))}"`);
    this.open(banner ?? { side: 'after', pass: '(unreadable banner)', failed: false }, this.base + end + 1);
    return true;
  }

  private readStrangeBanner(text: string, start: number): boolean {
    if (!this.banners) this.readPreamble(this.base + start);
    this.banners ??= 'commented';
    this.endSection(start);
    this.isQuoting = false;
    this.heading = { text, line: this.lineNumber };
    return true;
  }

  /** A banner begins at a position. */
  private endSection(start: number): void {
    this.endDump('a dump stops before its end, so its pass is partial');
    this.endLlvm(this.base + start, '', false);
    this.llvm = undefined;
    this.hasCrashed = false;
    this.isInResources = false;
    this.heading = undefined;
  }

  /** What stands before the first banner is no plain file after all. */
  private readPreamble(end: number): void {
    const { store, catalog, start } = this.context;
    let at = start;
    let isQuoted = false;
    for (const line of store.text(start, end, 'latin1').split('\n')) {
      if (!isQuoted && beginsIr(line)) {
        const message = 'the IR before the first banner belongs to no pass, and was left out';
        catalog.problems.add('skipped-ir', message, { line: store.locate(at).line });
      }
      isQuoted = quotesNext(line);
      if (line.trim() !== '') keepMessage(catalog, line);
      if (isRemark(line)) this.attribution.readRemark({ start: at, end: at + line.length });
      at += line.length + 1;
    }
  }

  private open(banner: Banner | undefined, start: number): OpenDump {
    const lines = new PrintedOutline(this.context.store, this.headOf);
    const { text: heading, line = this.lineNumber } = this.heading ?? {};
    this.heading = undefined;
    this.dump = { banner, heading, line, extent: { start, end: start }, lines };
    return this.dump;
  }

  /** A line of a dump, outside the regions of its operation. */
  private readEdge(dump: OpenDump, start: number, end: number): void {
    const { lines } = dump;
    const line = this.text.slice(start, end);
    const goesOn = lines.outline.aliases.at(-1)?.end === this.base + start && CONTINUES_ALIAS.test(line);
    if (goesOn || ALIAS.test(line)) {
      dump.extent.end = this.base + end + (this.isUnfinished ? 0 : 1);
      extend(lines.outline.aliases, this.base + start, dump.extent.end);
    } else if (
      lines.hasBegun ? !lines.isClosed && /^[ )\]].*\S/.test(line) : dump.banner ? OPERATION.test(line) : beginsIr(line)
    ) {
      lines.read(this.text, this.base, start, end);
    } else if (lines.hasBegun || !dump.banner) {
      if (this.isUnfinished && /^[#!]/.test(line)) return;
      this.endDump('');
      this.readBetween(start, end);
    } else if (line.trim() !== '') this.readMessage(line, start);
  }

  private readBetween(start: number, end: number): void {
    const line = this.text.slice(start, end);
    if (this.isInResources || line.startsWith('{-#')) {
      this.isInResources = !line.includes('#-}');
      if (this.extent) this.extent.end = this.base + end;
      return;
    }
    if (line.trim() === '' || line === '// -----') return;
    this.extent = undefined;
    if (this.lineNumber === this.file?.line)
      this.warn('unreadable-file', 'the file has no banner, so it is no dump, and was left out');
    else if (this.file) return;
    else if (line === CLOSING_LINE) this.attribution.readClosingLine();
    else if (BEGINS_LLVM.test(line)) this.beginLlvm(start, end);
    else if (!this.isQuoting && (ALIAS.test(line) || beginsIr(line)))
      this.readEdge(this.open(undefined, this.base + start), start, end);
    else this.readMessage(line, start);
  }

  private readMessage(line: string, start: number): void {
    if (isRemark(line)) this.attribution.readRemark({ start: this.base + start, end: this.base + start + line.length });
    // Flang's LLVM may announce its first pass before its first dump.
    if (!CHATTER.test(line)) keepMessage(this.context.catalog, line);
    this.isQuoting = quotesNext(line);
    // The lines that follow a diagnostic are indented, or mark a column.
    this.heading = DIAGNOSTIC.test(line) || /^[\s^}]/.test(line) ? undefined : { text: line, line: this.lineNumber };
    if (this.hasCrashed || !CRASH.test(line)) return;
    this.hasCrashed = true;
    this.endDump('the compiler crashed while it printed this dump');
    this.attribution.readCrash(this.lineNumber);
  }

  /** `fault` is what to say if the dump is not whole. */
  private endDump(fault: string): void {
    const { dump } = this;
    if (!dump) return;
    const isWhole = dump.lines.hasBegun && !dump.lines.isInside;
    if (!isWhole && dump.banner) this.warn(this.file ? 'cut-off' : 'incomplete-dump', fault);
    else if (!isWhole && dump.lines.hasBegun)
      this.warn('skipped-ir', 'IR with no banner stops before its end, and was left out');
    this.close(dump, isWhole, false);
  }

  /** If the input `isTorn` in its last line, an operation that ends there is not whole. */
  private close(
    { banner, heading, line, extent, lines: { outline } }: OpenDump,
    isWhole: boolean,
    isTorn: boolean,
  ): void {
    this.dump = undefined;
    const { length } = this.context.store;
    for (let op = outline.ops.at(-1); op; op = op.children.at(-1))
      if (op.end !== undefined && op.end > length) op.end = isTorn ? undefined : length;
    outline.body.end = Math.min(outline.body.end, length);
    extent.end = Math.max(extent.end, outline.body.end);
    markTables(outline.ops, this.tables);
    const dump = {
      banner,
      heading,
      line,
      extent,
      outline,
      contents: contentsOf(outline),
      isWhole,
      path: this.file?.path,
    };
    this.extent = extent;
    this.isQuoting = false;
    if (banner) this.attribution.read(dump);
    else if (isWhole) this.attribution.readUnannounced(dump);
  }

  private beginLlvm(start: number, end: number): void {
    this.attribution.settle(true);
    const { module, roster } = this.attribution;
    this.llvm = new LlvmPart(this.context, module, roster, this.lineNumber - 1);
    this.llvmParts.push(this.llvm);
    this.isDelegating = false;
    this.readLlvm(this.llvm, start, end);
  }

  private readLlvm(llvm: LlvmPart, start: number, end: number): void {
    this.delegate(llvm.scanner, start, end, this.isDelegating);
    this.isDelegating = true;
    llvm.join();
  }

  private endLlvm(end: number, unfinished: string, stopped: boolean): void {
    if (!this.llvm) return;
    this.endDelegate(this.llvm.scanner, end, unfinished, stopped);
    this.llvm.join();
    if (this.llvm.endsCompile) this.attribution.beginModule();
  }

  private warn(code: string, message: string): void {
    this.context.catalog.problems.add(code, message, { line: this.lineNumber });
  }
}
