/** The first elements of the standard library's import paths. A module may have a name with no dot in it, too. */
const STANDARD = new Set(
  `archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar flag fmt go
  hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort
  strconv strings structs sync syscall testing text time unicode unique vendor weak`.split(/\s+/),
);

/** Whether Go itself supplies a package: the standard library, or the `main` that it writes for a test. */
export const isFromToolchain = (path: string): boolean => STANDARD.has(path.split('/')[0]) || path.endsWith('.test');

/** The package in the line that `go` prints above a compile's output: `# fmt`, or `# fmt [fmt.test]`. */
export const packageOfHeading = (line: string): string | undefined => /^# ([^\s<]\S*)(?: \[\S+\])?$/.exec(line)?.[1];

/** All of that line but `# `, which tells a package from its build for a test. */
export const idOfHeading = (line: string): string | undefined => packageOfHeading(line) && line.slice('# '.length);

/** Begins a line that `irstep run` adds to the log, with the user's spelling of the next function's name. */
export const ASKED_FOR = 'irstep: asked for ';

/** Splits a linker symbol, such as `compress/gzip.(*Reader).Read`. The dots in a path's last element are escaped. */
export function splitSymbol(symbol: string): { path: string; name: string } {
  const dot = symbol.indexOf('.', symbol.split(/[[( ]/, 1)[0].lastIndexOf('/') + 1);
  return { path: symbol.slice(0, Math.max(0, dot)).replaceAll('%2e', '.'), name: symbol.slice(dot + 1) };
}

/** `(*Tree[K,V]).Get` is `(*Tree).Get` with `K,V`. A closure may have more brackets, of a generic inlined around it. */
export function splitTypeArguments(name: string): { bare: string; typeArguments: string | undefined } {
  let [bare, depth, start] = ['', 0, 0];
  let typeArguments: string | undefined;
  for (const { 0: mark, index } of name.matchAll(/"(?:[^"\\]|\\.)*"|[[\]]/g)) {
    if (mark === '[' && depth++ === 0) {
      bare += name.slice(start, index);
      start = index;
    } else if (mark === ']' && depth > 0 && --depth === 0) {
      typeArguments ??= name.slice(start + 1, index);
      start = index + 1;
    }
  }
  return { bare: bare + name.slice(start), typeArguments };
}

/** A name with no type arguments, and a receiver as its plain type: `list.List.Push` for `(*list.List[T]).Push`. */
export const keyOf = (name: string): string => splitTypeArguments(name).bare.replace(/[(*)\s]/g, '');

/** The package prefixes that a user may type: `compress/gzip.` and `gzip.` for the path `compress/gzip`. */
export const qualifiersOf = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => path.split('/').map((_, at, parts) => `${parts.slice(at).join('/')}.`));

/**
 * What a user may call a function: with or without its type arguments, the brackets of a pointer receiver, and the
 * path of its package or an end of that path. `(*List[go.shape.int]).Push` in `x/list` may be `list.List.Push`.
 */
export function spellingsOf(name: string, paths: readonly string[]): string[] {
  const names = [name, splitTypeArguments(name).bare, keyOf(name)];
  return [...new Set(['', ...qualifiersOf(paths)].flatMap((prefix) => names.map((each) => prefix + each)))];
}
