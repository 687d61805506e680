import { fstatSync, readSync, statSync } from 'node:fs';
import { InputError } from '../ir/problems.js';
import { CHUNK } from './limits.js';

/** The wait between two looks doubles from the first to the second while the file is quiet, which is then nearly free. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [4, 100];
/** How many of the last bytes are compared to tell that the file was written again: a few lines of a dump. */
const TAIL_BYTES = 1024;

/** Reads a regular file while another process writes it. */
export class GrowingFile {
  private position = 0;
  private tail = Buffer.alloc(0);
  private isComplete = false;
  private isStopped = false;
  private wake = (): void => {};

  /** The file is complete once `until` has settled. With a `path`, it is an error if that comes to name another file. */
  constructor(
    private readonly descriptor: number,
    private readonly path: string | undefined,
    until: Promise<unknown> | undefined,
    private readonly settledSize: () => number = () => Infinity,
  ) {
    const complete = (): void => {
      this.isComplete = true;
      this.wake();
    };
    until?.then(complete, complete);
  }

  /** Each chunk is overwritten by the next. */
  async *chunks(): AsyncGenerator<Buffer> {
    const buffer = Buffer.allocUnsafeSlow(TAIL_BYTES + CHUNK);
    for (let wait = SHORTEST_WAIT; !this.isStopped; ) {
      const chunk = this.read(buffer);
      if (chunk.length > 0) {
        wait = SHORTEST_WAIT;
        yield chunk;
      } else if (this.isComplete) {
        return;
      } else {
        this.refuseIfReplaced();
        await this.sleep(wait);
        wait = Math.min(2 * wait, LONGEST_WAIT);
      }
    }
  }

  stop(): void {
    this.isStopped = true;
    this.wake();
  }

  /** Reads from a little before the new bytes: a file that was emptied may have outgrown its old size since. */
  private read(buffer: Buffer): Buffer {
    const known = this.tail.length;
    const wanted = Math.max(0, Math.min(CHUNK, this.settledSize() - this.position));
    const bytes = buffer.subarray(0, readSync(this.descriptor, buffer, 0, known + wanted, this.position - known));
    if (!bytes.subarray(0, known).equals(this.tail))
      throw new InputError('the file was truncated or written over while it was being followed; open it again');
    this.position += bytes.length - known;
    if (bytes.length > known) this.tail = Buffer.from(bytes.subarray(-TAIL_BYTES));
    return bytes.subarray(known);
  }

  private refuseIfReplaced(): void {
    const named = this.path === undefined ? undefined : statSync(this.path, { throwIfNoEntry: false });
    if (!named) return;
    const { ino, dev } = fstatSync(this.descriptor);
    if (named.ino !== ino || named.dev !== dev)
      throw new InputError('the file was replaced by another while it was being followed; open it again');
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
