import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { directoryHoldsFunction } from '../trace/scan.js';
import type { Command } from './build.js';
import { filesIn } from './dump-directory.js';
import type { LogFile } from './log-file.js';
import { Saved, type Saving } from './saved.js';
import { toolOf } from './tools/launchers.js';
import { checkDirectory, isWithin, pathsNamedBy, writeDirectory, writingTo } from './user-files.js';

/** Lists what was saved, one path a line. Only those files may be replaced by the next run. */
const MANIFEST = '.irstep-saved';
/** After an error in the source, GCC still dumps the first lowering of the other functions, and rustc may optimize them. */
const stoppedEarly = (files: readonly string[], log: LogFile): boolean =>
  !files.some((name) => /\dt\.(?:ssa|optimized)$|\.mir$/.test(name)) || log.from(0).has('error: aborting due to');

/** The directory of `--save`: a new or empty one, or one that holds only what an earlier `--save` put there. */
export class SavedDirectory extends Saved {
  constructor(
    path: string,
    command: Command,
    private readonly dumps: string,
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
    return directoryHoldsFunction(this.dumps);
  }

  protected *save(log: LogFile): Saving {
    const files = filesIn(this.dumps);
    const earlier = this.savedBefore();
    if (earlier.length > 0 && stoppedEarly(files, log))
      return `${this.path} is left as it was, as this compile stopped in the front end`;
    const entries = files.map((name) => ({ name, from: join(this.dumps, name) }));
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
