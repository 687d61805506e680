import { excerpt, InputError } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { demangledNames, withoutSuffix } from './demangle.js';

/** Enough to choose from, in a message of a few lines. */
const MOST_LISTED = 12;

type Selectable = Pick<FunctionSource, 'name' | 'present' | 'aliases' | 'isFilteredOut'>;

function readableNames<Source extends Selectable>(functions: readonly Source[]): (source: Source) => string {
  const demangled = demangledNames(functions);
  return (source) => demangled.get(source) ?? source.name;
}

/** Leaves out `kernel (export)` where `kernel` is there too. */
function withoutCompanions<Source extends Selectable>(matches: readonly Source[]): Source[] {
  const names = new Set(matches.map(({ name }) => name));
  return matches.filter(({ name }) => !names.has(/^(.*) \(\w+\)(?:#\d+)?$/.exec(name)?.[1] ?? ''));
}

/** The functions that a name selects: by exact name, demangled name or alias, or else by a part of the name. */
export function functionsNamed<Source extends Selectable>(functions: readonly Source[], name: string): Source[] {
  const same = functions.filter((source) => source.name === name);
  if (same.length > 0) return [same.find(({ present }) => present) ?? same[0]];
  const readable = readableNames(functions);
  const tests = [
    (source: Source) => readable(source) === name || `@${source.name}` === name,
    (source: Source) => source.aliases?.includes(name),
    (source: Source) => readable(source) !== source.name && withoutSuffix(readable(source)) === name,
    (source: Source) => source.name.includes(name) || readable(source).includes(name),
  ];
  return withoutCompanions(tests.map((test) => functions.filter(test)).find((matches) => matches.length > 0) ?? []);
}

/**
 * The one function that a name selects; with no name, the first that is logged and not removed. `lister` tells the user
 * how to list them all.
 */
export function selectFunction<Source extends Selectable>(
  functions: readonly Source[],
  name: string | undefined,
  lister = '"irstep list"',
): Source {
  if (name === undefined) {
    const logged = functions.filter(({ isFilteredOut }) => !isFilteredOut);
    return logged.find(({ present }) => present) ?? logged[0] ?? functions[0];
  }
  const found = functionsNamed(functions, name);
  if (found.length === 1) return found[0];
  const readable = readableNames(functions);
  const list = (sources: readonly Source[]): string => {
    const more = sources.length > MOST_LISTED ? ` and ${sources.length - MOST_LISTED} more (${lister} shows all)` : '';
    const names = sources.slice(0, MOST_LISTED).map((source) => excerpt(readable(source), 100));
    return names.join(', ') + more;
  };
  if (found.length > 1) throw new InputError(`"${name}" fits ${found.length} functions: ${list(found)}`);
  throw new InputError(`no function "${name}"; the functions are ${list(functions)}`);
}
