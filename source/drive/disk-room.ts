/** Watches the temporary directory's disk while a compiler writes to it. */
import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { InputError } from '../ir/problems.js';

/** A log grows by up to 200 MB a second, so by about 5 MB between two looks. */
export const ROOM_CHECK_MILLISECONDS = 25;
/** The compile is stopped while there is still room for this many more of the largest steps so far: a look may come late. */
const STEPS_IN_RESERVE = 4;

/** Infinity for a file system that has no size. */
export function freeBytes(): number {
  const { blocks, bfree, bavail, bsize } = statfsSync(tmpdir());
  return blocks > 0 ? bsize * (process.getuid?.() === 0 ? bfree : bavail) : Infinity;
}

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`;

export class DiskRoom {
  private readonly atStart: number;
  private last: number;
  private largestStep = 0;

  constructor(private readonly free: () => number = freeBytes) {
    this.atStart = this.last = free();
  }

  /** Throws if the disk is about to be full. Other programs need it too, and a compiler that finds it full goes on in silence. */
  check(): void {
    const now = this.free();
    this.largestStep = Math.max(this.largestStep, this.last - now || 0);
    this.last = now;
    if (now > STEPS_IN_RESERVE * this.largestStep) return;
    throw new InputError(
      `${tmpdir()} is running out of space: it had ${megabytes(this.atStart)} free, and a log can take hundreds, so the compile was stopped before the disk was full; set TMPDIR to a larger disk, or log less with --only`,
    );
  }
}
