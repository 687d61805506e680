/** Works out which libraries and programs a command of cargo's builds. */
import { valuesOf, without } from '../../../drive/arguments.js';

interface Target {
  readonly name: string;
  readonly kind: readonly string[];
}

interface Package {
  readonly id: string;
  readonly name: string;
  readonly manifest_path: string;
  readonly targets: readonly Target[];
}

/** What is used of the output of `cargo metadata --no-deps`. */
export interface Metadata {
  readonly packages: readonly Package[];
  /** The packages that are built when none is named, in this directory. Cargo has it from 1.71. */
  readonly workspace_default_members?: readonly string[];
}

export interface Selected {
  readonly name: string;
  /** The options of `cargo rustc` that select only this target. */
  readonly options: readonly string[];
}

const PACKAGE = /^(?:-p|--package)$/;
const NAMED = /^--(?:exclude|bin|example|test|bench)$/;
const WORKSPACE = /^--(?:workspace|all)$/;
const GROUP = /^--(?:lib|bins|examples|tests|benches|all-targets)$/;
const GROUPS: Readonly<Record<string, string>> = {
  lib: '--lib',
  bin: '--bins',
  example: '--examples',
  test: '--tests',
  bench: '--benches',
};

/** A library's kind is its crate type. */
const kindOf = ({ kind: [kind] }: Target): string => (/lib$|^proc-macro$/.test(kind) ? 'lib' : kind);

/** Cargo takes `*` and `?` in names, and a version after a package's. */
function matches(pattern: string, name: string): boolean {
  const escaped = pattern.replace(/@.*/, '').replace(/[^\w*?-]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`).test(name);
}

/** What `-p` takes for a package. Older releases give its id in another form: `shop 0.1.0 (path+file:///shop)`. */
const specOf = (id: string): string => id.replace(/^(\S+) (\S+) \(path\+(.*)\)$/, '$3#$1:$2');

export const withoutSelection = (options: readonly string[]): string[] =>
  without(without(options, PACKAGE), NAMED).filter((option) => !WORKSPACE.test(option) && !GROUP.test(option));

export function selectTargets(options: readonly string[], metadata: Metadata): Selected[] {
  const named = (option: string): string[] => valuesOf(options, new RegExp(`^--${option}$`));
  const specs = valuesOf(options, PACKAGE);
  const isWorkspace = options.some((option) => WORKSPACE.test(option));
  const packages = metadata.packages.filter(({ id, name }) => {
    if (isWorkspace) return !named('exclude').some((spec) => matches(spec, name));
    if (specs.length > 0) return specs.some((spec) => spec === id || matches(spec, name));
    return metadata.workspace_default_members?.includes(id) ?? true;
  });
  const isChosen =
    options.some((option) => GROUP.test(option)) || Object.keys(GROUPS).some((kind) => named(kind).length > 0);
  const isWanted = (kind: string, name: string): boolean =>
    isChosen
      ? options.includes(GROUPS[kind]) ||
        (options.includes('--all-targets') && kind in GROUPS) ||
        named(kind).some((pattern) => matches(pattern, name))
      : kind === 'lib' || kind === 'bin';
  const members = packages.flatMap(({ id, targets }) =>
    targets
      .map((target) => ({ name: target.name, kind: kindOf(target) }))
      .filter(({ name, kind }) => isWanted(kind, name))
      .map(({ name, kind }) => ({
        name,
        options: ['-p', specOf(id), ...(kind === 'lib' ? ['--lib'] : [`--${kind}`, name])],
      })),
  );
  // `-p` may also name a dependency from outside the workspace.
  const outside = specs.filter((spec) => !metadata.packages.some(({ id, name }) => spec === id || matches(spec, name)));
  return [...members, ...outside.map((spec) => ({ name: spec, options: ['-p', spec, '--lib'] }))];
}
