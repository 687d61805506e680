/** Restores a log to what the compiler printed, after a terminal, a CI service, a web page or a mailer has had it. */
import { isUtf8 } from 'node:buffer';
import { type Anchors, anyOf, Margins } from './margin.js';
import { Scratch } from './store.js';

/** A percentage or a count, as in `45%` or `[3/20]`, on a line that fits a terminal. */
const PROGRESS = /^(?=.{0,200}$).*(?:\b\d+ ?%|\b\d+ ?\/ ?\d+\b)/;
/** Text that occurs in traces but not in progress bars. */
const TRACE = /"|\*\*\*|%[\w.]|^[;#] /;
const ENDED_BY_RETURN = /(?<![^\r\n])([^\r\n]*)\r/g;

/**
 * Turns every line ending into a line feed. A lone carriage return ends a line too, except after a progress bar. That
 * text is dropped, as a terminal would overwrite it, so that it neither counts as a line nor lands in a dump.
 */
class LineEnds {
  /** Whether the last line was ended by a carriage return alone, so that this is how the text ends its lines. */
  usesReturns = false;
  private endedInReturn = false;

  convert(piece: string, atLineStart: boolean): string {
    if (piece === '') return piece;
    // A colour code between the two halves of a CRLF lets them fall into different pieces.
    const text = (this.endedInReturn ? piece.replace(/^\r{0,8}\n/, '') : piece).replace(/\r{1,8}\n/g, '\n');
    let end = 0;
    const replace = (whole: string, line: string, at: number): string => {
      this.usesReturns &&= at === end;
      end = at + whole.length;
      const isWhole = at > 0 || atLineStart;
      this.usesReturns ||= !isWhole || !(line.trim() === '' || (PROGRESS.test(line) && !TRACE.test(line)));
      return this.usesReturns ? `${line}\n` : '';
    };
    const result = text.includes('\r') ? text.replace(ENDED_BY_RETURN, replace) : text;
    this.usesReturns &&= !text.includes('\n', end);
    this.endedInReturn = this.usesReturns && text.endsWith('\r');
    return result;
  }
}

const NO_BREAK_SPACE = Buffer.from('\u00a0');
/** In UTF-8, or as the single byte of a code page. */
const SPACE = '\\xc2\\xa0|(?<![\\x80-\\x9f\\xa1-\\xff]|[\\xc2-\\xf4][\\x80-\\xbf]{0,2})\\xa0';
const EVERY_SPACE = new RegExp(SPACE, 'g');
/** A no-break space that cannot be inside a string: before the line's first quote, or just after a JSON key. */
const OUTSIDE_STRING = new RegExp(`\\n(?:[^"\\n]{0,150}?|[^"\\n]{0,100}"\\w{1,40}":)(?:${SPACE})`);

/** What bytes 0x80 to 0x9f stand for in Windows-1252; the rest is Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF8_OR_STRAY_BYTE = new RegExp(
  '[\\xc2-\\xdf][\\x80-\\xbf]|(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf])[\\x80-\\xbf]|' +
    '(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|\\xf4[\\x80-\\x8f])[\\x80-\\xbf]{2}|[\\x80-\\xff]',
  'g',
);
const ESCAPE = '\x1b';
const COLOUR = new RegExp(`${ESCAPE}\\[[0-9;:]{0,40}[mK]|${ESCAPE}\\(B`, 'g');
const UNFINISHED = new RegExp(`(?:${ESCAPE}[[(]?[0-9;:]{0,40}|\\r{1,8}|[\\xc2-\\xf4][\\x80-\\xbf]{0,2})$`);

/** A line that closes a JSON value or a function. No timestamp, margin or progress bar ends so. */
const CLOSES_BRACE = /^.*\}[ ,\]]*$/;

const CLOCK = '\\d\\d:\\d\\d:\\d\\d(?:[.,]\\d{1,9})?';
const TIME = `(?:\\d{4}[-/]\\d\\d[-/]\\d\\d[T ]|[A-Z][a-z]{2} [ \\d]\\d )?${CLOCK}(?:Z|[+-]\\d\\d:?\\d\\d)?`;
/** As GitHub (also with `gh run view`'s two columns), GitLab, Jenkins, Azure, `ts` and Docker builds write them. */
const STAMP = `(?:(?:[^\\t\\n]{1,100}\\t){2}(?:\\xef\\xbb\\xbf)?)?(?:${TIME}(?: \\d\\d[OE])?|\\[${TIME}\\]|#\\d{1,4} \\d+\\.\\d+)`;
const STAMPED_LINE = new RegExp(`(^|\\n)${STAMP}( +|\\t|(?=\\n|$))`, 'g');
const ANY_STAMP = new RegExp(`(?:^|[\\r\\n])${STAMP}[ \\t]`);
/** Every stamp has this, which is far quicker to search for. */
const PART_OF_STAMP = /:(?<=(?<!\d)\d\d:)\d\d:\d\d|#\d{1,4} \d+\.\d/;
/** A timestamp with the two columns that `gh run view` puts before it. */
const LONGEST_STAMP = 300;
/** Room for what a build prints above its first timestamp. */
const SEARCHED_FOR_STAMPS = 64 * 1024;

/**
 * Removes a byte-order mark, carriage returns, colour codes, a timestamp or a margin before each line, and no-break
 * spaces, and converts a legacy code page. Past its beginning, text that needs none of this passes through at the speed
 * of `memchr`.
 */
export class Cleaner {
  /** False once the output differs from the input. */
  verbatim = true;
  /** The offset in the output of the first byte that was not UTF-8. */
  firstStrayByte: number | undefined;
  private held: Buffer = Buffer.alloc(0);
  private readonly joined = new Scratch();
  private readonly lineEnds = new LineEnds();
  private readonly margins: Margins;
  private readonly anchorWithBraces: RegExp;
  private written = 0;
  private atLineStart = true;
  private stamped = false;
  private isFromWebPage = false;
  /** The fewest spaces seen after a timestamp. That many are the separator, and any more are the line's indentation. */
  private gap = Infinity;

  constructor(anchors: readonly Anchors[]) {
    this.margins = new Margins(anchors);
    this.anchorWithBraces = new RegExp(anyOf(anchors, 'withBraces'));
  }

  push(chunk: Buffer): Buffer {
    let bytes = chunk;
    if (this.held.length > 0) {
      bytes = this.joined.take(this.held.length + chunk.length);
      chunk.copy(bytes, this.held.copy(bytes));
    }
    const cut = this.safeEnd(bytes);
    this.held = Buffer.from(bytes.subarray(cut));
    return this.clean(bytes.subarray(0, cut));
  }

  /** On a stall, releases the unfinished last line if it ends in a brace, since it may complete a dump or an event. */
  flush(): Buffer {
    const { held } = this;
    const line = held.toString('latin1');
    if (!CLOSES_BRACE.test(line) || this.anchorWithBraces.test(line)) return Buffer.alloc(0);
    this.held = Buffer.alloc(0);
    return this.clean(held);
  }

  end(): Buffer {
    return this.clean(this.held);
  }

  /** Where to cut so that no stamp, colour code, line ending or character is split. */
  private safeEnd(bytes: Buffer): number {
    const from = Math.max(0, bytes.length - LONGEST_STAMP);
    const tail = bytes.toString('latin1', from);
    // A carriage return at the very end may be half of a CRLF.
    const lineStart = Math.max(tail.lastIndexOf('\n'), tail.replace(/\r{1,8}$/, '').lastIndexOf('\r')) + 1;
    if (lineStart > 0 || (from === 0 && this.atLineStart)) return from + lineStart;
    return bytes.length - (UNFINISHED.exec(tail)?.[0].length ?? 0);
  }

  private clean(bytes: Buffer): Buffer {
    if (bytes.length === 0) return bytes;
    const marked = this.written === 0 && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const valid = isUtf8(bytes);
    const decorated = marked || bytes.includes(13) || bytes.includes(0x1b) || this.lineEnds.usesReturns;
    const spaced = !valid || bytes.includes(NO_BREAK_SPACE);
    this.stamped ||= this.showsStamps(bytes, marked ? 3 : 0);
    let result = bytes;
    if (decorated || this.stamped || spaced || this.margins.isActive) {
      let text = bytes.toString('latin1', marked ? 3 : 0);
      if (decorated) text = this.lineEnds.convert(text.replace(COLOUR, ''), this.atLineStart);
      if (this.stamped) text = this.withoutStamps(text);
      if (spaced) text = this.withPlainSpaces(text);
      if (this.margins.isActive) text = this.margins.strip(text, this.atLineStart);
      if (!valid) text = this.asUtf8(text);
      result = Buffer.from(text, 'latin1');
      this.verbatim &&= result.equals(bytes);
    }
    this.atLineStart = bytes[bytes.length - 1] === 10 || bytes[bytes.length - 1] === 13;
    this.written += result.length;
    return result;
  }

  private showsStamps(bytes: Buffer, start: number): boolean {
    const sample = bytes.toString('latin1', start, this.written < SEARCHED_FOR_STAMPS ? SEARCHED_FOR_STAMPS : 1024);
    const text = sample.includes(ESCAPE) ? sample.replace(COLOUR, '') : sample;
    return PART_OF_STAMP.test(text) && ANY_STAMP.test((this.atLineStart ? '' : '.') + text);
  }

  private withoutStamps(text: string): string {
    return text.replace(STAMPED_LINE, (whole: string, before: string, space: string, at: number) => {
      if (before === '' && !this.atLineStart) return whole;
      const blank = (text[at + whole.length] ?? '\n') === '\n';
      if (!blank) this.gap = Math.min(this.gap, space.length, 2);
      return blank ? before : before + space.slice(this.gap);
    });
  }

  /**
   * Turns the no-break spaces of a web page back into spaces. A JSON string may really hold one, so this starts only at
   * the first line that has one outside a string.
   */
  private withPlainSpaces(text: string): string {
    const from = this.isFromWebPage ? 0 : ((this.atLineStart ? '\n' : '.') + text).search(OUTSIDE_STRING);
    if (from < 0) return text;
    this.isFromWebPage = true;
    return text.slice(0, from) + text.slice(from).replace(EVERY_SPACE, ' ');
  }

  private asUtf8(text: string): string {
    return text.replace(UTF8_OR_STRAY_BYTE, (sequence: string, at: number) => {
      if (sequence.length > 1) return sequence;
      this.firstStrayByte ??= this.written + at;
      return Buffer.from(WINDOWS_1252[sequence.charCodeAt(0) - 0x80] ?? sequence).toString('latin1');
    });
  }
}
