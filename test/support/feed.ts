import { PassThrough } from 'node:stream';
import { Trace } from '../../source/trace/trace.js';

/** Scans until `length` bytes have been read and the input has stalled. */
export async function scanToStall(trace: Trace, length: number) {
  while (!(trace.isStalled && trace.bytesRead === length)) {
    if (!(await trace.scanMore())) throw new Error('the input ended before it stalled');
  }
}

/** A trace on a pipe that the test writes to. */
export class Feed {
  private length = 0;

  private constructor(
    private readonly pipe: PassThrough,
    readonly trace: Trace,
  ) {}

  static async begin() {
    const pipe = new PassThrough();
    return new Feed(pipe, await Trace.begin(pipe, { stallMilliseconds: 0 }));
  }

  /** Writes, and scans until the pipe has stalled. */
  async write(text: string | Buffer) {
    this.length += Buffer.byteLength(text);
    this.pipe.write(text);
    await scanToStall(this.trace, this.length);
    return this.trace;
  }

  async end(text: string | Buffer) {
    this.pipe.end(text);
    while (await this.trace.scanMore());
    return this.trace;
  }
}
