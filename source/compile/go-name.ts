import { spawnSync } from 'node:child_process';
import { packageOfHeading, spellingsOf, splitSymbol } from '../formats/go/names.js';
import { excerpt, InputError } from '../ir/problems.js';
import type { Command } from './build.js';

/** The flags of `go build`, `run` and `test` that take no value. */
const SWITCH =
  /^(?:[acinvx]|race|[am]san|work|trimpath|linkshared|modcacherw|buildvcs|cover|json|short|failfast|benchmem|fullpath)$/;
/** Those that decide which files are compiled. */
const CHOOSES_FILES = /^(?:C|tags|race|[am]san|mod|modfile|overlay)$/;
/** Under the longest string that V8 can make. The functions past this much assembly are not seen. */
const MOST_ASSEMBLY_BYTES = 256 * 1024 * 1024;
/** Enough to choose from, in a message of a few lines. */
const MOST_OFFERED = 12;

/** A `go list` that compiles the same packages to assembly, but links, writes and runs nothing. */
function listing([command, ...args]: readonly string[]): string[] {
  const flags: string[] = [];
  const packages: string[] = [];
  for (let at = 0; at < args.length && args[at] !== '-args'; at++) {
    // What follows the files or the package of `go run` is for the program.
    if (command === 'run' && packages.length > 0 && ![packages[0], args[at]].every((arg) => arg.endsWith('.go'))) break;
    const [, flag, equals] = /^--?([^=]+)(=?)/.exec(args[at]) ?? [];
    const words = flag === undefined || equals || SWITCH.test(flag) ? [args[at]] : [args[at], args[++at] ?? ''];
    if (flag === undefined) packages.push(...words);
    else if (CHOOSES_FILES.test(flag)) flags.push(...words);
  }
  return ['list', ...flags, ...(command === 'test' ? ['-test'] : []), '-export', '-gcflags=-S', ...packages];
}

interface Compiled {
  readonly name: string;
  /** The package of its symbol: `main` for a command, and for a generic the one that declares it. */
  readonly path: string;
  readonly importPath: string;
}

/** The functions of the packages that a command names; fewer or none if they do not compile. */
function functionsOf({ program, args, env, cwd }: Command): Compiled[] {
  const { stderr } = spawnSync(program, listing(args), {
    cwd,
    env: { ...process.env, ...env, GOSSAFUNC: '' },
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: MOST_ASSEMBLY_BYTES,
  });
  const functions: Compiled[] = [];
  let importPath = '';
  for (const [line, symbol] of (stderr?.toString() ?? '').matchAll(/^# .*|^(\S.*) STEXT /gm)) {
    if (symbol === undefined) importPath = packageOfHeading(line) ?? importPath;
    else functions.push({ ...splitSymbol(symbol), importPath });
  }
  return functions;
}

/**
 * What `GOSSAFUNC` must be for the function that the user means. Go knows a generic only by each shape that it is
 * compiled for, and a command's package only as `main`. A name that is not found, as one of a dependency, stays as it is.
 */
export function compilerNameOf(typed: string, command: Command): string {
  if (!['build', 'install', 'run', 'test'].includes(command.args[0])) return typed;
  const fitting = functionsOf(command).filter(({ name, path, importPath }) =>
    spellingsOf(name, [path, importPath]).includes(typed),
  );
  if (fitting.length === 0 || fitting.some(({ name }) => name === typed)) return typed;
  const exact = fitting.filter(({ name }) => typed.endsWith(`.${name}`));
  // An instance with real type arguments only calls that of its shape.
  const shapes = fitting.filter(({ name }) => name.includes('go.shape.'));
  const meant = [exact, shapes].find(({ length }) => length > 0) ?? fitting;
  let names = [...new Set(meant.map(({ name }) => name))];
  // A method with a value receiver also has a wrapper for the pointer.
  if (!typed.includes('(*') && names.some((name) => !name.startsWith('(*')))
    names = names.filter((name) => !name.startsWith('(*'));
  if (names.length > 1) {
    const offered = names.slice(0, MOST_OFFERED).map((name) => `'${excerpt(name, 300)}'`);
    const more = names.length > MOST_OFFERED ? ` and ${names.length - MOST_OFFERED} more` : '';
    throw new InputError(`Go compiles ${typed} once for each shape; give -f one of ${offered.join(', ')}${more}`);
  }
  const paths = new Set(meant.map(({ path }) => path));
  const isQualified = shapes.length === 0 && paths.size === 1 && !paths.has('""');
  return isQualified ? `${meant[0].path}.${names[0]}` : names[0];
}
