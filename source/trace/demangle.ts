import { spawnSync } from 'node:child_process';
import type { FunctionSource } from '../ir/source.js';

const MANGLED = /^(?:_{1,2}Z|_R)[\w$.]+/;
const known = new Map<string, string>();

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
export function demangledNames(functions: readonly FunctionSource[]): Map<FunctionSource, string> {
  const symbolOf = ({ name }: FunctionSource): string | undefined => MANGLED.exec(name)?.[0];
  const missing = [...new Set(functions.map(symbolOf))].filter(
    (symbol) => symbol !== undefined && !known.has(symbol),
  ) as string[];
  const results = missing.length > 0 ? demangle(missing) : undefined;
  missing.forEach((symbol, index) => {
    known.set(symbol, results?.[index] ?? symbol);
  });
  const names = new Map<FunctionSource, string>();
  for (const source of functions) {
    const symbol = symbolOf(source);
    if (symbol !== undefined && known.get(symbol) !== symbol)
      names.set(source, known.get(symbol) + source.name.slice(symbol.length));
  }
  return names;
}
