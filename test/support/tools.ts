import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { LlvmJob } from '../../source/compilers/llvm/driver/job.js';
import type { LlvmTool } from '../../source/compilers/llvm/driver/tool.js';
import type { Command } from '../../source/drive/command.js';
import { planRun } from '../../source/drive/identify.js';
import { Runner } from '../../source/drive/runner.js';
import { isInstalled } from './compilers.js';
import { available } from './traces.js';

export const has = (...tools: string[]) => available('TOOLS', tools.join(' and '), tools.every(isInstalled));

export const run = ({ program, args, env, cwd }: Command, input = '') =>
  spawnSync(program, args, { cwd, env: { ...process.env, ...env }, input, encoding: 'utf8', maxBuffer: 1 << 28 });

/** The dumps of a job that must succeed. */
export function logOf(job: LlvmTool, input = '') {
  const { status, stderr } = run(job.command(['-print-after-all']), input);
  expect(status, stderr.slice(-1000)).toBe(0);
  return stderr;
}

/** It is closed when the test ends. */
export function newRunner() {
  const runner = new Runner();
  onTestFinished(runner.close);
  return runner;
}

/** A user's directory and a scratch directory, which last for one test. */
export class Project {
  private readonly top = realpathSync(mkdtempSync(join(tmpdir(), 'irstep-tools-')));
  readonly directory = join(this.top, 'project');
  readonly scratch = join(this.top, 'scratch');

  constructor(files: Record<string, string> = {}) {
    onTestFinished(() => rmSync(this.top, { recursive: true, force: true }));
    for (const directory of [this.directory, this.scratch]) mkdirSync(directory);
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  path = (name: string) => join(this.directory, name);

  write(name: string, text: string) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text, { mode: text.startsWith('#!/') ? 0o755 : 0o644 });
  }

  command(words: string | string[]): Command {
    const [program, ...args] = typeof words === 'string' ? words.split(' ') : words;
    return { program, args, cwd: this.directory };
  }

  run(words: string | string[]) {
    const { status, stdout, stderr } = run(this.command(words));
    expect(status, stderr).toBe(0);
    return stdout;
  }

  plan(words: string | string[], runner = newRunner()) {
    return planRun(this.command(words), runner);
  }

  /** The plan of a program that contains LLVM, with each job's way of passing options to it. */
  async resolve(words: string | string[], runner?: Runner) {
    const plan = await this.plan(words, runner);
    return { ...plan, jobs: (plan.jobs as LlvmJob[]).map(({ tool }) => tool) };
  }

  /** Each file with the time that it was last written. */
  state() {
    const names = readdirSync(this.directory, { recursive: true }) as string[];
    return Object.fromEntries(names.map((name) => [name, statSync(this.path(name)).mtimeMs]));
  }

  /** The logs of a command's jobs. Checks that the command is kept as it is, and that its jobs write nothing here. */
  async logs(words: string | string[]) {
    const before = this.state();
    const { real, jobs } = await this.resolve(words);
    expect(real).toEqual(this.command(words));
    const logs = jobs.map((job) => logOf(job));
    await Promise.all(jobs.map((job) => job.help()));
    for (const job of jobs) if (job.listing) this.listing(job);
    expect(this.state()).toEqual(before);
    return logs;
  }

  listing(job: LlvmTool) {
    const path = join(this.scratch, 'listing.ll');
    const { status, stderr } = run(job.listing?.(path) as Command);
    expect(status, stderr).toBe(0);
    return readFileSync(path, 'utf8');
  }
}
