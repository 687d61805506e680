/** `--save`: keeps a compiler's log in a file, or its dumps in a directory, without replacing anything else of the user's. */

import { closeSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { constants, gzipSync } from 'node:zlib';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { directoryHoldsFunction, holdsFunction } from '../trace/scan.js';
import { type Command, toolOf } from './command.js';
import type { DumpDirectory } from './job.js';
import type { LogFile } from './log-file.js';
import { isPassLog } from './log-lines.js';
import { sleep } from './runner.js';
import { filesIn } from './scratch.js';
import {
  checkDirectory,
  checkFile,
  DraftFile,
  isSameFile,
  isWithin,
  openStream,
  pathsNamedBy,
  writeDirectory,
  writingTo,
} from './user-files.js';

/** The wait before a full pipe is tried again: enough not to spin, too short to starve its reader. */
const RETRY_MILLISECONDS = 1;
/** After a signal, irstep gives up on a pipe that accepts nothing for this long, as no second signal could end the wait. */
const STALLED_MILLISECONDS = 2000;

/** A save in steps. Each step yields whether it wrote anything. The result is a warning if an earlier save is kept instead. */
type Saving = Generator<boolean, string | undefined>;

/** Where `--save` keeps what the compiler logs. It is written once, and only with a log that has a function. */
export abstract class Saved {
  private saving: Saving | undefined;

  constructor(readonly path: string) {}

  /** For a log that is known to have a function. A signal may come between two steps; `salvage` then does the rest. */
  async write(log: LogFile): Promise<string | undefined> {
    this.saving ??= this.save(log);
    for (;;) {
      const { done, value } = this.advance();
      if (done) return value;
      await (value ? setImmediate() : setTimeout(RETRY_MILLISECONDS));
    }
  }

  /** The warning for a log that was saved before its compile had ended. */
  get partialWarning(): string {
    return `${this.path} holds only the passes so far`;
  }

  /** Saves the log so far, synchronously, when irstep is interrupted. It returns a warning if that fails, or saves only a part. */
  salvage(log: LogFile, isPartial = false): string | undefined {
    // Whoever began the save reports on it.
    const partial = isPartial && !this.saving ? this.partialWarning : undefined;
    try {
      if (!this.saving && !this.hasFunction(log)) return undefined;
      this.saving ??= this.save(log);
      for (let deadline = Date.now() + STALLED_MILLISECONDS; Date.now() < deadline; ) {
        const { done, value } = this.advance();
        if (done) return value ?? partial;
        if (value) deadline = Date.now() + STALLED_MILLISECONDS;
        else sleep(RETRY_MILLISECONDS);
      }
      return `nothing reads ${this.path}`;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  abstract hasFunction(log: LogFile): boolean;

  protected abstract save(log: LogFile): Saving;

  private advance(): IteratorResult<boolean, string | undefined> {
    return writingTo(this.path, () => (this.saving as Saving).next());
  }
}

/** Paths such as /dev/stdout. One may lead to a regular file that the shell has opened, which must not be replaced by a rename. */
const DESCRIPTOR = /^\/(?:dev\/(?:std(?:out|err)$|fd\/)|proc\/self\/fd\/)/;

/** A gzip file may have many members. The fastest level shrinks a log tenfold, and the default level takes three times as long. */
function* compressed(chunks: Iterable<Buffer>): Generator<Buffer> {
  for (const bytes of chunks) yield gzipSync(bytes, { level: constants.Z_BEST_SPEED, chunkSize: bytes.length + 64 });
}

function* send(chunks: Iterable<Buffer>, descriptor: number): Generator<boolean, undefined> {
  for (const bytes of chunks) {
    for (let done = 0; done < bytes.length; ) {
      const before = done;
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      }
      yield done > before;
    }
  }
}

/** The file of `--save`: a new or empty one, an earlier log, a pipe or a device. */
export class SavedLog extends Saved {
  private readonly isStream: boolean;
  /** A pipe is opened at once if it has a reader, so that the reader sees end of file even if nothing is saved. */
  private stream: number | undefined;

  constructor(
    path: string,
    command: Command,
    private readonly scratch: string,
  ) {
    super(path);
    const existing = statOf(path);
    this.isStream = DESCRIPTOR.test(path) || !!(existing?.isFIFO() || existing?.isCharacterDevice());
    if (!existing?.isCharacterDevice() && pathsNamedBy(toolOf(command)).some((file) => isSameFile(file, path)))
      throw new InputError(`--save ${path} would overwrite a file of the compile`);
    if (this.isStream) this.stream = writingTo(path, () => openStream(path));
    else writingTo(path, () => this.check());
  }

  hasFunction(log: LogFile): boolean {
    return holdsFunction(log.descriptor, log.text.chunks());
  }

  protected *save(log: LogFile): Generator<boolean, undefined> {
    const text = log.text.chunks();
    const chunks = this.path.endsWith('.gz') ? compressed(text) : text;
    if (this.isStream) return yield* this.sendToStream(chunks);
    const draft = new DraftFile(this.path, this.scratch);
    try {
      yield* send(chunks, draft.descriptor);
      // The compile may have made a file of this name.
      this.check();
      draft.commit();
    } finally {
      draft.close();
    }
  }

  private *sendToStream(chunks: Iterable<Buffer>): Generator<boolean, undefined> {
    for (this.stream ??= openStream(this.path); this.stream === undefined; this.stream = openStream(this.path))
      yield false;
    try {
      yield* send(chunks, this.stream);
    } finally {
      closeSync(this.stream);
    }
  }

  private check(): void {
    const { path } = this;
    checkFile(path);
    const existing = statOf(path);
    if (existing && !(existing.isFile() && (existing.size === 0 || isPassLog(path))))
      throw new InputError(`--save ${path} would overwrite a file that is not a log; name another, or remove it first`);
  }
}

/** Lists what was saved, one path a line. Only those files may be replaced by the next run. */
const MANIFEST = '.irstep-saved';
/** The directory of `--save`: a new or empty one, or one that holds only what an earlier `--save` put there. */
export class SavedDirectory extends Saved {
  constructor(
    path: string,
    command: Command,
    private readonly dumps: DumpDirectory,
  ) {
    super(path);
    writingTo(path, () => this.savedBefore());
    // An option such as `-O2` would be in the working directory, were it a file.
    const isFileName = (file: string): boolean => !/\/-[^/]*$/.test(file);
    if (pathsNamedBy(toolOf(command)).some((file) => isFileName(file) && isWithin(path, file)))
      throw new InputError(`--save ${path} would mix the dumps with a file of the compile; name a new directory`);
    writingTo(path, () => checkDirectory(path));
  }

  hasFunction(): boolean {
    return directoryHoldsFunction(this.dumps.path);
  }

  protected *save(log: LogFile): Saving {
    const files = filesIn(this.dumps.path);
    const earlier = this.savedBefore();
    if (earlier.length > 0 && this.dumps.stoppedEarly(files, log.text))
      return `${this.path} is left as it was, as this compile stopped in the front end`;
    const entries = files.map((name) => ({ name, from: join(this.dumps.path, name) }));
    writeDirectory(this.path, [{ name: MANIFEST, text: `${files.join('\n')}\n` }, ...entries], earlier);
    yield true;
    return undefined;
  }

  /** The files of an earlier save. It throws if there are any others. */
  private savedBefore(): string[] {
    const { path } = this;
    const existing = statOf(path);
    if (!existing) return [];
    if (!existing.isDirectory())
      throw new InputError(`--save ${path} is a file, and this compiler's dumps need a directory`);
    const [first] = readdirSync(path).sort();
    const isSaved = statOf(MANIFEST, path)?.isFile();
    const own = new Set(isSaved ? [MANIFEST, ...readFileSync(join(path, MANIFEST), 'utf8').split('\n')] : []);
    const files = isSaved ? filesIn(path) : [];
    const other = isSaved ? files.find((file) => !own.has(file)) : first;
    if (other !== undefined)
      throw new InputError(`--save ${path} holds other files, such as ${other}; name a new or empty directory`);
    return files;
  }
}

/**
 * For a caller that learns only after a long wait whether the compiler writes a log or a directory. It throws now if the
 * path would do for neither.
 */
export function checkSavePath(
  path: string,
  command: Command,
  scratch: string,
): (dumps: DumpDirectory | undefined) => Saved {
  const isDirectory = statOf(path)?.isDirectory() || path.endsWith('/');
  const log = isDirectory ? undefined : new SavedLog(path, command, scratch);
  if (!log) new SavedDirectory(path, command, { path: scratch, stoppedEarly: () => false });
  return (dumps) =>
    dumps && !isSameFile(path, devNull)
      ? new SavedDirectory(path, command, dumps)
      : (log ?? new SavedLog(path, command, scratch));
}
