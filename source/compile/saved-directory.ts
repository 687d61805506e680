import {
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import type { Command } from './build.js';
import { filesIn } from './dump-directory.js';
import { Saved } from './saved-log.js';

/** Lists what was saved, one path a line. Only those files may be replaced by the next run. */
const MANIFEST = '.irstep-saved';

/** A reader may tell one compile from the next by the files' times, so a copy keeps them. */
function keep(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_EXCL);
    const { atimeMs, mtimeMs } = statSync(from);
    utimesSync(to, atimeMs / 1000, mtimeMs / 1000);
  }
}

/** The directory of `--save`: a new or empty one, or one that holds only what an earlier `--save` put there. */
export class SavedDirectory extends Saved {
  private readonly earlier: readonly string[];
  private readonly isNew: boolean;
  private isWritten = false;

  constructor(
    path: string,
    { args, cwd = '.' }: Command,
    private readonly dumps: string,
  ) {
    super(path);
    const existing = statOf(path);
    if (existing && !existing.isDirectory())
      throw new InputError(`--save ${path} is a file, and this compiler's dumps need a directory`);
    this.isNew = !existing;
    this.earlier = existing ? this.writing(() => this.savedBefore()) : [];
    const inside = resolve(path) + sep;
    if (args.some((arg) => (resolve(cwd, arg.replace(/^-o/, '')) + sep).startsWith(inside)))
      throw new InputError(`--save ${path} would mix the dumps with a file of the compile; name a new directory`);
    this.writing(() => mkdirSync(path, { recursive: true }));
  }

  write(): void {
    if (this.isWritten) return;
    this.isWritten = true;
    const { path, dumps } = this;
    this.writing(() => {
      for (const file of this.earlier) rmSync(join(path, file), { force: true });
      const files = filesIn(dumps);
      if (files.length > 0) writeFileSync(join(path, MANIFEST), `${files.join('\n')}\n`);
      else if (this.isNew && readdirSync(path).length === 0) rmdirSync(path);
      for (const file of files) keep(join(dumps, file), join(path, file));
    });
  }

  private savedBefore(): string[] {
    const { path } = this;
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
