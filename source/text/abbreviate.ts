/** A name without what stands more than `deepest` levels inside the angle brackets of its template arguments. */
function collapsed(name: string, deepest: number): string {
  const open: boolean[] = [];
  let depth = 0;
  let result = '';
  for (const [token] of name.matchAll(/operator(?:<<|>>|<=>|->|[<>])|->|[<>]|\w+|[^<>]/g)) {
    // Rust's `<T as Trait>::f` begins with a bracket that holds no arguments.
    const holdsArguments = token === '<' && (depth > 0 || /[\w\]]$/.test(result.slice(-1)));
    if (token === '>' && open.pop()) depth--;
    if (depth <= deepest) result += holdsArguments && depth === deepest ? '<...' : token;
    if (token === '<') open.push(holdsArguments);
    if (holdsArguments) depth++;
  }
  return result;
}

/** A demangled name with as few of its template arguments left out as it takes to fit, if that can be done. */
export function abbreviate(name: string, length: number): string {
  let result = name;
  for (let deepest = 2; deepest >= 0 && result.length > length; deepest--) result = collapsed(name, deepest);
  return result;
}
