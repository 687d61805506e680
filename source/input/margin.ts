/** Removes the indentation or the mail quoting (`> `) that stands before each line of a pasted log. */

/**
 * Lines that a compiler prints in the first column, so that whatever stands before one is a margin. Each pattern is
 * matched after the margin, against bytes read as Latin-1, and so must not begin with `^`.
 */
export interface Anchors {
  /** Begins a dump. */
  readonly banner?: RegExp;
  /** Begins IR, with or without a banner above it. */
  readonly body?: RegExp;
  /** Begins a document that indents the IR in it, as YAML does. That indentation is kept. */
  readonly wrapper?: RegExp;
  /** Begins a trace that may itself be indented, as JSON may. Only quote marks are removed. */
  readonly freeForm?: RegExp;
  /** May stand just above a trace. It is ignored once the trace has begun. */
  readonly preface?: RegExp;
  /** Lines that the compiler indents, and that must not be taken for any format's `preface`. */
  readonly indented?: RegExp;
  /** Begins an anchor that has braces in the middle, so that a `}` at the end of the input need not end the line. */
  readonly withBraces?: RegExp;
}

/** The source of a pattern that matches one kind of anchor of any format. */
export const anyOf = (anchors: readonly Anchors[], kind: keyof Anchors): string =>
  anchors.flatMap((each) => each[kind]?.source ?? []).join('|') || '(?!)';

function anchorPattern(anchors: readonly Anchors[]): RegExp {
  const kinds = (['banner', 'body', 'wrapper', 'freeForm'] as const).map(
    (kind) => `(?<${kind}>${anyOf(anchors, kind)})`,
  );
  const preface = `(?!${anyOf(anchors, 'indented')})(?:${anyOf(anchors, 'preface')})`;
  return new RegExp(`^(?<prefix>[ \\t>]{0,80})(?:${kinds.join('|')}|${preface})`, 'gm');
}

/** Elisions such as `...` and `[snip]` are kept, so that the parser can report them. */
const ELISION = /^[ \t>]*(?:[[<(.]|\xe2\x80\xa6)/;
/** A trace that has no margin for this many bytes was not pasted, and the rest of it is not searched. */
const SEARCHED_BYTES = 256 * 1024;

/**
 * The margin is read from each anchor, so it may differ from one dump to the next. No line is added or removed, so line
 * numbers stay those of the input.
 */
export class Margins {
  private readonly anchor: RegExp;
  private margin = '';
  /** Matches the margin, however its quote marks are spaced, and with or without its last blanks. */
  private pattern = /^/;
  private within: 'preamble' | 'body' | 'log' | 'wrapper' = 'preamble';
  private offset = 0;
  private searchedUntil: number;
  private hasHadMargin = false;
  /** Whether the previous line was blank or an unquoted reply, so that a reply may begin or go on here. */
  private mayBeReply = false;
  /** Whether the previous line was an unquoted reply. */
  private isReply = false;

  constructor(anchors: readonly Anchors[]) {
    this.anchor = anchorPattern(anchors);
    this.searchedUntil = anchors.length > 0 ? Infinity : 0;
  }

  /** False once nothing more will be changed. */
  get isActive(): boolean {
    return this.hasHadMargin || this.offset < this.searchedUntil;
  }

  /** The text is bytes as Latin-1. If a line comes in pieces, the first must hold all of any anchor. */
  strip(text: string, atLineStart: boolean): string {
    let done = atLineStart ? 0 : text.indexOf('\n') + 1 || text.length;
    let result = this.isReply ? text.slice(0, done).replace(/[^\n]+/, '') : text.slice(0, done);
    for (const anchor of text.matchAll(this.anchor)) {
      if (anchor.index < done) continue;
      if (!this.hasHadMargin && this.offset + anchor.index >= this.searchedUntil) break;
      const margin = this.marginAt(anchor);
      if (margin === this.margin) continue;
      result += this.stripLines(text.slice(done, anchor.index));
      done = anchor.index;
      this.adopt(margin);
    }
    this.offset += text.length;
    return result + this.stripLines(text.slice(done));
  }

  private marginAt({ groups = {}, index }: RegExpExecArray): string {
    const { prefix, banner, body, wrapper, freeForm } = groups;
    const { margin, within } = this;
    if (banner || body || wrapper || freeForm)
      this.searchedUntil = Math.min(this.searchedUntil, this.offset + index + SEARCHED_BYTES);
    if (banner || wrapper) {
      this.within = banner ? 'log' : 'wrapper';
      return prefix;
    }
    if (body) {
      // A log in the form of a diff puts one space before each unchanged line.
      const isOwnIndent =
        within === 'wrapper' ? prefix.startsWith(margin) : within === 'log' && prefix === `${margin} `;
      if (within === 'preamble') this.within = 'body';
      return isOwnIndent ? margin : prefix;
    }
    if (within !== 'preamble') return margin;
    return freeForm ? prefix.trimEnd() : prefix;
  }

  private adopt(margin: string): void {
    const quotes = margin.split('>').length - 1;
    const blanks = margin.slice(margin.lastIndexOf('>') + 1);
    this.pattern = new RegExp(quotes > 0 ? `^(?:[ \\t]*>){${quotes}}[ \\t]{0,${blanks.length}}` : `^${blanks}`);
    this.margin = margin;
    this.hasHadMargin = true;
    this.isReply = false;
  }

  private stripLines(text: string): string {
    if (this.margin === '') return text;
    return text.replace(/([^\n]+)(\n?)|\n/g, (_, line = '', end = '\n') => this.stripLine(line) + end);
  }

  /**
   * Blanks a reply among quoted lines. An unquoted line with no blank line above it may be the rest of a line that the
   * mailer wrapped, so it is kept for the parser to report.
   */
  private stripLine(line: string): string {
    const length = this.pattern.exec(line)?.[0].length;
    const isBlank = /^[ \t>]*$/.test(line);
    this.isReply = length === undefined && this.mayBeReply && this.margin.includes('>') && !ELISION.test(line);
    this.mayBeReply = isBlank || this.isReply;
    const rest = line.slice(length);
    return this.isReply || (isBlank && (length === undefined || rest.includes('>'))) ? '' : rest;
  }
}
