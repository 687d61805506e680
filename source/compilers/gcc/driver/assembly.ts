/**
 * Gets the assembly that goes with the dumps, with `-dp` to name the RTL instruction of each line. That option never
 * goes into the user's own command: it would change the output of `-S`, and puts comments into inline assembly.
 */
import { appendFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Command, nameOf } from '../../../drive/command.js';
import type { DumpDirectory } from '../../../drive/job.js';
import { cannotWriteTemporary, LogFile, readingFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, newDirectory } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { assemblyFileOf, digestOf, LAST_PASS, sealFor } from '../assembly/file.js';
import { readDumpName } from '../log/pass-file.js';
import { dumpFlags, hasLto } from './flags.js';
import { scratchJob } from './job.js';
import { writesModules } from './modules.js';
import { makesPch, sourceOf, stemOf } from './steps.js';

const NAMES_INSTRUCTIONS = '-dp';
/** The front ends whose other outputs `scratchJob` knows. Ada's, for one, would write its `.ali` file again. */
const KNOWN_FRONT_END = /^(?:cc1\w*|f951)$/;

/** A job that writes the dumps and their assembly. `keepAssembly` must follow it. */
export const dumpingJob = (compile: Command, stem: string, runner: Runner): Command =>
  scratchJob(compile, stem, [...dumpFlags(compile.args), NAMES_INSTRUCTIONS], runner, assemblyFileOf(stem));

function lastRtlDump(stem: string): string | undefined {
  const isLast = (file: string): boolean => {
    const name = readDumpName(file);
    return name?.title === LAST_PASS && name.stem === basename(stem);
  };
  const last = readdirSync(dirname(stem)).find(isLast);
  return last && join(dirname(stem), last);
}

/** Binds the assembly to the finished dumps. If its compile failed, it may end anywhere, and is removed. */
export function keepAssembly(stem: string, failure: string | undefined): void {
  const path = assemblyFileOf(stem);
  if (!isFile(path, undefined)) return;
  const dump = failure === undefined ? lastRtlDump(stem) : undefined;
  try {
    if (dump === undefined) rmSync(path);
    else appendFileSync(path, sealFor(readingFile(dump, (text) => digestOf(text.chunks()))));
  } catch (error) {
    throw cannotWriteTemporary(error);
  }
}

/** Compiles with no dumps, for the assembly alone. Its messages are those that the user's command prints. */
async function writeAssembly(compile: Command, runner: Runner, signal: AbortSignal): Promise<string | undefined> {
  const stem = stemOf(compile);
  const messages = new LogFile();
  try {
    const elsewhere = join(newDirectory(runner), basename(stem));
    const job = scratchJob(compile, elsewhere, [NAMES_INSTRUCTIONS], runner, assemblyFileOf(stem));
    return await runner.run(job, { role: 'scratch', errors: messages.descriptor, signal });
  } catch (error) {
    // A script may run the compiler where irstep cannot, and a module mapper may be a server. The dumps are still good.
    if (error instanceof InputError) return error.message;
    throw error;
  } finally {
    messages.close();
  }
}

const canGiveAssembly = (compile: Command): boolean =>
  KNOWN_FRONT_END.test(nameOf(compile.program)) &&
  sourceOf(compile) !== undefined &&
  !makesPch(compile) &&
  !compile.args.includes('-fsyntax-only') &&
  (!hasLto(compile.args) || compile.args.includes('-ffat-lto-objects'));

/** For a command that dumps by itself. A compile with no dumps is the quicker, so beside it this adds no wait. */
export const assemblyBeside =
  (compiles: readonly Command[], runner: Runner): DumpDirectory['complete'] =>
  async (real, signal) => {
    const wanted = compiles.filter(canGiveAssembly);
    // A source may use a module that the command is about to write.
    const follows = wanted.some(writesModules);
    if (follows) await real;
    const failures = new Map<string, string | undefined>();
    for (const compile of wanted)
      if (!follows || lastRtlDump(stemOf(compile)))
        failures.set(stemOf(compile), await writeAssembly(compile, runner, signal));
    await real;
    if (!signal.aborted && !runner.signal.aborted) for (const [stem, failure] of failures) keepAssembly(stem, failure);
  };
