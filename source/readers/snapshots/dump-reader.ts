import type { Editor } from '../../ir/editor.js';
import type { PassInfo } from '../../ir/pass.js';
import type { Problems } from '../../ir/problems.js';
import type { FunctionReader } from '../../ir/source.js';
import { Scratch } from '../input/scratch.js';
import type { Store } from '../input/store.js';
import { type Dump, type DumpList, Sighting } from './dump-list.js';
import type { Snapshot } from './snapshot.js';
import { type Written, writeSnapshot } from './transition.js';

export type Complain = (code: string, message: string) => void;

export interface Parser {
  /** Reads the text of one whole function. It never gives up: a line that it cannot place is left out, with a complaint. */
  parse(text: string, complain: Complain, offset: number): Snapshot;
  /** What to do about passes that print only a part of the function. */
  readonly adviceOnPartial?: string;
}

/** Reads the dumps of one function in turn, and decides which pass each change may be laid at the door of. */
export class DumpReader implements FunctionReader {
  retained = 0;
  private next = 0;
  private isPastFirst = false;
  private written: Written | undefined;
  /** One holds `lastBytes`, and the next dump is read into the other. */
  private readonly buffers = [new Scratch(), new Scratch()];
  private lastBytes: Buffer | undefined;
  /** The partial passes since the last whole dump. */
  private unseen: string[] = [];

  constructor(
    private readonly dumps: DumpList,
    private readonly store: Store,
    private readonly parser: Parser,
    private readonly editor: Editor,
    private readonly problems: Problems,
  ) {}

  get progress(): number {
    return this.next / Math.max(1, this.dumps.length);
  }

  advance(): boolean {
    const dump = this.dumps.at(this.next);
    if (!dump) return false;
    if (!this.written) this.writeFirst();
    this.next++;
    const pass = { name: dump.pass, line: dump.line };
    if (dump.sighting === Sighting.After || dump.sighting === Sighting.Followed) this.readAfter(dump);
    else if (dump.sighting === Sighting.State) this.readState(dump);
    else if (dump.sighting === Sighting.Unchanged) this.editor.beginPass(pass);
    else if (dump.sighting === Sighting.Partial) this.readPartial(dump);
    else this.readCrash(dump);
    return true;
  }

  /** Some compilers print the function as the crash left it. */
  private readCrash(dump: Dump): void {
    const partial = dump.end === dump.start;
    const remark = 'the compiler crashed in this pass';
    this.editor.beginPass({ name: dump.pass, line: dump.line, partial, crashed: true, remark });
    if (!partial) this.write(this.parse(dump));
  }

  /** Builds the function before any pass, even one that came before its first whole dump: none of them made it. */
  private writeFirst(): void {
    for (let at = this.next, dump = this.dumps.at(at); dump && !this.written; dump = this.dumps.at(++at)) {
      if (dump.sighting !== Sighting.Partial && dump.end > dump.start) this.write(this.parse(dump));
    }
  }

  private readAfter(dump: Dump): void {
    const snapshot = this.parse(dump);
    const followed = dump.sighting === Sighting.Followed && {
      remark: 'its result is read from the dump before the next printed pass',
    };
    const pass = { name: dump.pass, line: dump.line, ...followed };
    if (this.isPastFirst) {
      this.editor.beginPass({ ...pass, ...this.takeUnseen() });
      this.write(snapshot);
    } else {
      this.isPastFirst = true;
      this.unseen = [];
      this.editor.beginPass({
        ...pass,
        first: true,
        remark: 'this is the first dump, so what the pass changed is not in the log',
      });
    }
  }

  private readPartial(dump: Dump): void {
    const fragment = (): string[] => this.store.text(dump.start, dump.end).trim().split('\n');
    const pass: PassInfo = {
      name: dump.pass,
      line: dump.line,
      partial: true,
      ...(dump.end > dump.start && { fragment }),
    };
    let ahead = this.next;
    while (this.dumps.at(ahead)?.sighting === Sighting.Unchanged) ahead++;
    const following = this.dumps.at(ahead);
    if (following?.sighting === Sighting.State && this.isPastFirst) {
      // A dump before a later pass, with no change in between, shows what this one left.
      this.editor.beginPass({ ...pass, partial: pass.fragment !== undefined, ...this.takeUnseen() });
      this.write(this.parse(following));
    } else {
      this.editor.beginPass(pass);
      this.unseen.push(dump.pass);
    }
  }

  private readState(dump: Dump): void {
    const snapshot = this.parse(dump);
    if (snapshot && this.written && !this.repeats(snapshot, this.written.side.snapshot)) {
      const remark = 'made by passes that the log does not print';
      this.editor.beginPass({ name: '(between dumps)', line: dump.line, unnamed: true, remark, ...this.takeUnseen() });
    }
    this.isPastFirst = true;
    this.unseen = [];
    this.write(snapshot);
  }

  private repeats(a: Snapshot, b: Snapshot): boolean {
    const same = (x: Snapshot['signature']['body'] | Snapshot['nodes'][number], y: typeof x): boolean =>
      x.shape?.key === y.shape?.key && x.references.every(({ index }, at) => y.references[at]?.index === index);
    return (
      a.nodes.length === b.nodes.length &&
      same(a.signature.body, b.signature.body) &&
      a.nodes.every((node, at) => same(node, b.nodes[at]))
    );
  }

  private takeUnseen(): Pick<PassInfo, 'covers' | 'remark'> {
    const covers = this.unseen;
    this.unseen = [];
    return covers.length > 0 ? { covers, remark: this.parser.adviceOnPartial } : {};
  }

  /** Undefined if the dump says what the last one did, as most do. */
  private parse(dump: Dump): Snapshot | undefined {
    const bytes = this.store.read(dump.start, dump.end, this.buffers[0]);
    if (this.lastBytes?.equals(bytes)) return undefined;
    this.lastBytes = bytes;
    this.buffers.reverse();
    // Parsers use NUL as a marker of their own.
    const text = bytes.includes(0) ? bytes.toString().replaceAll('\0', '\\00') : bytes.toString();
    this.retained += 2 * text.length;
    const place = { line: dump.line, step: this.editor.step };
    return this.parser.parse(text, (code, message) => this.problems.add(code, message, place), dump.start);
  }

  private write(snapshot: Snapshot | undefined): void {
    if (snapshot) this.written = writeSnapshot(this.editor, this.written, snapshot);
  }
}
