/** The packages that a command of `go` compiles. `go list` finds and compiles them, and writes only to Go's caches. */
import { dirname, relative, resolve } from 'node:path';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory, newFile, realPath } from '../../../drive/scratch.js';
import { type GoCommand, withGoflags } from './command.js';

export interface GoPackage {
  /** Its name in messages of `go`: the import path, or `lib [lib.test]` where it is compiled for a test. */
  readonly id: string;
  readonly importPath: string;
  /** The import path by which it takes `-gcflags`: for the packages of a test, that of the tested one. */
  readonly flagPath: string;
  /** The name in its `package` clause. */
  readonly name: string;
  readonly directory: string;
  readonly files: readonly string[];
  /** The ids of the packages that it imports. */
  readonly imports: readonly string[];
  /** Whether the command names it, as opposed to only importing it. */
  readonly isNamed: boolean;
  readonly isStandard: boolean;
  readonly isInMainModule: boolean;
  readonly hasAssembly: boolean;
}

/** A line for each package. Neither an import path nor the name of a Go file has a tab or a bar in it. */
const TEMPLATE = [
  '{{.ImportPath}}',
  '{{.ForTest}}',
  '{{.Name}}',
  '{{if .DepOnly}}d{{end}}{{if .Standard}}s{{end}}{{with .Module}}{{if .Main}}m{{end}}{{end}}{{if .Error}}e{{end}}{{if .SFiles}}a{{end}}',
  '{{range .GoFiles}}{{.}}|{{end}}{{range .CgoFiles}}{{.}}|{{end}}',
  '{{range .Imports}}{{.}}|{{end}}',
  '{{.Dir}}',
].join('\t');
/** Undoes the flags in `GOFLAGS` that would make `go list` rebuild everything, do nothing, or print something else. */
const PLAIN = ['a', 'n', 'x', 'v', 'work', 'json'].map((flag) => `-${flag}=false`);

function packageOf(line: string): GoPackage {
  const [id, forTest, name, marks = '', files = '', imports = '', ...rest] = line.split('\t');
  const [importPath] = id.split(' ');
  const directory = rest.join('\t');
  const items = (list: string): string[] => list.split('|').slice(0, -1);
  return {
    id,
    importPath,
    flagPath:
      importPath === `${forTest}_test` ? forTest : importPath.replace(isTestMain(id, name) ? /\.test$/ : /$/, ''),
    name,
    directory,
    files: items(files).map((file) => resolve(directory, file)),
    imports: items(imports),
    isNamed: !marks.includes('d') && !isTestMain(id, name),
    isStandard: marks.includes('s'),
    isInMainModule: marks.includes('m'),
    hasAssembly: marks.includes('a'),
  };
}

/** Whether a package is the one that Go writes to run a test. */
const isTestMain = (id: string, name: string): boolean => name === 'main' && id.endsWith('.test');

/** `...` stands for any text, and `x/...` also for `x`. */
function fitsWildcards(pattern: string, path: string): boolean {
  const escaped = pattern.replace(/[^\w/.]/g, '\\$&').replace(/\/\.{3}$|\.{3}|\./g, (dots) => {
    return dots === '.' ? '\\.' : dots === '...' ? '.*' : '(?:/.*)?';
  });
  return new RegExp(`^${escaped}$`).test(path);
}

/** Whether the pattern of `-gcflags=PATTERN=...` takes in a package; see `go help packages`. */
function fitsPattern(pattern: string, each: GoPackage, cwd: string): boolean {
  if (pattern === 'all') return true;
  if (pattern === 'std') return each.isStandard;
  if (pattern === 'cmd') return each.isStandard && each.flagPath.startsWith('cmd/');
  if (pattern === 'work') return each.isInMainModule;
  if (!/^\.\.?(?:\/|$)/.test(pattern)) return fitsWildcards(pattern, each.flagPath);
  const [, fixed, wild = ''] = /^(.*?)(?:\/([^/]*\.{3}.*))?$/.exec(pattern) ?? [];
  const below = relative(realPath(resolve(cwd, fixed)), realPath(each.directory));
  return wild === '' ? below === '' : !/^\.\.(?:\/|$)/.test(below) && fitsWildcards(wild, below || '.');
}

/** The compiler flags that a package gets: those of the last `-gcflags` that applies to it. */
export function gcflagsFor(each: GoPackage, { gcflags, go }: GoCommand): string {
  for (const value of gcflags.toReversed()) {
    const [, pattern, flags] = /^(?:([^-][^=]*)=)?(.*)$/s.exec(value.trim()) ?? [];
    if (pattern === undefined ? each.isNamed : fitsPattern(pattern.trim(), each, go.cwd ?? '.')) return flags;
  }
  return '';
}

/** `go list` takes no `PACKAGE@VERSION`, so those are made the requirements of a module in the scratch directory. */
async function withoutVersions(command: GoCommand, runner: Runner): Promise<GoCommand> {
  const { packages } = command;
  if (!packages.some((each) => /^[^./].*@/.test(each) && !each.endsWith('.go'))) return command;
  const cwd = dirname(newFile(runner, 'go.mod', 'module irstep.invalid/scratch\n'));
  const go = { ...command.go, cwd, env: { ...command.go.env, GOWORK: 'off' } };
  await runner.capture({ ...go, args: ['get', ...packages] });
  return { ...command, go, packages: packages.map((each) => each.replace(/@.*/, '')) };
}

export class GoPackages {
  /** Each after those that it imports. */
  all: readonly GoPackage[] = [];
  /** Whether some package could not be loaded, so that the user's command will fail, and say why. */
  isBroken = false;
  /** Why `go list` failed, to be passed on if the user's command does not fail too. */
  errors = '';

  private constructor(
    readonly command: GoCommand,
    /** Whether the command measures coverage, which this release of `go list` cannot. */
    readonly lacksCoverage: boolean,
    /** The user's `GOFLAGS`, from the environment or from `go env -w`. */
    readonly goflags: string,
    private readonly temporary: string,
  ) {}

  static async of(given: GoCommand, runner: Runner): Promise<GoPackages> {
    const { stdout: settings } = await runner.capture({ ...given.go, args: ['env', 'GOVERSION', 'GOFLAGS'] });
    const [version, goflags = ''] = settings.split('\n');
    const command = await withoutVersions(withGoflags(given, goflags), runner);
    const lacksCoverage = command.coverFlags.length > 0 && /^(?:go1\.1\d\b|$)/.test(version);
    const packages = new GoPackages(command, lacksCoverage, goflags, newDirectory(runner));
    const { succeeded, stdout, stderr } = await runner.capture(packages.list(['-e', '-deps', '-f', TEMPLATE]));
    const lines = stdout.split('\n').filter((line) => line.includes('\t'));
    const listed = lines.map(packageOf);
    // A package with tests of its own is listed twice, and the test is linked with the one that has them.
    const ids = new Set(listed.map(({ id }) => id));
    packages.all = listed.filter(({ id }) => !ids.has(`${id} [${id}.test]`));
    packages.isBroken = !succeeded || listed.length === 0 || lines.some((line) => line.split('\t')[3]?.includes('e'));
    packages.errors = succeeded ? '' : stderr;
    return packages;
  }

  /** Compiles as the user's command does, but with more flags for some packages. It links and runs nothing. */
  compile(packages: readonly GoPackage[], flags: string, wrapper = ''): Command {
    const { command } = this;
    const added = packages.map((each) => `${each.flagPath}=${gcflagsFor(each, command)} ${flags}`);
    return this.list([
      '-export',
      ...[...command.gcflags, ...new Set(added)].map((value) => `-gcflags=${value}`),
      `-toolexec=${wrapper} ${command.toolexec}`,
    ]);
  }

  private list(more: readonly string[]): Command {
    const { go, flags, coverFlags, hasTests, packages } = this.command;
    const own = [...flags, ...(this.lacksCoverage ? [] : coverFlags), ...(hasTests ? ['-test'] : [])];
    return {
      ...go,
      args: ['list', ...PLAIN, ...own, ...more, '--', ...packages],
      env: { ...go.env, GOTMPDIR: this.temporary, GOSSAFUNC: undefined, GOSSADIR: undefined },
    };
  }
}
