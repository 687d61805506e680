import { DiskRoom, ROOM_CHECK_MILLISECONDS } from './disk-room.js';
import type { DumpDirectory } from './dump-directory.js';
import { LogFile, type Stretch } from './log-file.js';

/** One run of a compiler that adds to a log. */
export interface Take {
  /** Returns how the compiler ended, if not well. */
  run(descriptor: number, signal: AbortSignal): Promise<string | undefined>;
  /** Whether a loop pass printed only its loop, in this run's part of the log. */
  hasPartialLoops?(log: Stretch): boolean;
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
