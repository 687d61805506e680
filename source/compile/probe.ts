import { spawnSync } from 'node:child_process';
import { describeSystemError } from '../input/input.js';
import { InputError } from '../ir/problems.js';

export const cannotRun = (program: string, error: unknown): InputError =>
  new InputError(
    `cannot run ${program}: ${(error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it is not on the PATH' : describeSystemError(error)}`,
  );

/** Asks a compiler something, with nothing on its standard input. Returns all that it prints. */
export function probe(program: string, args: readonly string[]): string {
  const { error, stdout, stderr } = spawnSync(program, args, { input: '', encoding: 'utf8', timeout: 60_000 });
  if (error && (error as NodeJS.ErrnoException).code !== 'EPIPE') throw cannotRun(program, error);
  return `${stdout}${stderr}`;
}
