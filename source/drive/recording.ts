import { tmpdir } from 'node:os';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { type FileRange, freeBytes, LogFile } from './log-file.js';
import { filesIn } from './scratch.js';

/** One run of a compiler that adds to a log. */
export interface Take {
  /** Returns how the compiler ended, if not well. */
  run(descriptor: number, signal: AbortSignal): Promise<string | undefined>;
  /** Whether a loop pass printed only its loop, in this run's part of the log. */
  hasPartialLoops?(log: FileRange): boolean;
}

/** A log that compilers are writing, one after the other. */
export class Recording {
  readonly log = new LogFile();
  /** Settles when the log is whole. It is rejected if a program cannot be run, or the disk is full. */
  readonly done: Promise<void>;
  isDone = false;
  /** How the first compiler that failed ended: "exited with status 1". */
  failure: string | undefined;
  hasPartialLoops = false;
  private readonly room = new DiskRoom();
  private readonly stopping = new AbortController();

  constructor(
    takes: readonly Take[] | Promise<readonly Take[]>,
    /** Where the dumps go, if not to the log. */
    readonly directory?: DumpDirectory,
  ) {
    this.done = this.record(takes).finally(() => {
      this.isDone = true;
    });
    // Nobody waits for a recording that was given up.
    this.done.catch(() => {});
  }

  /** How much has been dumped so far. */
  get size(): number {
    return (this.directory ?? this.log).size;
  }

  get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  stop(): void {
    if (!this.isDone) this.stopping.abort();
  }

  private async record(takes: readonly Take[] | Promise<readonly Take[]>): Promise<void> {
    for (const take of await takes) {
      const start = this.log.size;
      const failure = await this.run(take);
      if (this.isStopped) return;
      const part = this.log.from(start);
      this.failure ??= failure;
      this.hasPartialLoops ||= take.hasPartialLoops?.(part) ?? false;
      // A log tells of one crash, at its end.
      if (failure && part.has('Stack dump:')) break;
    }
  }

  private async run(take: Take): Promise<string | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const fills = new Promise<never>((_, reject) => {
      timer = setInterval(() => {
        try {
          this.room.check();
        } catch (error) {
          this.stopping.abort();
          reject(error);
        }
      }, ROOM_CHECK_MILLISECONDS);
    });
    const failure = await Promise.race([take.run(this.log.descriptor, this.stopping.signal), fills]).finally(() =>
      clearInterval(timer),
    );
    this.log.checkRoom();
    return failure;
  }
}

/** A log grows by up to 200 MB a second, so by about 5 MB between two looks. */
export const ROOM_CHECK_MILLISECONDS = 25;
/** The compile is stopped while there is still room for this many more of the largest steps so far: a look may come late. */
const STEPS_IN_RESERVE = 4;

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

/** There may be thousands of files, so their size is added up no more often than progress is shown. */
const SIZE_MILLISECONDS = 250;

/** A scratch directory that a compiler is writing its dumps to. */
export class DumpDirectory {
  private measured = { at: -Infinity, size: 0 };

  constructor(readonly path: string) {}

  get size(): number {
    if (performance.now() - this.measured.at > SIZE_MILLISECONDS) {
      const files = statOf(this.path) ? filesIn(this.path) : [];
      const size = files.reduce((sum, file) => sum + (statOf(file, this.path)?.size ?? 0), 0);
      this.measured = { at: performance.now(), size };
    }
    return this.measured.size;
  }
}
