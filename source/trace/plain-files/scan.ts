/**
 * Reads plain files, one for each pass or stage, as one timeline.
 *
 *     choose.ts      which files of a directory, in which order
 *     names.ts       the number and the pass in a file's name
 *     order.ts       the order that its words give, and a wildcard's wrong one
 *     file.ts        the functions of one file, found by whichever reader knows it
 *     join.ts        which function of the files before each of them continues
 *     function.ts    a function's passes, parsed when it is opened
 */
import { join } from 'node:path';
import { FORMATS } from '../../compilers/index.js';
import { noDumps } from '../../dumps/directory.js';
import type { Catalog } from '../../dumps/format.js';
import { LogBuilder } from '../../dumps/log-builder.js';
import type { DirectoryInput } from '../../input/directory.js';
import type { FilesInput } from '../../input/files.js';
import { StopReading } from '../../input/limits.js';
import { Store } from '../../input/store.js';
import { describeProblem, InputError } from '../../ir/problems.js';
import { formatsFor } from '../detect.js';
import { choosePlainFiles } from './choose.js';
import { type FileContent, type FileOptions, LogOfPasses, scanFile } from './file.js';
import { FileProblems, type Stage } from './function.js';
import { Joiner } from './join.js';
import { passNames } from './names.js';
import { describeWildcardOrder } from './order.js';

export interface FilesOptions extends FileOptions {
  /** Takes the only function of a plain file to continue the only one of the file before, even under another name. */
  readonly pairsLoneFunctions?: boolean;
}

/** Its message begins with the one file of several that it is about. */
export class FileError extends InputError {}

/** What git's difftool gives for the missing side of a file that was added or deleted. */
export const NO_FILE = '/dev/null';

/** A file of a directory is searched for a margin only if it begins with one. */
const MARGIN = /^[ \t>]/;

const noFunctions = (): FileContent => ({ store: new Store(undefined), kind: 'module', functions: [] });

/** The files of a series, added one by one. */
class Stages {
  readonly joiner: Joiner;
  private readonly passes: Map<string, string>;
  private previous: Stage | undefined;

  constructor(
    files: readonly string[],
    log: LogBuilder,
    options: FilesOptions,
    private sequence = 0,
  ) {
    const named = files.filter((file) => file !== NO_FILE);
    this.passes = new Map(passNames(named).map((pass, at) => [named[at], pass]));
    this.joiner = new Joiner(log, options.pairsLoneFunctions === true);
  }

  add(file: string, content: FileContent | undefined, followsGap?: boolean): void {
    const { previous } = this;
    const pass = this.passes.get(file) ?? file;
    this.previous = { file, pass, sequence: ++this.sequence, previous, store: content?.store, followsGap };
    this.joiner.add(this.previous, content);
  }
}

function reasonOf(error: unknown): string {
  if (error instanceof InputError || error instanceof StopReading) return error.message;
  throw error;
}

/** Reads files in the order given. Each was asked for, so one that cannot be read is an error. */
export async function* scanFiles(
  paths: readonly string[],
  input: FilesInput,
  catalog: Catalog,
  options: FilesOptions,
): AsyncGenerator<void> {
  const stages = new Stages(paths, new LogBuilder({ store: input.store, options, catalog }), options);
  const formats = formatsFor(options);
  input.expect(paths);
  const disorder = describeWildcardOrder(paths);
  if (disorder) catalog.problems.add('wildcard-order', disorder);
  for (const path of paths) {
    const problems = new FileProblems(catalog.problems, path);
    try {
      const content =
        path === NO_FILE ? noFunctions() : yield* scanFile(await input.open(path), formats, options, problems, true);
      if (input.isClosed) return;
      if (!content) problems.add('empty-file', 'the file is empty, so it has no functions');
      if (options.listsModule && content?.omitsModule && !catalog.problems.has('omitted-module'))
        catalog.problems.add('omitted-module', 'globals, types and all else outside functions are not compared');
      stages.add(path, content ?? noFunctions());
    } catch (error) {
      if (input.isClosed) return;
      throw new FileError(`${path}: ${reasonOf(error)}`);
    }
  }
}

/** Reads the plain files of a directory. One that cannot be read is reported, and its pass is partial. */
export async function* scanPlainDirectory(
  directory: DirectoryInput,
  input: FilesInput,
  catalog: Catalog,
  options: FilesOptions,
): AsyncGenerator<void> {
  const log = new LogBuilder({ store: input.store, options, catalog });
  const formats = formatsFor(options);
  const all = choosePlainFiles(directory, options, catalog.problems);
  input.expect(all.flatMap(({ files }) => files.map(({ name }) => join(directory.root, name))));
  let count = 0;
  for (const series of all) {
    const names = series.files.map(({ name }) => name);
    const stages = new Stages(names, log, options, count);
    count += names.length;
    // Files that are only guessed to be a series are listed once it is clear that they are not mostly logs.
    const held: [string, FileContent][] = [];
    const logs: string[] = [];
    for (const { name, whyUnread, followsGap } of series.files) {
      const problems = new FileProblems(catalog.problems, name);
      let content: FileContent | undefined;
      let reason = whyUnread;
      try {
        if (!reason) {
          const head = directory.head(name);
          const isIndented = typeof head !== 'string' && MARGIN.test(head.toString('latin1', 0, 1));
          content = yield* scanFile(
            await input.open(join(directory.root, name)),
            formats,
            options,
            problems,
            isIndented,
          );
        }
      } catch (error) {
        if (!input.isClosed) reason = reasonOf(error);
        if (error instanceof LogOfPasses) logs.push(name);
      }
      if (input.isClosed) return;
      if (!content) problems.add('unreadable-file', `left out: ${reason ?? 'the file is empty'}`);
      if (!series.isGuess) stages.add(name, content, followsGap);
      else if (content) held.push([name, content]);
    }
    if (series.isGuess && logs.length >= Math.max(1, held.length))
      throw new InputError(`it is a directory of logs; open one of them, such as ${join(directory.root, logs[0])}`);
    for (const [name, content] of held) stages.add(name, content);
    log.endModule(series.name, stages.joiner.functions);
  }
  if (catalog.functions.length > 0) return;
  const unread = catalog.problems.all.find(({ code }) => code === 'unreadable-file');
  throw noDumps(directory, FORMATS, unread && describeProblem(unread));
}
