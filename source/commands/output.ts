import { writeSync } from 'node:fs';
import { InputError } from '../ir/problems.js';
import { type Line, type Look, paint, span, type Tone } from '../text/span.js';
import { safeJson, visible } from '../text/visible.js';

const FLUSH_AT = 64 * 1024;

/** Thrown when nobody reads the output any more, as after `| head`. */
export class ClosedPipe extends Error {}

/** Writes straight to a descriptor. `process.stdout` would hold a slow reader's backlog in memory, and is slow to load. */
export function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET' || code === 'EIO') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw new InputError(`cannot write the output: ${code}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export interface Channel extends Look {
  write(text: string): void;
  readonly isTerminal: boolean;
}

const render = (line: Line, { color, ascii }: Look): string => {
  let text = '';
  for (const each of line) text += color ? paint(visible(each.text, ascii), each, true) : visible(each.text, ascii);
  return text.trimEnd();
};

/** Results go to one channel; warnings, errors and progress to the other. All text is made safe on its way out. */
export class Output {
  /** Whether a closed pipe ends the command, by `ClosedPipe`. If not, it runs on, and its results are dropped. */
  stopsWhenClosed = true;
  private readonly closed = new Set<Channel>();
  private pending = '';
  private showsProgress = false;
  private prefaceText: string | undefined;

  constructor(
    readonly results: Channel,
    private readonly remarks: Channel,
  ) {}

  line(line: Line): void {
    this.raw(`${render(line, this.results)}\n`);
  }

  lines(lines: Iterable<Line>): void {
    for (const line of lines) this.line(line);
  }

  json(value: unknown): void {
    this.raw(`${safeJson(value, this.results.ascii)}\n`);
  }

  /** A JSON list that is never all in memory. */
  jsonList(items: Iterable<unknown>): void {
    let separator = '[';
    for (const item of items) {
      this.raw(separator + safeJson(item, this.results.ascii));
      separator = ',';
    }
    this.raw(separator === '[' ? '[]\n' : ']\n');
  }

  /** Text that is already safe. */
  raw(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_AT) this.flush();
  }

  /** A remark that comes before the results, if there are any: an error stands alone. */
  preface(text: string): void {
    this.prefaceText = text;
  }

  flush(): void {
    const { pending, prefaceText } = this;
    this.pending = '';
    this.progress(undefined);
    if (pending === '') return;
    this.prefaceText = undefined;
    if (prefaceText !== undefined) this.remark(prefaceText);
    this.send(this.results, pending);
    if (this.stopsWhenClosed && this.closed.has(this.results)) throw new ClosedPipe();
  }

  remark(text: string, heading = 'irstep: ', tone: Tone = 'dim'): void {
    this.flush();
    this.send(this.remarks, `${render([span(heading, tone), span(text)], this.remarks)}\n`);
  }

  /** Reports the error that ends the program, and drops any results that have not been written. */
  fail(message: string): void {
    this.pending = '';
    this.remark(message, 'irstep: ', 'fault');
  }

  /** Shows a line that the next output replaces, if a person is watching. */
  progress(text: string | undefined): void {
    if (!this.remarks.isTerminal || (text === undefined && !this.showsProgress)) return;
    this.showsProgress = text !== undefined;
    this.send(this.remarks, `\r\x1b[K${visible(text ?? '', true).slice(0, 70)}`);
  }

  private send(channel: Channel, text: string): void {
    try {
      if (!this.closed.has(channel)) channel.write(text);
    } catch (error) {
      if (!(error instanceof ClosedPipe)) throw error;
      this.closed.add(channel);
    }
  }
}
