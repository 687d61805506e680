import type { ScanContext, Scanner } from '../../dumps/format.js';
import { type BracketListener, BracketScanner } from '../../input/json/bracket-scanner.js';
import { asText, type Fields, quoted } from '../../input/json/fields.js';
import { LIMITS, megabytes, StopReading } from '../../input/limits.js';
import { excerpt } from '../../ir/problems.js';
import { ObjectReader } from './object-reader.js';
import { StreamFunction } from './stream-function.js';

const EVENTS_KEY = /[{,]\s*"events"\s*:\s*$/;

/**
 * Finds the functions of a Furnace trace. An *item* is a top-level object, or an object in a top-level list. An item
 * with a list of `events` is a function, and only the bounds of its events are recorded. Any other item is parsed: it
 * is a *lone event*, as in JSON Lines, or an entry of the object dialect.
 */
export class FurnaceScanner implements Scanner, BracketListener {
  depthOfInterest = 2;
  private readonly brackets: BracketScanner;
  private itemDepth = 0;
  /** Where the open item begins, or where it goes on after its events. */
  private itemStart: number | undefined;
  /** The item's text up to its events. */
  private head = '';
  private current: StreamFunction | undefined;
  private inEvents = false;
  /** The function that lone events belong to. */
  private loose: StreamFunction | undefined;
  private objects: ObjectReader | undefined;
  /** The end of the last whole event or item. */
  private settled: number;
  private chunk: Buffer = Buffer.alloc(0);

  constructor(private readonly context: ScanContext) {
    this.brackets = new BracketScanner(context.store, context.start, this);
    this.settled = context.start;
  }

  push(chunk: Buffer): void {
    this.chunk = chunk;
    try {
      this.brackets.push(chunk);
    } finally {
      this.current?.seal();
      this.loose?.seal();
    }
    if (this.brackets.depth > 0 && this.brackets.offset - this.settled > LIMITS.line) {
      const message = `one event is longer than the limit of ${megabytes(LIMITS.line)}`;
      throw new StopReading('too-long', message, this.context.store.locate(this.settled));
    }
  }

  end(stopped: boolean): void {
    const { catalog, store } = this.context;
    const { current } = this;
    this.objects?.end(this.brackets.depth === 0);
    if (current?.bytes === 0) catalog.functions.pop();
    if (stopped || this.brackets.depth === 0) return;
    const last = current ?? this.loose;
    const inside = last?.bytes ? `, after event ${last.countEvents()} of ${excerpt(last.name, 200)}` : '';
    const entries = this.objects ? `, after entry ${this.objects.entries}` : '';
    throw new StopReading('cut-off', `the JSON is cut off here${inside}${entries}`, store.locate(this.brackets.offset));
  }

  open(isObject: boolean, depth: number, offset: number): void {
    if (depth === 0) {
      this.itemDepth = isObject ? 0 : 1;
      this.depthOfInterest = this.itemDepth + 1;
    }
    if (depth === this.itemDepth) {
      if (isObject) this.itemStart = offset;
      else this.warn('unknown-entry', 'expected a function or an event, found a list', offset);
    } else if (depth === this.itemDepth + 1 && !isObject && !this.current && this.itemStart !== undefined) {
      if (EVENTS_KEY.test(this.text(Math.max(this.itemStart, offset - 256), offset))) this.beginEvents(offset);
    }
  }

  close(depth: number, offset: number): void {
    if (this.inEvents) {
      this.settled = offset + 1;
      if (depth > this.itemDepth + 1) {
        this.current?.extendTo(offset + 1);
      } else {
        this.current?.endList(offset);
        this.inEvents = false;
        this.itemStart = offset;
        this.depthOfInterest = depth;
      }
    } else if (depth === this.itemDepth && this.itemStart !== undefined) {
      this.endItem(this.itemStart, offset + 1);
    }
  }

  private beginEvents(offset: number): void {
    this.head = this.text(this.itemStart as number, offset + 1);
    this.current = this.addFunction();
    this.current.describe(JSON.parse(`${this.head}]}`));
    this.current.beginList(offset + 1);
    this.inEvents = true;
    this.depthOfInterest++;
  }

  private endItem(start: number, end: number): void {
    const item: Fields = JSON.parse(this.head + this.text(start, end));
    const { current } = this;
    this.current = undefined;
    this.itemStart = undefined;
    this.head = '';
    this.settled = end;
    if (current) {
      current.describe(item);
      current.closed = true;
      if (asText(item.name) === undefined) this.warn('missing-field', `a function has no "name"`, start);
    } else if ('event' in item) {
      this.loose ??= this.addFunction();
      this.loose.addLoneEvent(start, end);
    } else if ('kind' in item) {
      this.objects ??= new ObjectReader(this.context.catalog);
      this.objects.read(item);
    } else if (asText(item.name) !== undefined && !('events' in item) && this.itemDepth === 0) {
      this.loose?.seal();
      this.loose = this.addFunction();
      this.loose.describe(item);
    } else if (this.loose) {
      this.loose.addLoneEvent(start, end);
    } else {
      this.warn('unknown-entry', `expected a function with a list of "events", found ${quoted(item)}`, start);
    }
  }

  private addFunction(): StreamFunction {
    const { functions } = this.context.catalog;
    const source = new StreamFunction(this.context.store, `(function ${functions.length + 1})`);
    functions.push(source);
    return source;
  }

  private text(start: number, end: number): string {
    const base = this.brackets.offset;
    return start >= base ? this.chunk.toString('utf8', start - base, end - base) : this.context.store.text(start, end);
  }

  private warn(code: string, message: string, offset: number): void {
    const { catalog, store } = this.context;
    catalog.problems.add(code, message, catalog.problems.has(code) ? {} : store.locate(offset));
  }
}
