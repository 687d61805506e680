/** irstep's side of `log-buffer.c`: the buffer of one run of a compiler. */
import { spawn, spawnSync } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { InputSpec } from '../input/input.js';
import type { Command } from './build.js';
import { preloading } from './log-buffer-build.js';
import type { LogFile } from './log-file.js';
import { type Context, newSparseFile } from './tools/files.js';

/** As in `log-buffer.c`: the length of the file, and the offsets of `start` and `was_used`. */
const [FILE_SIZE, START, WAS_USED] = [64 << 20, 16, 24];
/** The part that is always used is written beforehand: a compiler that met a full disk there would die of SIGBUS. */
const RESERVED_BYTES = 260 << 10;
/** What has waited this long in the buffer is written out, so that the screen keeps up and shows a pass that hangs. */
const STALE_MILLISECONDS = 50;
/** Writing out takes a millisecond, unless a compiler that was suspended has the lock. */
const FLUSH_MILLISECONDS = 5000;

const buffers = new Map<number, LogBuffer>();

/** How many bytes of a log are final. Those after them may still be moved, to make room for buffered ones. */
function settledSize(log: number): number {
  const { size } = fstatSync(log);
  return Math.min(size, buffers.get(log)?.field(START) || size);
}

/** A log as an input that is read while it is written, and to its end once `until` has settled. */
export const growing = ({ descriptor }: LogFile, until: Promise<unknown>): InputSpec => ({
  descriptor,
  until,
  settledSize: () => settledSize(descriptor),
});

export class LogBuffer {
  /** To be added to the compiler's environment. */
  readonly env: Command['env'];
  private readonly path: string;
  private readonly descriptor: number;
  private readonly timer: NodeJS.Timeout;
  private lastStart = 0;
  private isFlushing = false;

  constructor(
    private readonly built: { readonly library: string; readonly program: string },
    command: Command,
    private readonly log: number,
    context: Context,
  ) {
    const { dev, ino } = fstatSync(log, { bigint: true });
    const head = Buffer.alloc(RESERVED_BYTES);
    head.set(new Uint8Array(BigUint64Array.of(dev, ino).buffer));
    this.path = newSparseFile(context, 'buffer', head, FILE_SIZE);
    this.descriptor = openSync(this.path, 'r');
    this.env = { ...preloading(built.library, command), IRSTEP_LOG_BUFFER: this.path };
    this.timer = setInterval(() => this.flushIfStale(), STALE_MILLISECONDS);
    buffers.set(log, this);
  }

  /** False for a compiler that is linked statically, or has written little. */
  get isUsed(): boolean {
    return this.field(WAS_USED) !== 0;
  }

  field(offset: number): number {
    const value = new BigInt64Array(1);
    readSync(this.descriptor, value, 0, value.byteLength, offset);
    return Number(value[0]);
  }

  /** Writes out what a compiler that has ended left. */
  close(): void {
    if (buffers.get(this.log) !== this) return;
    clearInterval(this.timer);
    if (this.field(START) !== 0)
      spawnSync(this.built.program, { ...this.flushing, timeout: FLUSH_MILLISECONDS, killSignal: 'SIGKILL' });
    buffers.delete(this.log);
    closeSync(this.descriptor);
  }

  /** In a process group of its own, where `Ctrl+C` does not reach it. */
  private get flushing(): { env: Record<string, string>; stdio: ['ignore', 'ignore', number]; detached: true } {
    return { env: { IRSTEP_LOG_BUFFER: this.path }, stdio: ['ignore', 'ignore', this.log], detached: true };
  }

  private flushIfStale(): void {
    const start = this.field(START);
    const isStale = start !== 0 && start === this.lastStart;
    this.lastStart = start;
    if (!isStale || this.isFlushing) return;
    this.isFlushing = true;
    const done = (): void => {
      this.isFlushing = false;
    };
    spawn(this.built.program, this.flushing).on('error', done).on('exit', done);
  }
}
