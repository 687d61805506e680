import { spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { describeSystemError } from '../input/input.js';
import { openAnonymousFile } from '../input/store.js';
import { InputError } from '../ir/problems.js';
import { go } from './go.js';
import { clang, llc, opt, rustc } from './llvm.js';
import { cannotRun } from './probe.js';
import type { Invocation, Recipe, Request } from './recipe.js';

const RECIPES: readonly Recipe[] = [clang, opt, llc, rustc, go];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Is told the log's size now and then. */
type Report = (bytes: number) => void;

export interface Compiled {
  /** The log, open for reading. */
  readonly descriptor: number;
  /** How the compiler ended, if not well: "exited with status 1". */
  readonly failure: string | undefined;
}

function identity(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path);
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

function openLog(save: string | undefined, args: readonly string[]): number {
  const existing = save === undefined ? undefined : identity(save);
  if (args.some((arg) => arg === save || (existing !== undefined && identity(arg) === existing))) {
    throw new InputError(`--save ${save} would overwrite a file of the compile`);
  }
  if (save !== undefined && /\.(?:c|cc|cpp|h|rs|go)$/.test(save) && existing !== undefined)
    throw new InputError(`--save ${save} would overwrite a source file`);
  try {
    return save === undefined ? openAnonymousFile() : openSync(save, 'w+');
  } catch (error) {
    throw new InputError(`cannot write ${save ?? 'a temporary file'}: ${describeSystemError(error)}`);
  }
}

/** The different lines of a file that hold a text. */
function linesWith(descriptor: number, text: string): string[] {
  const chunk = Buffer.allocUnsafe(1 << 20);
  const lines = new Set<string>();
  for (let position = 0; ; ) {
    const bytes = chunk.subarray(0, readSync(descriptor, chunk, 0, chunk.length, position));
    // The next read starts with the line that this one ends in.
    const end = (bytes.length === chunk.length && bytes.lastIndexOf(10) + 1) || bytes.length;
    for (let at = bytes.indexOf(text); at >= 0 && at < end; at = bytes.indexOf(text, at + 1)) {
      const lineEnd = bytes.indexOf(10, at);
      lines.add(bytes.toString('utf8', bytes.lastIndexOf(10, at) + 1, lineEnd < 0 ? end : lineEnd));
    }
    if (bytes.length < chunk.length) return [...lines];
    position += end;
  }
}

async function execute(program: string, invocation: Invocation, descriptor: number, report: Report): Promise<Compiled> {
  const { args, env, logsToOutput, cleanUp } = invocation;
  // LLVM writes unbuffered, which is far quicker into a file than into a pipe. Its own output stays off our results.
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ['inherit', logsToOutput ? descriptor : 2, descriptor],
  });
  const timer = setInterval(() => report(fstatSync(descriptor).size), 250);
  const stop = (signal: NodeJS.Signals): void => {
    child.kill(signal);
    cleanUp?.();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, stop);
  const failure = await new Promise<string | undefined>((resolve, reject) => {
    child.on('error', (error) => reject(cannotRun(program, error)));
    child.on('exit', (status, signal) =>
      resolve(signal ? `was killed by ${signal}` : status ? `exited with status ${status}` : undefined),
    );
  }).finally(() => {
    clearInterval(timer);
    for (const signal of SIGNALS) process.off(signal, stop);
  });
  return { descriptor, failure };
}

/** Runs a compiler, with no shell, with the flags that make it log. */
export async function compile(request: Request, save: string | undefined, report: Report): Promise<Compiled> {
  const { program } = request;
  const recipe = RECIPES.find((each) => each.program.test(basename(program).replace(/\.exe$/, '')));
  if (!recipe)
    throw new InputError(
      `run knows clang, clang++, opt, llc, rustc and go, but not ${program}; pipe its log into irstep instead`,
    );
  const invocation = recipe.prepare(request);
  try {
    const first = await execute(program, invocation, openLog(save, request.args), report);
    const args = invocation.again?.((text) => linesWith(first.descriptor, text));
    if (!args) return first;
    closeSync(first.descriptor);
    return await execute(program, { ...invocation, args }, openLog(save, request.args), report);
  } finally {
    invocation.cleanUp?.();
  }
}
