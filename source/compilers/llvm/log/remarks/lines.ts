import type { Range } from '../../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../../dumps/log-builder.js';
import { decode } from '../../../../dumps/text.js';
import type { RemarkKind } from '../../../../ir/pass.js';
import { BOOKKEEPING, hasTwoEmitters } from './names.js';
import { OPTION, type ParsedRemark, parseRemark, RECORD_END, RECORD_START } from './parse.js';

/** Where a remark lies, and what it takes to find its pass. */
export interface FoundRemark extends Range {
  readonly name: string | undefined;
  readonly kind: RemarkKind | undefined;
  readonly function: string | undefined;
  readonly isInPlace: boolean;
  readonly hasTwoEmitters: boolean;
}

/** A quick test that every remark's first line passes. */
const MAY_BEGIN = /remark:|:\d+:\d+:? |-Wpass-failed|^--- !/;
const INCLUDE_STACK = /^(?:In file included from |In module '|While building module ')/;
const LOST_LOCATION = /note: could not determine the original source location for /;
/** A line of the source with its number, or what stands under one. */
const SNIPPET = /^ *\d* \|(?: |$)/;
/** Before clang 17, a line of the source is known only by this one under it. */
const CARET = /^[ ~]*\^[ ~]*$/;
/** The further lines of a stack's layout, an instruction, an instruction mix, a remark on memory or a dependence. */
const FURTHER_LINE =
  /^(?:Function: | {10}[a-z]| {4}i\d+ .*, label %| {2}\]|Offset: \[| {4}\S.* @ .*:\d+$|[\w.<>]*: \d+$| (?:Read|Written) Variables: |(?:Unknown|Unsafe indirect|Backward loop carried|Forward loop carried) (?:data )?dependence)/;
/** A record has some tens of lines, each with a name at worst. One that goes on for longer has lost its end. */
const LONGEST_RECORD = 1 << 20;

interface OpenRemark {
  readonly start: number;
  end: number;
  text: string;
  /** The first line, parsed. Undefined once further lines have come. */
  parsed: ParsedRemark | undefined;
  readonly isRecord: boolean;
  readonly isWarning: boolean;
  /** Whether its message may go on in the next line. */
  mayGoOn: boolean;
}

/** Picks the remarks out of the lines between dumps, with what clang prints around each. The rest are messages. */
export class RemarkLines {
  private open: OpenRemark | undefined;
  /** An include stack, or a bare line of source. The next line decides whether these belong to a remark. */
  private held: string[] = [];
  /** The line before was a remark's or a note's, so a snippet may follow. */
  private awaitsSnippet = false;

  constructor(
    private readonly log: LogBuilder,
    private readonly found: (remark: FoundRemark) => void,
  ) {}

  /** Consumes a line if it continues the latest remark, whatever else it looks like. The line ends at offset `end`. */
  continues(line: string, end: number): boolean {
    const { open } = this;
    if (open?.isRecord) {
      this.extend(open, line, end);
      if (line === RECORD_END || open.text.length > LONGEST_RECORD) this.close();
    } else if (this.awaitsSnippet && (SNIPPET.test(line) || CARET.test(line))) {
      for (const source of this.held.splice(0)) this.consume(source);
    } else if (open?.mayGoOn && (FURTHER_LINE.test(line) || (OPTION.test(line) && !MAY_BEGIN.test(line)))) {
      this.extend(open, line, end);
      open.mayGoOn = !OPTION.test(line);
    } else {
      return false;
    }
    this.consume(line);
    return true;
  }

  /** Reads a line that is no part of a dump. */
  read(line: string, start: number, end: number): void {
    if (LOST_LOCATION.test(line)) {
      this.readLostLocation(line, end);
      return;
    }
    // Decoding also lets go of the chunk that the names are cut from.
    const remark = MAY_BEGIN.test(line) ? parseRemark(decode(line)) : undefined;
    if (remark) this.begin(remark, line, start, end);
    else if (INCLUDE_STACK.test(line) || (this.awaitsSnippet && this.held.length === 0)) this.hold(line);
    else {
      this.flush();
      this.log.keepMessage(line);
    }
  }

  /** To be called where no more of a remark can follow. */
  flush(): void {
    this.close();
    this.awaitsSnippet = false;
    for (const line of this.held.splice(0)) this.log.keepMessage(line);
  }

  private hold(line: string): void {
    if (INCLUDE_STACK.test(line) && this.awaitsSnippet) this.flush();
    this.held.push(line);
  }

  private begin(parsed: ParsedRemark, line: string, start: number, end: number): void {
    const stack = this.takeIncludeStack();
    this.flush();
    const isRecord = RECORD_START.test(line);
    const { isWarning = false } = parsed;
    this.open = { start, end, text: line, parsed, isRecord, isWarning, mayGoOn: !OPTION.test(line) };
    this.awaitsSnippet = !isRecord;
    for (const each of [...stack, line]) this.consume(each);
  }

  /** clang prints this note both before and after the remark. Only the one after has the remark's own place in front. */
  private readLostLocation(line: string, end: number): void {
    const { open } = this;
    const stack = this.takeIncludeStack();
    const place = line.slice(0, line.search(LOST_LOCATION));
    if (open?.text.startsWith(place)) this.extend(open, line, end);
    for (const each of [...stack, line]) this.consume(each);
    this.flush();
    this.awaitsSnippet = true;
  }

  private takeIncludeStack(): string[] {
    return INCLUDE_STACK.test(this.held[0] ?? '') ? this.held.splice(0) : [];
  }

  private extend(open: OpenRemark, line: string, end: number): void {
    open.text += `\n${line}`;
    open.end = end;
    open.parsed = undefined;
  }

  /** A line of a remark is a message too if the remark is a warning, or if all are to be kept. */
  private consume(line: string): void {
    if (this.open?.isWarning || (this.log.options.keepsRemarks && !this.open?.isRecord)) this.log.keepMessage(line);
  }

  private close(): void {
    const { open } = this;
    this.open = undefined;
    if (!open || (open.isRecord && !open.text.endsWith(RECORD_END))) return;
    const remark = open.parsed ?? parseRemark(decode(open.text));
    if (!remark || BOOKKEEPING.includes(remark.name ?? '')) return;
    const { name, kind, isInPlace } = remark;
    this.found({
      start: open.start,
      end: open.end,
      name,
      kind,
      function: remark.function,
      isInPlace,
      hasTwoEmitters: hasTwoEmitters(remark.message),
    });
  }
}
