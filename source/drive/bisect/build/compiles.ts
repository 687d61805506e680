/** Picks the compiles and the links out of a build's listing. */

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../ir/problems.js';
import { expanded, isSourceName, valuesOf, without } from '../../arguments.js';
import { type Command, nameOf, toolOf } from '../../command.js';
import { planBisect } from '../../identify.js';
import { LogFile } from '../../log-file.js';
import { isCompilerName } from '../../looks-like-compile.js';
import type { Runner } from '../../runner.js';
import { isFile } from '../../scratch.js';
import { shownPath } from '../../user-files.js';
import { type Bisectable, isBisector } from '../bisector.js';
import { inParallel } from './in-parallel.js';
import { behindLibtool, libtoolMode } from './libtool.js';
import { commandsOf, type ShellLine } from './shell-line.js';

/** A command of the build that can be bisected. Its paths are absolute. */
export interface Compile {
  /** Its source files, as the user would write them. */
  readonly name: string;
  readonly subject: Bisectable;
  /** What the rest of the build reads: an object, or a program if the command also links. */
  readonly objects: readonly string[];
  /** Its other outputs, such as a dependency file. */
  readonly byproducts: readonly string[];
  readonly alsoLinks: boolean;
  /** A file that the build's rules name in place of the object. */
  readonly wrapper?: string;
}

type Listed = Command & Pick<Compile, 'wrapper'>;

export interface Link {
  readonly command: Command;
  readonly output: string;
}

/** A source file that stays as the build makes it. */
export interface LeftFile {
  readonly name: string;
  readonly why: string;
}

export interface BuildCommands {
  readonly compiles: readonly Compile[];
  /** They include the compiles that also link. */
  readonly links: readonly Link[];
  readonly left: readonly LeftFile[];
}

const NAMES_OTHER_FILE = /^-(?:o|M[FTQ]|include|imacros)$/;
const HAS_NO_PASSES = /\.(?:h|hh|hpp|hxx|[sS])$/;
const MAKES_NO_CODE = /^-(?:E|M|MM|fsyntax-only)$/;
/** The compilers that can link. */
const DRIVER = /cc|\+\+|cxx|lang|fortran|f95|i[cf]p?x/;
const OBJECT = /\.(?:o|obj)$/;

const sourcesIn = (words: readonly string[]): string[] =>
  without(words, NAMES_OTHER_FILE).filter((word) => word[0] !== '-' && isSourceName(word) && !HAS_NO_PASSES.test(word));

/** A generator or `cp` may name a source file too, and must not be run to see whether it is a compiler. */
function runsCompiler(words: readonly string[]): boolean {
  const program = words.find((word) => !/^\w+=|(?:^|\/)(?:env|s?ccache)$/.test(word)) ?? '';
  const hasFlags = words.some((word) => /^-(?:c|O[\dsgz]?)$/.test(word));
  return (
    (isCompilerName(program) || (hasFlags && sourcesIn(words).length > 0)) &&
    !words.some((word) => MAKES_NO_CODE.test(word))
  );
}

/** CMake's makefiles keep each link in a file of its own. */
const isLinkScript = (words: readonly string[]): boolean => words[1] === '-E' && words[2] === 'cmake_link_script';

const isWanted = (words: readonly string[]): boolean =>
  isLinkScript(words) || /^(?:compile|link)$/.test(libtoolMode(words) ?? '') || runsCompiler(words);

async function compilerCommands(line: ShellLine, runner: Runner): Promise<Listed[]> {
  const commands: Listed[] = [];
  for (const command of await commandsOf(line, isWanted, runner)) {
    const { program, args, cwd = line.cwd } = command;
    if (libtoolMode([program, ...args]) === 'compile') {
      const { lines, wrapper } = await behindLibtool(command, runner);
      for (const inner of lines)
        for (const each of await compilerCommands(inner, runner)) commands.push({ ...each, wrapper });
    } else if (!isLinkScript([program, ...args])) commands.push(command);
    else if (isFile(args[2], cwd)) {
      const text = readFileSync(resolve(cwd, args[2]), 'utf8');
      commands.push(...(await compilerCommands({ ...line, cwd, text }, runner)));
    }
  }
  return commands;
}

/** What a command is to the build. A command that compiles and links is both. */
async function roleOf(
  { wrapper, ...command }: Listed,
  runner: Runner,
): Promise<{ compile?: Compile; link?: Link; left?: LeftFile }> {
  const { cwd = '.' } = command;
  const words = expanded(command.args, cwd);
  const [named] = [...valuesOf(words, /^-o$/), ...words.flatMap((word) => /^-o(.+\.o)$/s.exec(word)?.[1] ?? [])];
  const output = resolve(cwd, named ?? 'a.out');
  const alsoLinks = !words.some((word) => /^-[cS]$/.test(word)) && !OBJECT.test(output) && !isSourceName(output);
  const isDriver = DRIVER.test(nameOf(toolOf(command).program)) || libtoolMode([command.program, ...words]) === 'link';
  const link = alsoLinks && isDriver && isFile(output, cwd) ? { command, output } : undefined;
  const name = sourcesIn(words)
    .map((source) => shownPath(resolve(cwd, source)))
    .join(' and ');
  if (name === '') return { link };
  try {
    const subject = await planBisect(command, runner);
    const outputs = [...new Set((await subject.outputs()).map((path) => resolve(toolOf(command).cwd ?? '.', path)))];
    const objects = outputs.includes(output) ? [output] : outputs.filter((path) => OBJECT.test(path));
    const byproducts = outputs.filter((path) => !objects.includes(path));
    return { link, compile: { name, subject, objects, byproducts, alsoLinks, wrapper } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { link, left: { name, why: error.message } };
  }
}

/** Of several commands that write one file, the last counts. */
const lastForEach = <Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] => [
  ...new Map(items.map((item) => [keyOf(item), item])).values(),
];

export async function buildCommandsIn(lines: readonly ShellLine[], runner: Runner): Promise<BuildCommands> {
  const commands = (await inParallel(lines, (line) => compilerCommands(line, runner))).flat();
  const roles = await inParallel(commands, (command) => roleOf(command, runner));
  const [compiles, links] = [roles.flatMap(({ compile }) => compile ?? []), roles.flatMap(({ link }) => link ?? [])];
  return {
    compiles: lastForEach(compiles, ({ objects, name }) => objects.join() || name),
    links: lastForEach(links, ({ output }) => output),
    left: roles.flatMap(({ left }) => left ?? []),
  };
}

/** The commands that compile with every optional pass skipped. */
export async function withoutPasses({ subject }: Compile): Promise<Command[]> {
  const empty = new LogFile();
  const commands: Command[] = [];
  try {
    for (const job of subject.steps) {
      if (!isBisector(job)) commands.push(job);
      else {
        const limited = job.upTo({ job, limit: 0, passes: await job.passesIn(empty.text) });
        commands.push(...limited.map((command) => ({ ...command, env: { ...job.env, ...command.env } })));
      }
    }
  } finally {
    empty.close();
  }
  return commands;
}

/** A compile or a link with flags added, last. */
export function withFlags(command: Command, flags: readonly string[]): Command {
  const tool = toolOf(command);
  return tool.with(
    tool.args.toSpliced(tool.args.includes('--') ? tool.args.indexOf('--') : tool.args.length, 0, ...flags),
  );
}
