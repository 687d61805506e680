import { spawn } from 'node:child_process';
import { fstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from './build.js';
import { LogBuffer } from './log-buffer.js';
import { BufferLibrary } from './log-buffer-build.js';
import { cannotWriteTemporary } from './log-file.js';
import { awaitEnd, signalTo } from './process-groups.js';
import { cannotRun } from './tools/ask.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const;
/** A compile that has run this long and logged this much would have been several times as quick with a buffer. */
const SLOW = { milliseconds: 2000, bytes: 500_000 };

/**
 * - `logged`: a repeatable job. Its temporary files go to the scratch directory, and it is killed outright.
 * - `real`: the user's command. It is asked to stop, so that it removes an output that is half written.
 * - `attached`: the same, but it keeps the terminal and standard input.
 */
export type Role = 'logged' | 'real' | 'attached';

export interface Start {
  readonly role: Role;
  /** The descriptors for standard output, which is dropped without one, and standard error. */
  readonly output?: number;
  readonly errors: number;
  readonly signal?: AbortSignal;
  /** Whether `errors` is a log of LLVM's or MLIR's, which is then buffered where it can be. */
  readonly isLog?: boolean;
}

function newDirectory(): string {
  try {
    return mkdtempSync(join(resolve(tmpdir()), 'irstep-'));
  } catch (error) {
    throw cannotWriteTemporary(error);
  }
}

/** A program that is being killed may still be making a file. */
const remove = (directory: string): void => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });

/** Runs every step, also after one has thrown. */
function runAll([first, ...rest]: readonly (() => void)[]): void {
  try {
    first?.();
  } finally {
    if (rest.length > 0) runAll(rest);
  }
}

/** Runs the programs of one `irstep run`. However irstep ends, they end too, and their scratch directory goes. */
export class Processes {
  readonly scratch: string = newDirectory();
  readonly bufferLibrary = new BufferLibrary(this);
  /** Set once a compile has been slow for want of a buffer: a sentence that says so, and why. */
  whySlow: string | undefined;
  private readonly buffers = new Set<LogBuffer>();
  private readonly closing = new AbortController();
  private readonly cleanUps: (() => void)[] = [];
  /** What `process.kill` takes for each program that is running. */
  private readonly running = new Set<number>();

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.die);
    process.on('exit', this.close);
  }

  /** Aborted by `close`. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** `cleanUp` runs once the programs have ended, and before the scratch directory goes. */
  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** Runs a program with no shell. Returns how it ended, if not well: "exited with status 1". */
  run(command: Command, start: Start): Promise<string | undefined> {
    return start.isLog ? this.runBuffered(command, start) : this.spawn(command, start);
  }

  private async runBuffered(command: Command, start: Start): Promise<string | undefined> {
    const built = await this.bufferLibrary
      .for(command)
      .catch((error: unknown) => (this.signal.aborted ? undefined : Promise.reject(error)));
    if (!built || this.signal.aborted || start.signal?.aborted) return 'was stopped';
    const buffer = 'reason' in built ? undefined : new LogBuffer(built, command, start.errors, this);
    if (buffer) this.buffers.add(buffer);
    const slowSize = fstatSync(start.errors).size + SLOW.bytes;
    const timer = setInterval(() => {
      if (buffer?.isUsed || fstatSync(start.errors).size < slowSize) return;
      const reason =
        'reason' in built ? built.reason : `${command.program} loads no library, as when it is linked statically`;
      this.whySlow = `the log is slow because it is written a few bytes at a time: ${reason}`;
    }, SLOW.milliseconds);
    try {
      return await this.spawn({ ...command, env: { ...command.env, ...buffer?.env } }, start);
    } finally {
      clearInterval(timer);
      buffer?.close();
      if (buffer) this.buffers.delete(buffer);
    }
  }

  private async spawn(command: Command, { role, output, errors, signal }: Start): Promise<string | undefined> {
    if (this.signal.aborted || signal?.aborted) return 'was stopped';
    const { program, args, env, cwd } = command;
    // A group of its own lets one signal reach the programs that a driver starts.
    const detached = role !== 'attached';
    const child = spawn(program, args, {
      cwd,
      detached,
      env: { ...process.env, ...(role === 'logged' && { TMPDIR: this.scratch }), ...env },
      stdio: [detached ? 'ignore' : 'inherit', output ?? 'ignore', errors],
    });
    const target = child.pid && (detached ? -child.pid : child.pid);
    if (target) this.running.add(target);
    const stop = (): void => {
      if (target) signalTo(target, role === 'logged' ? 'SIGKILL' : 'SIGTERM');
    };
    const signals = [this.signal, ...(signal ? [signal] : [])];
    for (const each of signals) each.addEventListener('abort', stop);
    try {
      return await new Promise((settle, reject) => {
        child.on('error', (error) => reject(cannotRun(command, error)));
        child.on('exit', (status, killedBy) =>
          settle(killedBy ? `was killed by ${killedBy}` : status ? `exited with status ${status}` : undefined),
        );
      });
    } finally {
      if (target) this.running.delete(target);
      for (const each of signals) each.removeEventListener('abort', stop);
    }
  }

  /** Runs a program that leaves temporary files if it is stopped. What it keeps itself, such as a crash reproducer, stays. */
  async runTidily(command: Command, start: Start): Promise<string | undefined> {
    const directory = newDirectory();
    let isRunning = true;
    this.onClose(() => (isRunning || readdirSync(directory).length === 0) && remove(directory));
    try {
      return await this.run({ ...command, env: { TMPDIR: directory, ...command.env } }, start);
    } finally {
      isRunning = false;
    }
  }

  /** It never yields to the event loop, and its handlers stay on to the end, so a second signal cannot cut it short. */
  readonly close = (): void => {
    if (this.signal.aborted) return;
    this.closing.abort();
    try {
      const flushes = [...this.buffers].map((buffer) => () => buffer.close());
      runAll([() => awaitEnd([...this.running]), ...flushes, ...this.cleanUps, () => remove(this.scratch)]);
    } finally {
      for (const signal of SIGNALS) process.off(signal, this.die);
      process.off('exit', this.close);
    }
  };

  private readonly die = (signal: NodeJS.Signals): void => {
    this.close();
    process.kill(process.pid, signal);
  };
}
