import { spawnSync } from 'node:child_process';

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

const RUST_ESCAPES: Readonly<Record<string, string>> = {
  LT: '<',
  GT: '>',
  C: ',',
  RF: '&',
  BP: '*',
  LP: '(',
  RP: ')',
  SP: '@',
};

/** Rust's older scheme passes for C++, so `llvm-cxxfilt` leaves its escapes in: `_$LT$alloc..Vec$GT$::drop::h0123...`. */
function withoutRustEscapes(name: string): string {
  if (!/::h[0-9a-f]{16}\b/.test(name)) return name;
  const unescaped = (whole: string, code: string): string =>
    code.startsWith('u') ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (RUST_ESCAPES[code] ?? whole);
  return name
    .replace(/(^|::)_\$/g, '$1$$')
    .replaceAll('..', '::')
    .replace(/\$([A-Z]{1,2}|u[0-9a-f]{2})\$/g, unescaped);
}

/** The readable name of each function that has a mangled one, by `llvm-cxxfilt` or `c++filt` if either is there. */
export function demangledNames<Source extends { readonly name: string }>(
  functions: readonly Source[],
): Map<Source, string> {
  const symbolOf = ({ name }: Source): string | undefined => MANGLED.exec(name)?.[0];
  const missing = [...new Set(functions.map(symbolOf))].filter(
    (symbol) => symbol !== undefined && !known.has(symbol),
  ) as string[];
  const results = missing.length > 0 ? demangle(missing) : undefined;
  missing.forEach((symbol, index) => {
    known.set(symbol, withoutRustEscapes(results?.[index] ?? symbol));
  });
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
