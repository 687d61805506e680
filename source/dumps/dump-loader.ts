import { Scratch, type Store } from '../input/store.js';
import type { Editor } from '../ir/editor.js';
import type { PassInfo } from '../ir/pass.js';
import type { Problems } from '../ir/problems.js';
import type { Snapshot } from '../match/snapshot.js';
import { type Dump, NO_TEXT, type Passage, piecesOf, type Range } from './dump-list.js';
import type { Complain, Parser } from './parser.js';

export interface Loaded {
  readonly text: string;
  readonly snapshot: Snapshot;
  /** Whether the dump came with the definitions that its lines refer to. */
  readonly hasDefinitions: boolean;
}

/** Reads ranges of the input, and tells which are the same as the one before. */
class RangeReader {
  /** One buffer holds `last`, and the next range is read into the other. */
  private readonly buffers = [new Scratch(), new Scratch()];
  private last: Buffer | undefined;
  text = '';

  constructor(private readonly store: Store) {}

  /** False if the bytes equal those of the previous call. */
  read(passage: Passage): boolean {
    const bytes = passage.holes
      ? Buffer.concat(
          piecesOf(passage).map(({ start, end }) => Buffer.from(this.store.read(start, end, this.buffers[0]))),
        )
      : this.store.read(passage.start, passage.end, this.buffers[0]);
    if (this.last?.equals(bytes)) return false;
    this.last = bytes;
    this.buffers.reverse();
    // Parsers use NUL as a marker of their own.
    this.text = bytes.includes(0) ? bytes.toString().replaceAll('\0', '\\00') : bytes.toString();
    return true;
  }
}

/** Parses the dumps of one function. Most equal the dump before, and get the same object without being parsed. */
export class DumpLoader {
  /** Roughly how many bytes of text the snapshots hold on to. */
  retained = 0;
  private readonly functions: RangeReader;
  private readonly definitions: RangeReader;
  private last: Loaded | undefined;
  private rules: string | undefined;
  private complaints: Parameters<Complain>[] = [];

  constructor(
    private readonly store: Store,
    readonly parser: Parser,
    private readonly editor: Editor,
    private readonly problems: Problems,
  ) {
    this.functions = new RangeReader(store);
    this.definitions = new RangeReader(store);
  }

  load(dump: Dump): Loaded {
    const loaded = this.peek(dump);
    for (const [code, message, at] of this.complaints.splice(0)) {
      // Only the first problem of a kind keeps its place, and a line is slow to find.
      const line = at === undefined || this.problems.has(code) ? dump.line : this.lineAt(dump, loaded.text, at);
      this.problems.add(code, message, { line, step: this.editor.step });
    }
    return loaded;
  }

  /** The line of the input that a place in a dump's text is on. */
  private lineAt(dump: Dump, text: string, at: number): number {
    let offset = dump.start + Buffer.byteLength(text.slice(0, at));
    for (const { start, end } of dump.holes ?? []) if (start <= offset) offset += end - start;
    return this.store.locate(offset).line;
  }

  /** As `load`, but what is wrong with the dump is not reported yet. */
  peek(dump: Dump): Loaded {
    const areNew =
      this.parser.readDefinitions?.(dump.definitions) ?? this.definitions.read(dump.definitions ?? NO_TEXT);
    const isNew = this.functions.read(dump) || areNew;
    const rules = this.parser.rulesAt?.(dump.start);
    if (this.last && !isNew && rules === this.rules) return this.last;
    this.rules = rules;
    const { text } = this.functions;
    const complaints: Parameters<Complain>[] = [];
    const definitions = dump.definitions && this.definitions.text;
    const snapshot = this.parser.parse(text, (...complaint) => complaints.push(complaint), dump.start, definitions);
    this.complaints = complaints;
    this.retained += 2 * text.length;
    this.last = { text, snapshot, hasDefinitions: definitions !== undefined };
    return this.last;
  }

  /** Even a directory is read as one text, so its line numbers serve as sequence numbers. */
  placeOf({ line }: Dump): Pick<PassInfo, 'sequence' | 'file' | 'line'> {
    return { sequence: line, ...this.store.files.placeOf(line) };
  }

  /** The lines of a dump, as printed. */
  lines({ start, end }: Range): string[] {
    return this.store
      .text(start, end)
      .replace(/^\n+|\s+$/g, '')
      .split('\n');
  }
}
