import { spawnSync } from 'node:child_process';
import { FORMATS } from '../compilers/index.js';

const MANGLED = /^(?:_{1,2}Z|_R)[\w$.]+/;
const SYMBOL_RULES = FORMATS.flatMap(({ symbols }) => symbols ?? []);
const SUFFIX = new RegExp([/\(.*/, ...SYMBOL_RULES.map(({ suffix }) => suffix)].map(({ source }) => source).join('|'));
const known = new Map<string, string>();

const tidied = (demangled: string): string => SYMBOL_RULES.reduce((name, { tidy }) => tidy(name), demangled);

function demangle(names: readonly string[]): string[] | undefined {
  for (const tool of ['llvm-cxxfilt', 'c++filt']) {
    const { status, stdout } = spawnSync(tool, [], {
      input: `${names.join('\n')}\n`,
      encoding: 'utf8',
      timeout: 10_000,
      maxBuffer: 1 << 28,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    const lines = status === 0 ? stdout.trimEnd().split('\n') : [];
    if (lines.length === names.length) return lines;
  }
  return undefined;
}

/** The readable name of each function that has a mangled one, by `llvm-cxxfilt` or `c++filt` if either is there. */
export function demangledNames<Source extends { readonly name: string }>(
  functions: readonly Source[],
): Map<Source, string> {
  const symbolOf = ({ name }: Source): string | undefined => MANGLED.exec(name)?.[0];
  const symbols = new Set(functions.flatMap((source) => symbolOf(source) ?? []));
  const missing = [...symbols].filter((symbol) => !known.has(symbol));
  const results = missing.length > 0 ? demangle(missing) : undefined;
  for (const [index, symbol] of missing.entries()) known.set(symbol, tidied(results?.[index] ?? symbol));
  const names = new Map<Source, string>();
  for (const source of functions) {
    const symbol = symbolOf(source);
    if (symbol !== undefined && known.get(symbol) !== symbol)
      names.set(source, known.get(symbol) + source.name.slice(symbol.length));
  }
  return names;
}

/** One function's name as it is shown. For many, ask `demangledNames` first: each new name starts a process. */
export const readableName = (name: string): string => [...demangledNames([{ name }]).values()][0] ?? name;

/** A demangled name without its parameters or other suffix: `ns::f` for `ns::f(int) const`. */
export const withoutSuffix = (demangled: string): string => demangled.replace(SUFFIX, '');

/** The demangled name, without an ending such as Rust's hash. */
export const plainName = (name: string): string => withoutSuffix(readableName(name));
