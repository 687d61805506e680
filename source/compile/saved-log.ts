import { closeSync, openSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeSystemError } from '../input/input.js';
import { InputError } from '../ir/problems.js';
import type { Command } from './build.js';
import type { LogFile } from './log-file.js';

function identity(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path);
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Where `--save` keeps what the compiler logs. */
export abstract class Saved {
  constructor(readonly path: string) {}

  /** Only the first call writes. */
  abstract write(log: LogFile | undefined): void;

  /** Keeps what there is of a log when irstep is interrupted, and can no longer report a failure. */
  salvage(log?: LogFile): void {
    try {
      this.write(log);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  protected writing<Result>(act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`cannot write ${this.path}: ${describeSystemError(error)}`);
    }
  }
}

/** The file of `--save`. It is opened before the compile, so that a bad path costs no wait, and is written once. */
export class SavedLog extends Saved {
  private descriptor: number | undefined;

  constructor(path: string, { args, cwd = '.' }: Command) {
    super(path);
    const existing = identity(path);
    if (
      args
        .map((arg) => resolve(cwd, arg))
        .some((file) => file === resolve(path) || (existing !== undefined && identity(file) === existing))
    )
      throw new InputError(`--save ${path} would overwrite a file of the compile`);
    if (/\.(?:c|cc|cpp|h|rs|go)$/.test(path) && existing !== undefined)
      throw new InputError(`--save ${path} would overwrite a source file`);
    this.descriptor = this.writing(() => openSync(path, 'w'));
  }

  write(log: LogFile | undefined): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    this.descriptor = undefined;
    this.writing(() => {
      try {
        log?.from(0).appendTo(descriptor);
      } finally {
        closeSync(descriptor);
      }
    });
  }
}
