import { Cursor } from '../../input/json/cursor.js';
import { asText, type Fields, isFields } from '../../input/json/fields.js';
import { Scratch, type Store } from '../../input/store.js';
import type { Editor } from '../../ir/editor.js';
import type { Problems } from '../../ir/problems.js';
import type { FunctionReader, FunctionSource } from '../../ir/source.js';
import { LLVM_LIKE } from '../llvm/syntax.js';
import { parseEntry } from './event-parser.js';
import { EventReader } from './event-reader.js';

/** Bytes parsed at a time: few enough for V8's young generation to collect, and to handle keys in between. */
const BATCH = 48 * 1024;
/** Up to this many bytes, parsing a function to count its passes is too quick to notice. */
const COUNTED_BY_PARSING = 1024 * 1024;

/** Holds the batch that is being read, of whichever function. */
const scratch = new Scratch();

/** A run of whole events. For lone events, which may have anything between them, `cuts` holds each gap's bounds. */
interface Batch {
  readonly start: number;
  end: number;
  readonly cuts?: number[];
}

/** One function of a Furnace stream: where its events lie. */
export class StreamFunction implements FunctionSource {
  readonly inferred = false;
  readonly syntax = LLVM_LIKE;
  present = true;
  closed = false;
  bytes = 0;
  private readonly batches: Batch[] = [];
  private growing: Batch | undefined;

  constructor(
    private readonly store: Store,
    public name: string,
  ) {}

  describe({ name, present }: Fields): void {
    this.name = asText(name) ?? this.name;
    this.present = present !== false && present !== 'false' && present !== 0;
  }

  beginList(start: number): void {
    this.growing = { start, end: start };
  }

  /** An event of the list ends at `end`. */
  extendTo(end: number): void {
    const batch = this.growing as Batch;
    batch.end = end;
    if (end - batch.start >= BATCH) this.seal();
  }

  endList(end: number): void {
    // A number or string after the last object is not an event, but must be reported as an entry of the list.
    const batch = this.growing as Batch;
    if (this.store.text(batch.end, end).trim() !== '') batch.end = end;
    this.seal();
  }

  addLoneEvent(start: number, end: number): void {
    if (!this.growing || this.growing.start === this.growing.end) this.growing = { start, end, cuts: [] };
    else this.growing.cuts?.push(this.growing.end, start);
    this.extendTo(end);
  }

  /** Makes the events so far available to readers. */
  seal(): void {
    const batch = this.growing;
    if (!batch || batch.end === batch.start) return;
    this.batches.push(batch);
    this.bytes += batch.end - batch.start;
    this.beginList(batch.end);
  }

  countEvents(): number {
    let count = 0;
    for (const batch of this.batches) this.each(batch, () => count++);
    return count;
  }

  countPasses(): number {
    let count = 0;
    for (const batch of this.batches) {
      const text = this.store.text(batch.start, batch.end, 'latin1');
      // A text search is quick, and is wrong only for escapes in keys or for events nested in events.
      if (this.bytes <= COUNTED_BY_PARSING || text.includes('\\u00')) {
        this.each(batch, (event) => {
          if (isFields(event) && event.event === 'transform_start') count++;
        });
      } else {
        count += text.match(/"event"\s*:\s*"transform_start"/g)?.length ?? 0;
      }
    }
    return count;
  }

  open(editor: Editor, problems: Problems): FunctionReader {
    const reader = new EventReader(editor, problems);
    const read = (event: unknown): void => reader.read(event);
    const { batches } = this;
    let next = 0;
    return {
      advance: () => {
        if (next === batches.length) return false;
        this.each(batches[next++], read);
        return true;
      },
      finish: () => reader.finish(),
      get progress() {
        return next / Math.max(1, batches.length);
      },
    };
  }

  private each({ start, end, cuts = [] }: Batch, visit: (event: unknown) => void): void {
    const json = new Cursor(this.store.read(start, end, scratch));
    for (let cut = 0; json.next(); cut += 2) {
      visit(parseEntry(json));
      if (cut < cuts.length) json.at = cuts[cut + 1] - start;
    }
  }
}
