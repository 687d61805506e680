import { excerpt } from '../../ir/problems.js';
import type { ScanContext } from '../format.js';
import { decode, LineScanner } from '../snapshots/line-scanner.js';
import { keepMessage } from '../snapshots/messages.js';
import { Attribution } from './attribution.js';
import { type Banner, parseBanner } from './banner.js';
import { globalName } from './lexical.js';
import { INTERLEAVED } from './modules.js';
import type { Section } from './section.js';

const STARS = '*** ';
const MACHINE_START = '# Machine code for function ';
const MODULE_START = '; ModuleID = ';
const DEFINED_NAME = /^define [^"@]*(?:"[^"]*"[^"@]*){0,50}@("[^"]*"|[-\w$.]+) ?\(/;
const PROPERTIES = /^:[\w, ]*$/;
const LIKE_A_BANNER = /^.{0,3}\*\*\*.{1,2}IR\b/;
const MODULE_LEVEL =
  /^(?:[;@%!$^]|declare |attributes |target |source_filename|module asm |uselistorder|Printing <null>)/;
const IN_FRAGMENT = /^(?:$|; | {2}|(?:"[^"]*"|[-\w$.]+):(?: +;|$))/;
const MOST_REMEMBERED = 50_000;
const [SPACE, NEWLINE, BRACE, HASH, LETTER_D] = [' ', '\n', '}', '#', 'd'].map((character) => character.charCodeAt(0));

/** Cuts an LLVM log into sections, and finds where each function in them begins and ends. */
export class LlvmScanner extends LineScanner {
  private readonly attribution: Attribution;
  private readonly banners = new Map<string, Banner | undefined>();
  private section = this.newSection(undefined, false);
  private open: { name: string; start: number; machine: boolean; suspect: boolean } | undefined;
  private inFragment = false;
  /** After one dump broke into another, the next holds lines of both. */
  private nextIsSuspect = false;
  private nextStars = -1;

  constructor(private readonly context: ScanContext) {
    super();
    this.attribution = new Attribution(context);
  }

  protected beginText(): void {
    this.nextStars = this.text.indexOf(STARS);
    if (this.open) this.limitDump(this.open.start);
  }

  protected line(start: number, end: number): void {
    if (this.nextStars >= 0 && this.nextStars < end) {
      const stars = this.nextStars;
      this.nextStars = this.text.indexOf(STARS, end);
      if (this.readBanner(start, stars, end)) return;
    }
    const first = this.text.charCodeAt(start);
    if (!this.open) {
      if (first !== NEWLINE) this.readOutside(start, end);
    } else if (first === SPACE) {
      // Nearly every line of a log ends up here.
    } else if (
      this.open.machine ? first === HASH && this.text.startsWith('# End machine code', start) : first === BRACE
    ) {
      const endsAnother =
        this.open.machine && !this.isUnfinished && !decode(this.text.slice(start, end)).includes(` ${this.open.name}.`);
      if (endsAnother) this.breakFunction();
      else this.closeFunction(end);
    } else if (
      (first === LETTER_D || first === HASH) &&
      /^(?:define |# Machine code for )/.test(this.text.slice(start, end))
    ) {
      this.breakFunction();
      this.readOutside(start, end);
    }
  }

  protected finish(unfinished: string, stopped: boolean): void {
    const { section, open } = this;
    const promisesBody = ['start', 'before', 'after'].includes(section.banner?.says ?? '');
    const hasBody = section.functions.length > 0 || section.module !== undefined || section.fragment !== undefined;
    const endsMidLine = unfinished.trim() !== '' && !/(?:[}).]|\*\*\*:?)$/.test(unfinished) && this.banners.size > 0;
    const cutOff = open !== undefined || (promisesBody && !hasBody) || endsMidLine;
    if (cutOff && !stopped) {
      const inside = open ? `, inside a dump of ${excerpt(open.name, 200)}` : '';
      const pass = section.banner?.pass ? ` at ${section.banner.pass}` : '';
      this.context.catalog.problems.add(
        'cut-off',
        `the input is cut off here${inside}${pass}; the dumps before it are whole`,
        { line: this.lineNumber },
      );
    }
    section.damaged ||= cutOff || stopped;
    if (hasBody || !section.damaged) this.attribution.read(section, true);
    this.attribution.end();
  }

  private readBanner(start: number, stars: number, end: number): boolean {
    const { text } = this;
    const close = text.slice(stars, end).indexOf(' ***', 3) + stars;
    const prefix = text.slice(start, stars);
    const inString = prefix.length > 2 && prefix.split('"').length % 2 === 0;
    const banner = close > stars && !inString ? this.banner(text.slice(stars + STARS.length, close)) : undefined;
    if (!banner) return false;
    if (this.open) this.breakFunction();
    this.beginSection(banner, /[;#] $/.test(prefix));
    const rest = close + ' ***'.length;
    if (end - rest > 1) this.readOutside(rest, end);
    return true;
  }

  private banner(bytes: string): Banner | undefined {
    let banner = this.banners.get(bytes);
    if (!banner) {
      if (this.banners.size > MOST_REMEMBERED) this.banners.clear();
      banner = parseBanner(decode(bytes));
      this.banners.set(Buffer.from(bytes, 'latin1').toString('latin1'), banner);
    }
    return banner;
  }

  private readOutside(start: number, end: number): void {
    const line = this.text.slice(start, end);
    const { section } = this;
    if (this.inFragment && section.fragment && IN_FRAGMENT.test(line)) {
      section.fragment.end = this.base + end;
      return;
    }
    this.inFragment = false;
    if (line.startsWith('define ')) {
      const name = DEFINED_NAME.exec(line)?.[1];
      if (name === undefined && !this.isUnfinished) this.breakFunction();
      else this.openFunction(globalName(decode(name ?? 'a function')), start, false);
      if (this.open && / \{ .* \}$/.test(line) && !line.includes(';')) this.closeFunction(end);
    } else if (line.startsWith(MACHINE_START)) {
      const colon = line.lastIndexOf(':');
      if (!PROPERTIES.test(line.slice(colon)) && !this.isUnfinished) this.breakFunction();
      else this.openFunction(decode(line.slice(MACHINE_START.length, colon)), start, true);
    } else if (line.startsWith(MODULE_START)) {
      // `opt -S` and `-emit-llvm` print their result after the last dump.
      const expected = ['start', 'before', 'after', 'crash'].includes(section.banner?.says ?? 'start');
      if (!expected || section.module !== undefined || section.functions.length > 0 || section.fragment)
        this.beginSection(undefined, false);
      this.section.module = decode(line.slice(MODULE_START.length + 1, -1));
    } else if (line.startsWith('; Preheader:') || line.startsWith('; Loop:')) {
      section.fragment ??= { start: this.base + start, end: this.base + end };
      this.inFragment = true;
    } else if (line.startsWith(' (loop: ')) {
      section.scope = 'loop';
    } else if (line.startsWith(' (function: ')) {
      section.scope = { function: decode(line.slice(' (function: '.length, -1)) };
    } else if (line.startsWith('attributes #') || line.startsWith('!')) {
      section.pastFunctions = true;
    } else if (LIKE_A_BANNER.test(line) && !this.isUnfinished) {
      // Whatever follows is not the last pass's doing.
      this.context.catalog.problems.add('unreadable-line', `a banner cannot be read: "${excerpt(decode(line))}"`, {
        line: this.lineNumber,
      });
      this.beginSection(undefined, false);
    } else if (!MODULE_LEVEL.test(line)) {
      keepMessage(this.context.catalog, line);
      this.attribution.crash.read(line, this.lineNumber);
    }
  }

  private openFunction(name: string, start: number, machine: boolean): void {
    this.open = { name, start: this.base + start, machine, suspect: this.nextIsSuspect };
    this.nextIsSuspect = false;
  }

  private closeFunction(end: number): void {
    const { open, section } = this;
    if (open?.suspect) section.damaged = true;
    else if (open)
      section.functions.push({ name: open.name, machine: open.machine, start: open.start, end: this.base + end });
    this.open = undefined;
  }

  private breakFunction(): void {
    const what = this.open
      ? `a dump of ${excerpt(this.open.name, 200)} is broken off by other output`
      : 'the first line of a dump is garbled';
    this.context.catalog.problems.add('interleaved', `${what}, and was skipped; ${INTERLEAVED}`, {
      line: this.lineNumber,
    });
    this.nextIsSuspect = this.open !== undefined;
    this.open = undefined;
    this.section.damaged = true;
  }

  private beginSection(banner: Banner | undefined, commented: boolean): void {
    this.attribution.read(this.section, false);
    this.section = this.newSection(banner, commented);
    this.inFragment = false;
  }

  private newSection(banner: Banner | undefined, commented: boolean): Section {
    const line = Math.max(1, this.lineNumber);
    return {
      banner,
      line,
      commented,
      functions: [],
      module: undefined,
      pastFunctions: false,
      scope: undefined,
      fragment: undefined,
      damaged: false,
    };
  }
}
