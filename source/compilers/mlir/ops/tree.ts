/**
 * Cuts tokens into operations, regions and blocks. Each operation has a syntax of its own, and none is known here, so
 * this goes by what they have in common: how an operation begins, and what a brace is followed by.
 */

import { isElision, type Omissions } from '../../../dumps/omissions.js';
import { hasPlainParameters } from './dialects.js';
import type { Token } from './tokens.js';

export interface Operation {
  /** The indentation of its first line. */
  readonly indent: number;
  /** Its own tokens: those before the first region, and then those after each. The braces are among them. */
  readonly pieces: Token[][];
  /** The position of the operation's name, after its results and their `=`. */
  readonly nameAt: number;
  readonly regions: TreeBlock[][];
}

export interface TreeBlock {
  /** Empty for an entry block with no label. */
  readonly label: readonly Token[];
  readonly operations: Operation[];
}

/** Real regions nest some tens deep. The limit protects the stack. */
const DEEPEST_REGION = 400;
/** `%0:N` makes N values, so without a limit one short line could fill the memory. */
export const MOST_RESULTS = 100_000;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<': '>' };
/** No operation ends in one of these. */
const UNFINISHED = /^(?:[,:=]|->)$/;
/** Words that continue the operation on the line above, in any dialect. */
const CLAUSE = /^(?:case|default|else|attributes)$/;
/** In their regions, an operation with a brace and no dialect prefix always has a symbol, or is a module. */
const DEFAULT_DIALECTS = /^(?:builtin|func)$/;

/** The region that an operation is in. */
interface RegionContext {
  readonly depth: number;
  /** The dialect of the operation that holds the region. */
  readonly dialect: string;
  /** Whether the region prints that dialect's operations with no prefix. Undefined until one of them is seen. */
  omitsDialect: boolean | undefined;
}

const contextOf = (depth: number, dialect: string): RegionContext => ({
  depth,
  dialect,
  omitsDialect: DEFAULT_DIALECTS.test(dialect) ? false : undefined,
});

const isMark = (token: Token | undefined, text: string): boolean => token?.kind === 'mark' && token.text === text;

export class TreeReader {
  private at = 0;
  private readonly tokens: readonly Token[];

  constructor(
    tokens: readonly Token[],
    private readonly omissions: Omissions,
  ) {
    this.tokens = tokens.filter(({ kind, isFirst }) => kind !== 'comment' || !isFirst);
  }

  /** Reads the top-level operations. */
  read(): Operation[] {
    const operations: Operation[] = [];
    while (this.at < this.tokens.length) {
      operations.push(...this.region(contextOf(0, 'builtin')).flatMap((block) => block.operations));
      if (this.at < this.tokens.length) this.skipLine();
    }
    return operations;
  }

  /** Reads up to the closing brace. */
  private region(context: RegionContext): TreeBlock[] {
    const { tokens } = this;
    const blocks: TreeBlock[] = [];
    if (context.depth > DEEPEST_REGION) this.skipRegion();
    while (this.at < tokens.length && !isMark(tokens[this.at], '}')) {
      const token = tokens[this.at];
      if (token.kind === 'comment') this.at++;
      else if (token.kind === 'block') blocks.push({ label: this.label(), operations: [] });
      else if (!this.isName(this.at + this.resultsAt(this.at))) this.skipLine();
      else {
        if (blocks.length === 0) blocks.push({ label: [], operations: [] });
        blocks[blocks.length - 1].operations.push(this.operation(context));
      }
    }
    return blocks;
  }

  /** Skips a region that is too deep, up to its closing brace. */
  private skipRegion(): void {
    const { tokens } = this;
    const what = `regions are nested more than ${DEEPEST_REGION} deep`;
    this.omissions.pastLimit('too-deep', what, tokens[this.at - 1].offset);
    for (let depth = 0; this.at < tokens.length; this.at++) {
      depth += Number(isMark(tokens[this.at], '{')) - Number(isMark(tokens[this.at], '}'));
      if (depth < 0) return;
    }
  }

  private skipLine(): void {
    const start = this.at;
    this.at = this.endOfLine(start);
    const line = this.tokens
      .slice(start, this.at)
      .reduce((text, token) => text + token.space + token.text, '')
      .trim();
    if (isElision(line)) this.omissions.elided();
    else this.omissions.unreadable(line);
  }

  private endOfLine(start: number): number {
    let end = start + 1;
    while (end < this.tokens.length && !this.tokens[end].isFirst) end++;
    return end;
  }

  /** `^bb1(%0: i32):  // pred: ^bb0` */
  private label(): Token[] {
    const { tokens } = this;
    const start = this.at++;
    const open: string[] = [];
    if (isMark(tokens[this.at], '('))
      do this.nest(open, tokens[this.at++]);
      while (open.length > 0 && this.at < tokens.length);
    if (isMark(tokens[this.at], ':')) this.at++;
    else this.omissions.unreadable(tokens[start].text);
    if (tokens[this.at]?.kind === 'comment') this.at++;
    return tokens.slice(start, this.at);
  }

  private operation(context: RegionContext): Operation {
    const { tokens } = this;
    const { depth } = context;
    const nameAt = this.resultsAt(this.at);
    const name = tokens[this.at + nameAt];
    for (let at = this.at + 1; at < this.at + nameAt; at++) {
      if (isMark(tokens[at], ':') && Number(tokens[at + 1].text) > MOST_RESULTS)
        this.omissions.pastLimit('too-large', `an operation has more than ${MOST_RESULTS} results`, name.offset);
    }
    const words = name.text.replaceAll('"', '').split('.');
    const dialect = words.length > 1 ? words[0] : name.text === 'module' ? 'builtin' : context.dialect;
    // A name in quotes, or with a second dot, keeps its dialect everywhere.
    if (name.kind === 'word' && words.length <= 2 && dialect === context.dialect)
      context.omitsDialect ??= words.length === 1;
    let lineStart = this.at;
    while (!tokens[lineStart].isFirst && lineStart > 0) lineStart--;
    let piece = tokens.slice(this.at, this.at + nameAt + 1);
    const operation: Operation = { indent: tokens[lineStart].space.length, pieces: [piece], nameAt, regions: [] };
    const open: string[] = [];
    for (this.at += piece.length; this.at < tokens.length; ) {
      const token = tokens[this.at];
      // A `<` that was a comparison never closes.
      if (open.every((closer) => closer === '>') && this.ends(operation, piece, context, open.length > 0))
        return operation;
      const opensRegion = isMark(token, '{') && !open.some((closer) => closer !== ')') && this.opensRegion(depth, name);
      piece.push(token);
      this.at++;
      if (!opensRegion) {
        this.nest(open, token);
        continue;
      }
      operation.regions.push(this.region(contextOf(depth + 1, dialect)));
      piece = tokens.slice(this.at, ++this.at);
      operation.pieces.push(piece);
      if (piece.length === 0) open.push('}');
    }
    if (open.length > 0)
      this.omissions.unreadable(`${operation.pieces[0][nameAt].text}, which lacks a "${open.at(-1)}"`);
    return operation;
  }

  /** Updates `open`, the stack of closing brackets that are expected. */
  private nest(open: string[], { kind, text, space }: Token): void {
    if (kind !== 'mark') return;
    if (text in CLOSERS) {
      if (text !== '<' || space === '' || isMark(this.tokens[this.at], '{')) open.push(CLOSERS[text]);
    } else if (text === '>') {
      if (open.at(-1) === '>') open.pop();
    } else if (open.includes(text)) {
      open.length = open.lastIndexOf(text);
    }
  }

  /** Whether the next token is no longer the operation's. Inside angle brackets, only the surest signs count. */
  private ends({ indent }: Operation, piece: readonly Token[], context: RegionContext, isInAngles: boolean): boolean {
    const { tokens, at } = this;
    const token = tokens[at];
    if (isMark(token, '}')) return true;
    if (!token.isFirst) return false;
    const last = piece[piece.length - 1];
    if (last.kind === 'mark' && UNFINISHED.test(last.text)) return false;
    if (token.kind === 'block' || this.resultsAt(at) > 0) return true;
    if (isInAngles) return false;
    if (token.kind === 'mark') return token.text === '.' || token.text === '…';
    if (!this.isName(at)) return false;
    if (token.kind === 'string' || token.text.includes('.')) return true;
    // A bare word is an operation of the default dialect, such as `return`, or a keyword, such as `case` or `outs`.
    const next = tokens[at + 1];
    if (token.text === 'return' || token.text === 'module' || next?.kind === 'symbol') return true;
    if (token.space.length > indent || (isMark(next, '(') && next.space === '' && !context.omitsDialect)) return false;
    const line = tokens.slice(at, this.endOfLine(at));
    const hasBrace = [line.at(-1), line.find((each) => each.kind === 'value' || isMark(each, '{'))].some((each) =>
      isMark(each, '{'),
    );
    // `if %c {` and `do {` are operations, and `default {` and `cond {` further regions of the one above.
    return !hasBrace || (!CLAUSE.test(token.text) && (context.omitsDialect !== false || next.kind === 'value'));
  }

  /** Whether the current `{` opens a region, and not an attribute dictionary or the like. */
  private opensRegion(depth: number, parent: Token): boolean {
    const { tokens, at } = this;
    const first = at + (tokens[at + 1]?.kind === 'comment' ? 2 : 1);
    const [token, next] = [tokens[first], tokens[first + 1]];
    if (!token || token.kind === 'block' || this.resultsAt(first) > 0) return true;
    if (tokens[at - 1].text === 'attributes') return false;
    // MLIR breaks the line in an empty region, but a hand-written file may not.
    if (isMark(token, '}'))
      return (
        token.isFirst || token.space !== '' || ((depth === 0 || hasPlainParameters(parent.text)) && !isMark(next, '{'))
      );
    // IREE's `slices({ [0, 1] = %size })` has a line for each entry. Other marks say that lines were left out.
    if (token.kind === 'mark') return token.isFirst && !(token.text === '[' && /^\d/.test(next?.text ?? ''));
    if (!this.isName(first) || isMark(next, '=') || isMark(next, ',')) return false;
    // `default: ^bb1` begins a table of successors.
    if (isMark(next, ':') && next.space === '') return false;
    if (!token.isFirst && this.isFollowedByType()) return false;
    if (/^(?:.*\.\w*)?(?:yield|terminator|return)$/.test(token.text)) return true;
    // Any other name alone, as in `{ arith.addf }`, is a short form or an attribute.
    return token.isFirst || token.kind === 'string' || next?.kind === 'value' || next?.kind === 'symbol';
  }

  /**
   * Whether the current `{` closes on its line, before the operation's type. What `vector.mask %m { ... } : type` holds
   * is printed with no results, so it is kept as a part of that line.
   */
  private isFollowedByType(): boolean {
    const { tokens } = this;
    let depth = 0;
    for (let at = this.at; at < tokens.length && (at === this.at || !tokens[at].isFirst); at++) {
      depth += Number(isMark(tokens[at], '{')) - Number(isMark(tokens[at], '}'));
      if (depth === 0 && !isMark(tokens[at + 1], '{')) return isMark(tokens[at + 1], ':');
    }
    return false;
  }

  private isName(at: number): boolean {
    const token = this.tokens[at];
    if (token?.kind === 'string') return isMark(this.tokens[at + 1], '(');
    return token?.kind === 'word' && /^[A-Za-z_]/.test(token.text);
  }

  /** How many tokens a list of results such as `%a, %b:2 =` takes at a place; 0 if there is none. */
  private resultsAt(start: number): number {
    const { tokens } = this;
    for (let at = start; tokens[at]?.kind === 'value'; at++) {
      at += isMark(tokens[at + 1], ':') && /^\d+$/.test(tokens[at + 2]?.text ?? '') ? 3 : 1;
      if (isMark(tokens[at], '=')) return this.isName(at + 1) ? at + 1 - start : 0;
      if (!isMark(tokens[at], ',')) break;
    }
    return 0;
  }
}
