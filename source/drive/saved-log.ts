import { closeSync, writeSync } from 'node:fs';
import { constants, gzipSync } from 'node:zlib';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { holdsFunction } from '../trace/scan.js';
import type { Command } from './build.js';
import { isPassLog } from './earlier-log.js';
import type { LogFile } from './log-file.js';
import { Saved } from './saved.js';
import { toolOf } from './tools/launchers.js';
import { checkFile, DraftFile, isSameFile, openStream, pathsNamedBy, writingTo } from './user-files.js';

/** It may lead to a regular file, which the shell has opened and so must stay the same file. */
const DESCRIPTOR = /^\/(?:dev\/(?:std(?:out|err)$|fd\/)|proc\/self\/fd\/)/;

/** A gzip file may have many members. The quickest level makes a log a tenth of its size, and the usual takes three times as long. */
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
  /** Opened at once if it has a reader, which then sees its end also if nothing is saved. */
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
    return holdsFunction(log.descriptor, log.from(0).chunks());
  }

  protected *save(log: LogFile): Generator<boolean, undefined> {
    const text = log.from(0).chunks();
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
