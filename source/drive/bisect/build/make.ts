/**
 * GNU Make. `make -n -B` lists every command, but by itself is no dry run: it makes the makefiles again, which may run
 * `configure`, and runs each line that mentions `$(MAKE)`. So the rules are read first, and `-o` keeps make from those
 * targets. As `-o` does not reach a sub-make, `$(MAKE)` is a script that only records how it was called, and each
 * sub-make is then listed in the same way.
 */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../ir/problems.js';
import { type Command, nameOf } from '../../command.js';
import type { Runner } from '../../runner.js';
import { isFile, newDirectory, newFile } from '../../scratch.js';
import { shownPath } from '../../user-files.js';
import type { BuildTool, Listing } from './build-tool.js';
import { type MakeRules, makeRulesIn, type Rule } from './make-rules.js';
import { commandsOf, type ShellLine } from './shell-line.js';

export const isMake = (program: string): boolean => /^(?:g?make|remake)$/.test(nameOf(program));

const DOES_NOT_BUILD = /^-[bdeikLmprRsSw]*[nqt]|^--(?:just-print|dry-run|recon|question|touch)$/;
/** Deeper than any tree of directories. A makefile that calls itself until a file exists would never end when dry. */
const MOST_LEVELS = 16;

const RECORDER = `#!/bin/sh
[ -z "$IRSTEP_CALLS" ] || exec "$IRSTEP_NODE" -p \\
  'JSON.stringify({ args: process.argv.slice(2), cwd: process.cwd(), env: process.env })' -- make "$@" >>"$IRSTEP_CALLS"
`;
/** A goal that calls `$(MAKE)`, which shows the variables that a makefile exports. */
const EXPORTS_GOAL = '.irstep-exports';
/** The variables of a recorded call that are due to the listing. */
const OF_LISTING = /^(?:MAKE|MAKEFLAGS|MFLAGS|MAKEOVERRIDES|LC_ALL|IRSTEP_CALLS|IRSTEP_NODE)$/;

const RUNS_WHEN_DRY = /\$[({]MAKE[)}]|^[\s@-]*\+/;
/** The start of a command that writes nothing, once `$(MAKE)` is the recorder. */
const HARMLESS =
  /^(?:[\s@+({!-]|\$[({](?:Q|\w*(?:_at|QUIET\w*))[)}]|(?:if|then|else|do)\s|\w+=\S*\s)*(?:"?\$[({]MAKE[)}]|(?:cd|echo|test|for|done|fi|exit|set|true)\b|\[|[)}\s]*$)/;

const WRITES_FILE = />(?![>&]|\s*\/dev\/null)/;

const isHarmless = (line: string): boolean =>
  !WRITES_FILE.test(line) && line.split(/[;|]|&&/).every((part) => HARMLESS.test(part));

const writesWhenDry = ({ recipe }: Rule): boolean =>
  recipe.some((line) => RUNS_WHEN_DRY.test(line) && !isHarmless(line));

export class Make implements BuildTool {
  private readonly recorder: string;
  private readonly lines: ShellLine[] = [];
  private readonly gaps: string[] = [];
  private readonly users = new Map<string, string[]>();
  private readonly listed = new Set<string>();

  constructor(
    private readonly command: Command,
    private readonly runner: Runner,
  ) {
    const option = command.args.find((arg) => DOES_NOT_BUILD.test(arg));
    if (option) throw new InputError(`with ${option}, ${command.program} builds nothing; take it out of the command`);
    this.recorder = newFile(runner, 'recorder', RECORDER, 0o700);
  }

  async list(): Promise<Listing> {
    await this.listCall(this.command, 0);
    return { lines: this.lines, gaps: this.gaps };
  }

  async usersOf(): Promise<ReadonlyMap<string, readonly string[]>> {
    return this.users;
  }

  private async listCall(call: Command, level: number): Promise<void> {
    const key = JSON.stringify([call.cwd, call.args, call.env?.MAKEFLAGS]);
    if (this.listed.has(key) || level > MOST_LEVELS) return;
    this.listed.add(key);
    const rules = makeRulesIn(await this.dryRun(call, ['-p']));
    if (!rules && level === 0)
      throw new InputError(
        `${call.program} does not print its rules for -p, so it is not GNU Make, which bisect needs`,
      );
    if (!rules) return void this.gaps.push(`The rules of "make ${call.args.join(' ')}" could not be read.`);
    const { directory } = rules;
    for (const { target, prerequisites, isPhony } of rules.rules)
      for (const file of isPhony ? [] : prerequisites.map((name) => resolve(directory, name)))
        this.users.set(file, [...(this.users.get(file) ?? []), resolve(directory, target)]);
    const { printed, calls } = await this.record(call, ['-B', ...this.sparing(rules)]);
    const texts = printed.split(/(?<!\\)\n/).filter((text) => text.trim() !== '');
    const env = texts.some((text) => /\s-[co]/.test(text)) ? await this.exportsOf(call) : call.env;
    const lines = texts.map((text) => ({ text, cwd: directory, env }));
    // A line that has `make` for `$(MAKE)` is only printed.
    const variables = call.args.filter((arg) => /^\w+[:+?]?=/.test(arg));
    for (const line of lines)
      for (const { args, cwd } of await commandsOf(line, ([program]) => isMake(program), this.runner))
        calls.push({ ...call, args: [...variables, ...args], cwd });
    for (const each of calls) await this.listCall(each, level + 1);
    this.lines.push(...lines);
  }

  /** The arguments that keep `-B` from running anything that a plain build would not. */
  private sparing({ directory, makefiles, defaultGoal, rules }: MakeRules): string[] {
    const spared = rules.filter(
      (rule) =>
        !rule.isPhony && !makefiles.includes(rule.target) && writesWhenDry(rule) && isFile(rule.target, directory),
    );
    // What only leads to a makefile, as `Makefile.in` does, is no part of the program.
    const ofMakefiles = new Set(makefiles);
    const prerequisitesOf = new Map(rules.map(({ target, prerequisites }) => [target, prerequisites]));
    for (const name of ofMakefiles) for (const each of prerequisitesOf.get(name) ?? []) ofMakefiles.add(each);
    const unlisted = spared.filter(({ target }) => !ofMakefiles.has(target));
    for (const { target } of unlisted)
      this.gaps.push(
        `What makes ${shownPath(resolve(directory, target))} was not listed, as its recipe would run even under make -n.`,
      );
    const hidden = unlisted.flatMap(({ prerequisites }) => prerequisites);
    const goals = hidden.length > 0 && defaultGoal !== undefined ? [defaultGoal, ...hidden] : hidden;
    return [...[...makefiles, ...spared.map(({ target }) => target)].map((name) => `--old-file=${name}`), ...goals];
  }

  private async exportsOf(call: Command): Promise<Command['env']> {
    const { calls } = await this.record(call, [`--eval=${EXPORTS_GOAL}: ; $(MAKE) ${EXPORTS_GOAL}`, EXPORTS_GOAL]);
    const { env = {} } = calls.find(({ args }) => args[0] === EXPORTS_GOAL) ?? call;
    return {
      ...this.command.env,
      ...Object.fromEntries(Object.entries(env).filter(([name]) => !OF_LISTING.test(name))),
    };
  }

  private async record(call: Command, args: readonly string[]): Promise<{ printed: string; calls: Command[] }> {
    const path = join(newDirectory(this.runner), 'calls');
    const printed = await this.dryRun(call, args, path);
    const records = isFile(path, undefined) ? readFileSync(path, 'utf8').trim().split('\n') : [];
    const calls = records.map((record): Command => {
      const { args, cwd, env } = JSON.parse(record);
      // The first word has the options of one letter.
      return { program: call.program, args, cwd, env: { ...env, MAKEFLAGS: env.MAKEFLAGS?.replace(/^(\w*)B/, '$1') } };
    });
    return { printed, calls };
  }

  private async dryRun(call: Command, args: readonly string[], calls?: string): Promise<string> {
    const own = call.args.filter((arg) => arg !== '--');
    const { stdout } = await this.runner.capture({
      ...call,
      args: [...own, '-n', '-k', '-j1', '--no-print-directory', `MAKE=${this.recorder}`, ...args],
      env: { ...call.env, LC_ALL: 'C', IRSTEP_NODE: process.execPath, IRSTEP_CALLS: calls },
    });
    return stdout;
  }
}
