import { endOfBrackets } from '../../../dumps/text.js';
import { STRING } from '../ops/tokens.js';
import { appendRange, beginOp, emptyOutline, headerOf, type Op, type Outline } from './outline.js';

const COMMENT = '//.*';
const TOKEN = new RegExp(String.raw`${COMMENT}|\{-#|@?${STRING}|[%@#!^]?[\w$.-]+|\S`, 'g');
const BRACKET = new RegExp(String.raw`${COMMENT}|${STRING}|[(){}[\]]`, 'g');
const GAP = String.raw`(?:\s|${COMMENT}\n)*`;
const sticky = (pattern: string): RegExp => new RegExp(pattern, 'y');
const ALIAS = sticky(String.raw`[#!][\w$.]+\s*=`);
const RESULTS = sticky(String.raw`%[\w$.-]+(?::\d+)?(?:\s*,\s*%[\w$.-]+(?::\d+)?)*\s*=\s*(?:${STRING}|[\w$.]+)`);
const NAME = sticky(String.raw`[A-Za-z_]\w*\.[\w$.]+|module\b|func(?=\s+@)|${STRING}(?=\()`);
const REGIONS = sticky(String.raw`\(${GAP}\{`);
const EMPTY = sticky(String.raw`\{${GAP}\}`);
const ATTRIBUTES = sticky(String.raw`\{${GAP}(?:[\w$.]+|${STRING})\s*[=,]`);
const ONE_WORD = sticky(String.raw`\{\s*[\w$.]+\s*\}`);
const REST_OF_LINE = sticky(String.raw`[ \t]*(?:${COMMENT})?\n`);

/** An operation or an alias, as far as it has been read. */
interface Statement {
  readonly start: number;
  end: number;
  readonly isAlias: boolean;
  /** Its text up to the position `from`, without its regions. */
  ownText: string;
  from: number;
  op?: Op;
}

/** Outlines a file as people write it: with comments, any indentation, and line breaks anywhere or nowhere. */
export class WrittenOutline {
  readonly outline: Outline = emptyOutline();
  /** The offset of a bracket that is never closed, or that closes nothing. */
  unbalanced: number | undefined;
  private at = 0;

  /** `text` is bytes as Latin-1, from the offset `base`. */
  constructor(
    private readonly text: string,
    private readonly base: number,
  ) {
    while (this.block(this.outline.ops, 0)) this.unbalanced ??= base + this.at - 1;
  }

  /** Reads statements. True if a closing brace ended them, and false if the text did. */
  private block(ops: Op[], depth: number): boolean {
    let statement: Statement | undefined;
    let previous = '';
    for (let token = this.next(); token !== undefined; token = this.next()) {
      const start = this.at - token.length;
      if (token === '}' || token === '{-#') {
        this.end(statement, depth);
        statement = undefined;
        if (token === '}') return true;
        this.skipResources(start);
        continue;
      }
      const isAlias = depth === 0 && this.sees(ALIAS, start);
      const hasResults = token[0] === '%' && this.sees(RESULTS, start);
      if (isAlias || hasResults || (this.sees(NAME, start) && !/^[=<:,]$/.test(previous))) {
        this.end(statement, depth);
        statement = { start, end: start, isAlias, ownText: '', from: start };
        if (hasResults) this.at = RESULTS.lastIndex;
      } else if (statement && token === '{' && this.opensRegion(statement, start, previous)) {
        if (!this.region(statement, start, ops, depth)) return false;
      } else if ('{[('.includes(token) && !(statement && this.sees(REGIONS, start))) {
        if (!this.skipBrackets(start)) return false;
      }
      if (statement) statement.end = this.at;
      previous = token;
    }
    this.end(statement, depth);
    return false;
  }

  private opensRegion(statement: Statement, start: number, previous: string): boolean {
    if (statement.isAlias || /^(?:attributes|[<=])$/.test(previous) || this.sees(ATTRIBUTES, start)) return false;
    if (this.text[statement.start] === '"') return previous === '(' || previous === ',';
    return !this.sees(ONE_WORD, start) || headerOf(this.text.slice(statement.start, start))?.isCallable === true;
  }

  private region(statement: Statement, start: number, ops: Op[], depth: number): boolean {
    statement.ownText += this.text.slice(statement.from, start);
    if (!statement.op) {
      statement.op = beginOp(this.outline, headerOf(statement.ownText), this.lineStart(statement.start), depth);
      if (statement.op) ops.push(statement.op);
    }
    const { op } = statement;
    if (op) op.hasBody ||= !this.sees(EMPTY, start);
    const isClosed = op && !op.header.isCallable ? this.block(op.children, depth + 1) : this.skipBrackets(start);
    if (!isClosed) this.unbalanced ??= this.base + start;
    statement.from = this.at;
    return isClosed;
  }

  private end(statement: Statement | undefined, depth: number): void {
    if (!statement) return;
    const { op } = statement;
    const { body, aliases } = this.outline;
    const [start, end] = [this.lineStart(statement.start), this.lineEnd(statement.end)];
    if (op) {
      op.end = end;
      if (op.header.isGeneric)
        op.header = headerOf(statement.ownText + this.text.slice(statement.from, statement.end)) ?? op.header;
    }
    if (statement.isAlias) appendRange(aliases, start, end);
    else if (depth === 0) Object.assign(body, { start: body.start < 0 ? start : body.start, end });
  }

  private skipBrackets(start: number): boolean {
    const end = endOfBrackets(this.text, start, BRACKET);
    if (end === undefined) this.unbalanced ??= this.base + start;
    this.at = end ?? this.text.length;
    return end !== undefined;
  }

  private skipResources(start: number): void {
    const close = this.text.indexOf('#-}', start);
    if (close < 0) this.unbalanced ??= this.base + start;
    this.at = close < 0 ? this.text.length : close + '#-}'.length;
    this.outline.resources.push({ start: this.base + start, end: this.base + this.at });
  }

  private next(): string | undefined {
    TOKEN.lastIndex = this.at;
    let found = TOKEN.exec(this.text);
    while (found?.[0].startsWith('//')) found = TOKEN.exec(this.text);
    this.at = found ? TOKEN.lastIndex : this.text.length;
    return found?.[0];
  }

  private sees(pattern: RegExp, at: number): boolean {
    pattern.lastIndex = at;
    return pattern.test(this.text);
  }

  /** The offset of a position, or of the start of its line if only blanks stand before it. */
  private lineStart(position: number): number {
    let at = position;
    while (this.text[at - 1] === ' ' || this.text[at - 1] === '\t') at--;
    return this.base + (at === 0 || this.text[at - 1] === '\n' ? at : position);
  }

  /** The offset of a position, or of the next line if only blanks and a comment follow it. */
  private lineEnd(position: number): number {
    return this.base + (this.sees(REST_OF_LINE, position) ? REST_OF_LINE.lastIndex : position);
  }
}
