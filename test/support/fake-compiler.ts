/** A project with scripts in place of compilers, for tests of what `run` and `bisect` do around a compile. */
import { spawn } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { IRSTEP, pause } from './pty.js';
import type { Project } from './tools.js';

export const SAMPLE_LOG = resolve('samples/score.llvm.log');

/** A clang that answers no question. It prints a recorded log if it is given `x.c`, and then runs `rest`. */
export const fakeClang = (rest = '') =>
  `#!/bin/sh\ncase "$*" in *-###*|*-help*|*-debug-pass*) ;; *x.c*) cat '${SAMPLE_LOG}' >&2; ${rest} ;; *) echo no such file >&2; exit 1;; esac\n`;

/** Every entry below a directory, with its content. */
export function treeOf(directory: string) {
  const names = (readdirSync(directory, { recursive: true }) as string[]).sort();
  return Object.fromEntries(
    names.map((name) => {
      const [path, stats] = [join(directory, name), lstatSync(join(directory, name))];
      return [
        name,
        stats.isFile() ? readFileSync(path, 'latin1') : stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : null,
      ];
    }),
  );
}

/** Starts the built program in a project, with its temporary files in the project's scratch directory. */
export function start(project: Project, args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [IRSTEP, ...args], {
    cwd: project.directory,
    env: { ...process.env, TMPDIR: project.scratch, PWD: project.directory, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) child[stream].on('data', (text) => (output[stream] += text));
  const ended = new Promise<typeof output & { status: number | null; signal: string | null }>((done) =>
    child.on('close', (status, signal) => done({ ...output, status, signal })),
  );
  return { child, ended };
}

export const runIn = (project: Project, words: string | string[], env: Record<string, string> = {}) =>
  start(project, typeof words === 'string' ? words.split(' ') : words, env).ended;

export async function until(holds: () => boolean) {
  for (const deadline = Date.now() + 120_000; !holds(); await pause(5))
    if (Date.now() > deadline) throw new Error(`never held: ${holds}`);
}
