/** Asks a tool a question, by running it with nothing on its standard input. */
import { spawn } from 'node:child_process';
import { describeSystemError } from '../../input/input.js';
import { statOf } from '../../input/stat.js';
import { InputError } from '../../ir/problems.js';
import type { Command } from '../build.js';
import type { Context } from './files.js';

export interface Answer {
  readonly succeeded: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

export function cannotRun({ program, cwd }: Command, error: unknown): InputError {
  if (cwd !== undefined && !statOf(cwd)?.isDirectory())
    return new InputError(`cannot run ${program} in ${cwd}: there is no such directory`);
  const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
  return new InputError(`cannot run ${program}: ${isMissing ? 'it is not on the PATH' : describeSystemError(error)}`);
}

/** Rejects with an `InputError` if the program cannot be started, and with the signal's reason if that ends it. */
export async function ask(command: Command, { signal }: Context): Promise<Answer> {
  signal.throwIfAborted();
  const output = { stdout: '', stderr: '' };
  let stop = (): void => {};
  const status = await new Promise<number | null>((resolve, reject) => {
    const child = spawn(command.program, command.args, {
      cwd: command.cwd,
      env: { ...process.env, ...command.env },
      stdio: ['ignore', 'pipe', 'pipe'],
      // In a process group of its own, so that the children of a script or of cargo end with it.
      detached: true,
    });
    child.on('error', reject).on('close', resolve);
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        output[stream] += text;
      });
    stop = () => {
      try {
        if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      } catch {
        child.kill('SIGKILL');
      }
    };
    signal.addEventListener('abort', stop);
  })
    .catch((error: unknown) => Promise.reject(cannotRun(command, error)))
    .finally(() => signal.removeEventListener('abort', stop));
  signal.throwIfAborted();
  return { succeeded: status === 0, ...output };
}

/** All that a command prints; empty if it cannot be run. For questions that a build can do without. */
export async function printedBy(command: Command, context: Context): Promise<string> {
  try {
    const { stdout, stderr } = await ask(command, context);
    return `${stdout}${stderr}`;
  } catch {
    return '';
  }
}

/** Puts a question when its answer is first wanted, and only then. */
export function once<T>(question: () => Promise<T>): () => Promise<T> {
  let answer: Promise<T> | undefined;
  return () => {
    answer ??= question();
    return answer;
  };
}
