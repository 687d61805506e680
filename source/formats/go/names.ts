/** The first elements of the standard library's import paths. A module may have a name with no dot in it, too. */
const STANDARD = new Set(
  `archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar flag fmt go
  hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort
  strconv strings structs sync syscall testing text time unicode unique vendor weak`.split(/\s+/),
);

/** Whether Go itself supplies a package: the standard library, or the `main` that it writes for a test. */
export const isSupplied = (path: string): boolean => STANDARD.has(path.split('/')[0]) || path.endsWith('.test');

/** The package in the line that `go` prints above a compile's output: `# fmt`, or `# fmt [fmt.test]`. */
export const packageOfHeading = (line: string): string | undefined => /^# ([^\s<]\S*)(?: \[\S+\])?$/.exec(line)?.[1];

/** Splits a linker symbol, such as `compress/gzip.(*Reader).Read`. The dots in a path's last element are escaped. */
export function splitSymbol(symbol: string): { path: string; name: string } {
  const dot = symbol.indexOf('.', symbol.split(/[[( ]/, 1)[0].lastIndexOf('/') + 1);
  return { path: symbol.slice(0, Math.max(0, dot)).replaceAll('%2e', '.'), name: symbol.slice(dot + 1) };
}

/**
 * What a user may call a function: with or without its type arguments, the brackets of a pointer receiver, and the
 * path of its package or an end of that path. `(*List[go.shape.int]).Push` in `x/list` may be `list.List.Push`.
 */
export function spellingsOf(name: string, paths: readonly string[]): string[] {
  const generic = name.replace(/\[.*\]/, '');
  const names = [name, generic, generic.replace(/^\(\*(.*)\)\./, '$1.')];
  const prefixes = paths.flatMap((path) => path.split('/').map((_, at, parts) => `${parts.slice(at).join('/')}.`));
  return [...new Set(['', ...prefixes].flatMap((prefix) => names.map((each) => prefix + each)))];
}
