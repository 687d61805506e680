import { excerpt, InputError } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { demangledNames } from './demangle.js';

/** Enough to choose from, in a message of a few lines. */
const MOST_LISTED = 12;

type Selectable = Pick<FunctionSource, 'name' | 'present' | 'aliases' | 'isFilteredOut'>;

/** Finds a function by its exact name, plain or demangled, or an alias; else by a part of it that no other has. */
export function selectFunction<Source extends Selectable>(
  functions: readonly Source[],
  name: string | undefined,
): Source {
  if (name === undefined) {
    const logged = functions.filter(({ isFilteredOut }) => !isFilteredOut);
    return logged.find(({ present }) => present) ?? logged[0] ?? functions[0];
  }
  const same = functions.filter((source) => source.name === name);
  if (same.length > 0) return same.find(({ present }) => present) ?? same[0];
  const demangled = demangledNames(functions);
  const readable = (source: Source): string => demangled.get(source) ?? source.name;
  const withoutExtras = (source: Source): string => readable(source).replace(/\(.*|::h[0-9a-f]{16}$/, '');
  const tests = [
    (source: Source) => readable(source) === name || `@${source.name}` === name,
    (source: Source) => source.aliases?.includes(name),
    (source: Source) => demangled.has(source) && withoutExtras(source) === name,
    (source: Source) => source.name.includes(name) || readable(source).includes(name),
  ];
  const found = tests.map((test) => functions.filter(test)).find((matches) => matches.length > 0) ?? [];
  if (found.length === 1) return found[0];
  const list = (sources: readonly Source[]): string => {
    const more =
      sources.length > MOST_LISTED ? ` and ${sources.length - MOST_LISTED} more ("irstep list" shows all)` : '';
    return (
      sources
        .slice(0, MOST_LISTED)
        .map((source) => excerpt(readable(source), 100))
        .join(', ') + more
    );
  };
  if (found.length > 1) throw new InputError(`"${name}" fits ${found.length} functions: ${list(found)}`);
  throw new InputError(`no function "${name}"; the functions are ${list(functions)}`);
}
