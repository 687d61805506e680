import type { Store } from '../../../input/store.js';
import { beginOp, emptyOutline, headerPart, type Op, type OpHeader, type Outline } from './outline.js';

const [SPACE, OPEN, CLOSE] = [' ', '{', '}'].map((character) => character.charCodeAt(0));

interface Region {
  readonly indent: number;
  /** Undefined inside a function, and for an operation that cannot define a symbol. */
  readonly op: Op | undefined;
  /** The text before the region, in case the symbol's name is printed after it. */
  readonly text: string;
  readonly outer: Region | undefined;
  /** 1 for the outermost. */
  readonly depth: number;
}

/**
 * Outlines one operation as MLIR prints it, a line at a time: a region opens at the end of a line, and closes at the
 * start of one with the same indentation. Braces are not counted, so it recovers where someone has left lines out.
 */
export class PrintedOutline {
  readonly outline: Outline = emptyOutline();
  /** The innermost open region. */
  private region: Region | undefined;
  /** The first line of the latest operation outside functions. */
  private statement: { start: number; indent: number } | undefined;
  /** Set once the outermost region has closed. */
  isClosed = false;

  constructor(
    private readonly store: Store,
    private readonly headerOf: (text: string) => OpHeader | undefined,
  ) {}

  get isInRegion(): boolean {
    return this.region !== undefined;
  }

  /** Inside a function that is known to have a body: lines that are indented by more than this can be skipped. */
  get bodyIndent(): number | undefined {
    const { region } = this;
    return region && (!region.op || (region.op.header.isCallable && region.op.hasBody)) ? region.indent : undefined;
  }

  get hasBegun(): boolean {
    return this.outline.body.start >= 0;
  }

  get isWhole(): boolean {
    return this.hasBegun && !this.isInRegion;
  }

  /** Reads the line from `start` to `end` in `text`, which begins at the offset `base`. */
  read(text: string, base: number, start: number, end: number): void {
    let first = start;
    while (text.charCodeAt(first) === SPACE) first++;
    if (first === end) return;
    let last = end - 1;
    while (text.charCodeAt(last) === SPACE) last--;
    const opens = text.charCodeAt(last) === OPEN;
    const indent = first - start;
    const { region } = this;
    if (text.charCodeAt(first) === CLOSE) this.close(indent, opens, text.slice(first, end), base + end + 1);
    else if (region && (!region.op || region.op.header.isCallable)) {
      if (region.op) region.op.hasBody = true;
      if (opens) this.region = { indent, op: undefined, text: '', outer: region, depth: region.depth + 1 };
    } else this.readStatement(text.slice(start, end), base + start, indent, opens);
  }

  private readStatement(line: string, start: number, indent: number, opens: boolean): void {
    const { region, outline } = this;
    if (region?.op) region.op.hasBody = true;
    if (!this.hasBegun) outline.body.start = start;
    outline.body.end = start + line.length + 1;
    const goesOn = this.statement && (indent > this.statement.indent || ')]'.includes(line[indent]));
    const statement = goesOn && this.statement ? this.statement : { start, indent };
    // A block's label stands to the left of its operations.
    this.statement = opens || line[indent] === '^' ? undefined : statement;
    if (!opens) return;
    const text = statement.start === start ? line : this.store.text(statement.start, start + line.length, 'latin1');
    const header = this.headerOf(headerPart(text.slice(statement.indent)));
    const depth = region?.depth ?? 0;
    const op = beginOp(outline, header, statement.start, depth);
    if (op) (region?.op?.children ?? outline.ops).push(op);
    this.region = { indent: statement.indent, op, text, outer: region, depth: depth + 1 };
  }

  private close(indent: number, reopens: boolean, line: string, end: number): void {
    while (this.region && this.region.indent > indent) this.region = this.region.outer;
    const { region } = this;
    this.statement = undefined;
    if (region?.indent === indent && !reopens) {
      const { op } = region;
      if (op) op.end = end;
      if (op?.header.isGeneric && op.header.symbol === undefined)
        op.header = this.headerOf(region.text + line) ?? op.header;
      this.region = region.outer;
    }
    this.outline.body.end = end;
    this.isClosed = !this.region;
  }
}
