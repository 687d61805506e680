/** Takes a command of `go` apart, so that `go list` can compile the same packages in the same way. */

import { resolve } from 'node:path';
import type { Command } from '../../../drive/command.js';
import { InputError } from '../../../ir/problems.js';

const VERBS = ['build', 'install', 'run', 'test', 'vet'];

const oneOf = (names: string): RegExp => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`);
/** The build flags that bear on what is compiled, or on how. */
const COMPILE_SWITCH = oneOf('race msan asan trimpath linkshared modcacherw buildvcs');
const COMPILE_OPTION = oneOf('p tags mod modfile overlay buildmode asmflags installsuffix pgo compiler pkgdir');
/** The other flags that take no value. */
const SWITCH = oneOf('a c i n v x work json cover short failfast benchmem fullpath artifacts');
/** The other flags of `go vet` that take a value. The rest turn its analyzers on and off. */
const VET_OPTION = oneOf(`C c vettool gcflags ldflags gccgoflags toolexec printfuncs unusedfuncs unusedstringmethods
  printf\\.funcs unusedresult\\.funcs unusedresult\\.stringmethods`);

export interface GoCommand {
  /** `go` with no arguments, in the directory that `-C` names. */
  readonly go: Command;
  /** The packages or files that it names. */
  readonly packages: readonly string[];
  readonly hasTests: boolean;
  /** Those of its flags that `go list` needs too, apart from the three kinds below. */
  readonly flags: readonly string[];
  /** The flags for coverage, which `go list` takes from Go 1.20 on. */
  readonly coverFlags: readonly string[];
  /** The value of each `-gcflags`, in order. */
  readonly gcflags: readonly string[];
  readonly toolexec: string;
}

interface Flag {
  readonly name: string;
  readonly value: string | undefined;
}

/** `end` is the index of the argument after the flag and its value. */
type PlacedFlag = Flag & { readonly end: number };

function flagOf(word: string): Flag | undefined {
  const [, name, value] = /^--?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  return name === undefined ? undefined : { name: name.replace(/^test\./, ''), value };
}

const takesValue = (verb: string, name: string): boolean =>
  verb === 'vet'
    ? COMPILE_OPTION.test(name) || VET_OPTION.test(name)
    : !SWITCH.test(name) && !COMPILE_SWITCH.test(name);

function flagsAndPackages(verb: string, args: readonly string[]): { flags: PlacedFlag[]; packages: string[] } {
  const flags: PlacedFlag[] = [];
  const packages: string[] = [];
  let [areFlagsOver, arePackagesOver] = [false, false];
  for (let at = 0; at < args.length; at++) {
    const word = args[at];
    // What follows the files or the package of `go run` is for the program.
    if (verb === 'run' && packages.length > 0 && ![packages[0], word].every((each) => each.endsWith('.go'))) break;
    if (verb === 'test' && /^(?:--?args|--)$/.test(word)) break;
    const flag = areFlagsOver ? undefined : flagOf(word);
    if (word === '--') areFlagsOver = true;
    else if (flag) {
      const value = flag.value ?? (takesValue(verb, flag.name) ? args[++at] : undefined);
      flags.push({ ...flag, value, end: at + 1 });
      arePackagesOver = packages.length > 0;
    } else if (!arePackagesOver) packages.push(word);
  }
  return { flags, packages };
}

/** The subcommand and what follows it. `-C` may stand before it, and is then moved behind it. */
export function verbAndArguments({ args }: Command): string[] {
  const first = flagOf(args[0] ?? '');
  const length = first?.name !== 'C' ? 0 : first.value === undefined ? 2 : 1;
  return [args[length] ?? '', ...args.slice(0, length), ...args.slice(length + 1)];
}

/** Whether the command builds and runs nothing, as `go build`, `go install` and `go test -c` do. */
export function onlyBuilds(command: Command): boolean {
  const [verb, ...args] = verbAndArguments(command);
  if (verb !== 'test') return verb === 'build' || verb === 'install';
  return flagsAndPackages(verb, args).flags.some(({ name, value }) => name === 'c' && value !== 'false');
}

/** The command with more build flags. They follow `-C`, which must be first, and the flags that they override. */
export function withBuildFlags(command: Command, added: readonly string[]): Command {
  const [verb, ...args] = verbAndArguments(command);
  const end = flagsAndPackages(verb, args).flags.findLast(({ name }) => /^(?:C|gcflags|toolexec)$/.test(name))?.end;
  return { ...command, args: [verb, ...args.toSpliced(end ?? 0, 0, ...added)] };
}

export function parseGoCommand(command: Command): GoCommand {
  const [verb, ...args] = verbAndArguments(command);
  if (!VERBS.includes(verb))
    throw new InputError(`run knows go ${VERBS.join(', ')} and tool compile, but not "${`go ${verb}`.trim()}"`);
  const { flags, packages } = flagsAndPackages(verb, args);
  const valuesOf = (wanted: string): string[] => flags.flatMap(({ name, value }) => (name === wanted && value) || []);
  const spelled = (test: (name: string) => boolean): string[] =>
    flags
      .filter(({ name }) => test(name))
      .map(({ name, value }) => `-${name}${value === undefined ? '' : `=${value}`}`);
  const [directory] = valuesOf('C');
  return {
    go: { ...command, args: [], cwd: directory === undefined ? command.cwd : resolve(command.cwd ?? '.', directory) },
    packages,
    hasTests: verb === 'test' || verb === 'vet',
    flags: spelled((name) => COMPILE_SWITCH.test(name) || COMPILE_OPTION.test(name)),
    coverFlags: [
      ...valuesOf('coverprofile').map(() => '-cover'),
      ...spelled((name) => /^cover(?:mode|pkg)?$/.test(name)),
    ],
    gcflags: flags.flatMap(({ name, value = '' }) => (name === 'gcflags' ? value : [])),
    toolexec: valuesOf('toolexec').at(-1) ?? '',
  };
}

/** The command with the `-gcflags` and `-toolexec` of `GOFLAGS`, which come before its own. */
export function withGoflags(command: GoCommand, goflags: string): GoCommand {
  const words = [...goflags.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map((found) => found[1] ?? found[2] ?? found[3]);
  const valuesOf = (wanted: string): string[] =>
    words.map(flagOf).flatMap((flag) => (flag?.name === wanted ? (flag.value ?? '') : []));
  return {
    ...command,
    gcflags: [...valuesOf('gcflags'), ...command.gcflags],
    toolexec: command.toolexec || (valuesOf('toolexec').at(-1) ?? ''),
  };
}
