import type { DirectoryScanner, DumpFile, ScanContext } from '../../../dumps/format.js';
import { decode, LineScanner } from '../../../dumps/line-scanner.js';
import { keepMessage } from '../../../dumps/messages.js';
import { INTERLEAVED } from '../../../dumps/omissions.js';
import { excerpt, UnusableLog } from '../../../ir/problems.js';
import { globalName, readDefinedName } from '../lexical.js';
import { Attribution } from './attribution.js';
import { type Banner, parseBanner, parseHeading, promisesDump, REDUNDANT } from './banner.js';
import { PassMentions } from './latest-pass.js';
import {
  BEGINS_DUMP_LINE,
  BEGINS_FRAGMENT,
  CONTINUES_FRAGMENT,
  DIFF_LINE,
  ENDS_PASTE,
  kindOf,
  type OutsideLine,
} from './outside-line.js';
import { type FoundRemark, RemarkLines } from './remarks/lines.js';
import { Section } from './section.js';

const STARS = '*** ';
const NOTE = 'note: ';
const RUSTC_REMARK = /^note: .*? [\w-]+ \((?:success|missed|analysis|failure)\): /;
const BEGINS_BANNER = /^(?:[;#] )?\*/;
const MACHINE_NAME = /^# Machine code for function (.*):[\w, <>]*$/;
/** Parsed banners are kept, as each recurs for a function's every run of a pass. This bounds their memory. */
const MOST_REMEMBERED = 50_000;
const [SPACE, NEWLINE, BRACE] = [' ', '\n', '}'].map((character) => character.charCodeAt(0));

interface OpenFunction {
  readonly name: string;
  readonly start: number;
  /** `mir` is a function of a .mir file, which is a YAML document. */
  readonly form: 'ir' | 'machine' | 'mir';
  suspect: boolean;
}

/** Cuts an LLVM log into sections, and finds where each function in them begins and ends. */
export class LlvmScanner extends LineScanner implements DirectoryScanner {
  private readonly attribution: Attribution;
  private readonly banners = new Map<string, Banner | undefined>();
  private readonly mentions = new PassMentions();
  private readonly remarkLines: RemarkLines;
  /** The remarks since the last banner. */
  private readonly remarks: FoundRemark[] = [];
  private section = new Section(undefined, 1, false);
  private open: OpenFunction | undefined;
  private inFragment = false;
  /** The `; Function Attrs:` line, if that was the last one: it is part of the function that follows. */
  private attributes: { start: number; line: number } | undefined;
  /** A line such as `# After PASS`, which waits for its machine code. */
  private heading: { banner: Banner; line: number } | undefined;
  /** Set in a .mir file, whose other lines are the module of IR that the machine code came from. */
  private isYaml = false;
  /** After one dump broke into another, the next holds lines of both. */
  private nextIsSuspect = false;
  private nextStars = -1;
  /** Set where the input is a directory. `isSpent` says that the rest of the file is no part of its dump. */
  private file: { series: string; isSpent: boolean } | undefined;
  private nextNote = -1;
  /** The offset of the line being looked at. */
  private lineStart = 0;

  constructor(private readonly context: ScanContext) {
    super();
    // A plain file need not name its module.
    this.section.extent = { start: 0 };
    this.attribution = new Attribution(context);
    this.remarkLines = new RemarkLines(
      (remark) => this.remarks.push(remark),
      (message) => keepMessage(context.catalog, message),
      context.options.keepsRemarks === true,
    );
    context.catalog.latest = () => this.mentions.latest(this.attribution.module, this.attribution.latest);
  }

  stall(): void {
    if (!this.open) this.attribution.readIfWhole(this.section, this.base);
  }

  beginFile({ series }: DumpFile): void {
    this.lineStart = this.base;
    this.beginSection(undefined, false);
    if (this.file && this.file.series !== series) this.attribution.beginModule();
    this.file = { series, isSpent: false };
  }

  endFile(endsMidLine: boolean): void {
    if (!this.open && (!endsMidLine || this.file?.isSpent)) return;
    this.warn('cut-off', 'the file is cut off here');
    this.section.damaged = true;
    this.open = undefined;
  }

  protected beginText(): void {
    this.nextStars = this.text.indexOf(STARS);
    this.nextNote = this.text.indexOf(NOTE);
    if (this.open) this.limitDump(this.open.start);
  }

  protected line(start: number, end: number): void {
    if (this.file?.isSpent) return;
    this.lineStart = this.base + start;
    if (this.nextNote >= 0 && this.nextNote < end) {
      const note = this.nextNote;
      this.nextNote = this.text.indexOf(NOTE, end);
      if (note >= start && this.readIntruder(start, note, end)) return;
    }
    if (this.nextStars >= 0 && this.nextStars < end) {
      const stars = this.nextStars;
      this.nextStars = this.text.indexOf(STARS, end);
      if (this.readBanner(start, stars, end)) return;
    }
    const first = this.text.charCodeAt(start);
    if (first === NEWLINE) return;
    if (!this.open) this.readOutside(start, end);
    else if (first !== SPACE) this.readInside(this.open, start, end);
    // Nearly every line of a log is an instruction, as are most of those that follow it.
    else
      this.skipIndented(
        0,
        SPACE,
        Math.min(...[this.nextStars, this.nextNote].map((at) => (at < 0 ? this.text.length : at))),
      );
  }

  protected finish(unfinished: string, stopped: boolean): void {
    if (this.open?.form === 'mir' && !stopped) this.closeFunction(this.base);
    const { section, open } = this;
    const lacksDump = promisesDump(section.banner) && section.banner?.says !== 'crash' && !section.hasBody;
    const endsMidLine =
      BEGINS_DUMP_LINE.test(unfinished) &&
      !/(?:[}).]|\*\*\*:?)$/.test(unfinished) &&
      this.banners.size > 0 &&
      !this.inFragment;
    const cutOff = open !== undefined || lacksDump || endsMidLine;
    if (cutOff && !stopped && !this.endsPaste()) {
      const inside = open ? `, inside a dump of ${excerpt(open.name, 200)}` : '';
      const pass = section.banner?.pass ? ` at ${section.banner.pass}` : '';
      this.warn('cut-off', `the input is cut off here${inside}${pass}; the dumps before it are whole`);
    }
    // A banner that is cut off takes nothing from the section before it.
    section.damaged ||= open !== undefined || lacksDump || stopped || (endsMidLine && !BEGINS_BANNER.test(unfinished));
    section.close(this.base, { isLast: true, isMir: this.isYaml });
    if (section.hasBody || !section.damaged) this.attribution.read(section, true);
    const { running } = this.mentions;
    if (running && !stopped) this.attribution.readUnended(running, this.lineNumber);
    this.remarkLines.flush();
    this.attribution.end(this.remarks);
  }

  /** rustc prints remarks from another thread than LLVM's, so one may fall into a dump or a banner. */
  private readIntruder(start: number, note: number, end: number): boolean {
    const remark = this.text.slice(note, end);
    if ((!this.open && note === start) || !RUSTC_REMARK.test(remark)) return false;
    if (this.open) {
      const what = `a dump of ${excerpt(this.open.name, 200)} has one of rustc's remarks inside it, and was skipped`;
      this.warn('interleaved-remark', `${what}; irstep run keeps them apart`);
      this.open.suspect = true;
    }
    this.remarkLines.read(remark, this.base + note, this.base + end);
    if (note > start && !this.open) {
      this.warn('interleaved-remark', "one of rustc's remarks has cut a line in two; irstep run keeps them apart");
      // The line may have been a banner, so whatever follows is not the last pass's doing.
      this.beginSection(undefined, false);
    }
    if (this.nextStars >= 0 && this.nextStars < end) this.nextStars = this.text.indexOf(STARS, end);
    return true;
  }

  private readBanner(start: number, stars: number, end: number): boolean {
    const { text } = this;
    const close = text.slice(stars, end).indexOf(' ***', 3) + stars;
    const prefix = text.slice(start, stars);
    const inString = prefix.length > 2 && prefix.split('"').length % 2 === 0;
    const banner = close > stars && !inString ? this.banner(text.slice(stars + STARS.length, close)) : undefined;
    if (!banner) return false;
    if (this.open && !this.endsPaste(this.base + start)) this.breakFunction();
    const isRedundant = this.attribution.isRedundant(banner, this.section);
    this.beginSection(isRedundant ? REDUNDANT : banner, /[;#] $/.test(prefix));
    const rest = close + ' ***'.length;
    if (end - rest > 1 && text.slice(rest + 1, end).trim() !== '') this.readOutside(rest, end);
    return true;
  }

  private banner(bytes: string): Banner | undefined {
    let banner = this.banners.get(bytes);
    if (!banner) {
      if (this.banners.size > MOST_REMEMBERED) this.banners.clear();
      banner = parseBanner(decode(bytes));
      if (banner) this.banners.set(Buffer.from(bytes, 'latin1').toString('latin1'), banner);
    }
    return banner;
  }

  /** A line of a function that is not indented. */
  private readInside({ name, form }: OpenFunction, start: number, end: number): void {
    const { text } = this;
    if (form === 'mir') {
      if (text.startsWith('...', start) || text.startsWith('---', start)) this.closeFunction(this.base + start - 1);
    } else if (form === 'ir' && text.charCodeAt(start) === BRACE) {
      this.closeFunction(this.base + end);
    } else if (form === 'machine' && text.startsWith('# End machine code', start)) {
      if (this.isUnfinished || decode(text.slice(start, end)).includes(` ${name}.`))
        this.closeFunction(this.base + end);
      else this.breakFunction();
    } else if (text.startsWith('define ', start) || text.startsWith('# Machine code for ', start)) {
      if (!this.endsPaste(this.base + start)) this.breakFunction();
      this.readOutside(start, end);
    }
  }

  private readOutside(start: number, end: number): void {
    const line = this.text.slice(start, end);
    if (this.remarkLines.continues(line, this.base + end)) return;
    const { section } = this;
    const awaitsDump = promisesDump(section.banner) && section.functions.length === 0 && section.module === undefined;
    if (awaitsDump && DIFF_LINE.test(line)) {
      throw new UnusableLog(
        `line ${this.lineNumber}: this log holds diffs, which leave out too much to rebuild the function from; make it with -print-changed or -print-after-all in place of -print-changed=diff`,
      );
    }
    if (this.inFragment && section.fragment && CONTINUES_FRAGMENT.test(line)) {
      section.fragment.end = this.base + end;
      return;
    }
    // A .mir file begins with its module, indented.
    const kind = this.isYaml && /^ +!\d/.test(line) ? 'definition' : kindOf(line);
    this.inFragment = kind === 'loop' || (awaitsDump && !section.hasBody && BEGINS_FRAGMENT.test(line));
    if (this.inFragment) section.fragment ??= { start: this.base + start, end: this.base + end };
    else this.readKind(kind, line, start, end);
  }

  private readKind(kind: OutsideLine, line: string, start: number, end: number): void {
    const { section } = this;
    switch (kind) {
      case 'definition':
        section.definitions ??= { start: this.base + start, end: 0 };
        section.definitions.end = this.base + end;
        break;
      case 'attributes':
        this.attributes = { start: this.base + start, line: this.lineNumber };
        break;
      case 'function':
        this.readDefine(line, start, end);
        break;
      case 'machine function':
        this.readMachineStart(line, start);
        break;
      case 'mir function':
        // After a log, it is what the compiler wrote as its result, in another notation than the dumps.
        if (this.banners.size === 0) this.openFunction(yamlName(decode(line)), this.base + start, 'mir');
        this.isYaml = true;
        break;
      case 'module':
        // `opt -S` and `-emit-llvm` print their result after the last dump.
        if (section.hasBody || (section.banner && !promisesDump(section.banner))) this.beginSection(undefined, false);
        this.section.module = decode(line.slice("; ModuleID = '".length, line.lastIndexOf("'")));
        if (this.section.banner || !this.section.extent) this.section.extent = { start: this.base + start };
        break;
      case 'target':
        section.target = decode(line.split('"')[1] ?? '');
        break;
      case 'numbered global':
        section.numbered.push(decode(line));
        break;
      case 'loop scope':
        section.scope = 'loop';
        break;
      case 'function scope':
        section.scope = { function: decode(line.slice(' (function: '.length, line.lastIndexOf(')'))) };
        break;
      case 'no function':
        section.isAboutNothing = true;
        break;
      case 'garbled banner':
        if (this.isUnfinished) break;
        this.warn('unreadable-line', `a banner cannot be read: "${excerpt(decode(line))}"`);
        // Whatever follows is not the last pass's doing.
        this.beginSection(undefined, false);
        break;
      case 'running pass':
        if (!this.isUnfinished) this.mentions.readRunning(line);
        break;
      case 'message':
        if (this.file) this.skipRestOfFile(this.file, line);
        else this.readMessage(line, start, end);
        break;
      default:
        break;
    }
  }

  /** LLVM writes over a file without emptying it, so the end of an earlier, longer dump may follow the new one. */
  private skipRestOfFile(file: { isSpent: boolean }, line: string): void {
    file.isSpent = true;
    this.section.close(this.lineStart, {});
    const cause = 'the likely cause is an earlier compile, so empty the directory and compile again';
    this.warn(
      'stale-text',
      `"${excerpt(decode(line))}" and all after it are no part of the dump, and were left out; ${cause}`,
    );
  }

  private readMessage(line: string, start: number, end: number): void {
    const banner = parseHeading(decode(line.slice(0, 500)));
    this.isYaml ||= line.startsWith('--- |');
    if (banner) this.heading = { banner, line: this.lineNumber };
    else if (!this.isYaml) this.remarkLines.read(line, this.base + start, this.base + end);
    if (line.startsWith('*** Bad machine code')) this.section.rejected = true;
    this.attribution.crash.read(line, this.lineNumber, this.mentions.running);
  }

  private readDefine(line: string, start: number, end: number): void {
    const spelled = readDefinedName(line)?.spelled;
    if (spelled === undefined && !this.isUnfinished) {
      this.breakFunction();
      return;
    }
    const { attributes } = this;
    const begins = attributes?.line === this.lineNumber - 1 ? attributes.start : this.base + start;
    this.openFunction(globalName(decode(spelled ?? 'a function')), begins, 'ir');
    if (/^\d+$/.test(spelled ?? '')) this.section.numbered.push(decode(line));
    if (/ \{ .* \}$/.test(line) && !line.includes(';')) this.closeFunction(this.base + end);
  }

  private readMachineStart(line: string, start: number): void {
    const name = MACHINE_NAME.exec(line)?.[1];
    if (name === undefined && !this.isUnfinished) {
      this.breakFunction();
      return;
    }
    // Unlike a .mir file, this notation cannot be read back.
    if (!this.section.banner) this.section.extent = undefined;
    if (this.heading) this.beginSection(this.heading.banner, true, this.heading.line);
    this.openFunction(decode(name ?? 'a function'), this.base + start, 'machine');
  }

  private openFunction(name: string, start: number, form: OpenFunction['form']): void {
    const { banner, functions, module, fragment } = this.section;
    // A function that the banner did not announce, as in a verifier's report, is not that pass's result.
    const isExtra =
      (banner !== undefined && !promisesDump(banner)) ||
      fragment !== undefined ||
      (form === 'machine' ? functions.length > 0 : module === undefined && functions[0]?.name === name);
    if (isExtra) this.beginSection(undefined, false);
    this.open = { name, start, form, suspect: this.nextIsSuspect };
    this.nextIsSuspect = false;
  }

  private closeFunction(end: number): void {
    const { name, start, form, suspect } = this.open as OpenFunction;
    if (suspect) this.section.damaged = true;
    else this.section.functions.push({ name, machine: form !== 'ir', start, end });
    this.open = undefined;
  }

  /** If the open function stops before `end` because someone pasted only its beginning, makes that the fragment. */
  private endsPaste(end: number = this.base): boolean {
    const { open, section } = this;
    if (!open) return false;
    const tail = this.context.store.text(Math.max(open.start, end - 1000), end, 'latin1');
    if (!ENDS_PASTE.test(tail.trimEnd().split('\n').at(-1) ?? '')) return false;
    this.warn('incomplete-dump', `a dump of ${excerpt(open.name, 200)} stops before its end, so its pass is partial`);
    section.fragment = { start: open.start, end };
    section.scope ??= { function: open.name };
    this.open = undefined;
    return true;
  }

  private breakFunction(): void {
    const what = this.open
      ? `a dump of ${excerpt(this.open.name, 200)} is broken off by other output`
      : 'the first line of a dump is garbled';
    this.warn('interleaved', `${what}, and was skipped; ${INTERLEAVED}`);
    this.nextIsSuspect = this.open !== undefined;
    this.open = undefined;
    this.section.damaged = true;
  }

  private beginSection(banner: Banner | undefined, commented: boolean, line: number = this.lineNumber): void {
    // Functions that stand before a log's first banner are no plain file.
    if (banner && !this.section.banner && this.section.module === undefined) this.section.extent = undefined;
    this.section.close(this.lineStart, { isMir: this.isYaml });
    this.attribution.read(this.section, false);
    this.section = new Section(banner, line, commented);
    this.remarkLines.flush();
    // The remarks of a machine pass come before both of its banners.
    if (banner && banner !== REDUNDANT && this.remarks.length > 0) this.section.remarks = this.remarks.splice(0);
    this.mentions.readSection(this.section);
    this.inFragment = false;
    this.heading = undefined;
    this.isYaml &&= banner === undefined;
  }

  private warn(code: string, message: string): void {
    this.context.catalog.problems.add(code, message, { line: this.lineNumber });
  }
}

/** The name in `name:  'a b'  # comment`. */
function yamlName(line: string): string {
  const [, single, double, plain] = /^name: +(?:'((?:[^']|'')*)'|"([^"]*)"|(\S+))/.exec(line) ?? [];
  return single?.replaceAll("''", "'") ?? double ?? plain;
}
