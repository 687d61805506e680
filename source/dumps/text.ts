/** Small operations on the text of a log, for the scanners and parsers of all compilers. */

/** Decodes UTF-8 bytes that were read as Latin-1. The result is a copy, so it does not keep their chunk alive. */
export const decode = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

/** A slice of a string keeps all of that string alive, and a module's text may be megabytes. */
export const copyOf = (text: string): string => Buffer.from(text).toString();

/** The end of the brackets that open at `start`. `pattern` finds brackets, text to skip, and any newline to give up at. */
export function endOfBrackets(text: string, start: number, pattern: RegExp): number | undefined {
  let depth = 0;
  pattern.lastIndex = start;
  for (let found = pattern.exec(text); found && found[0] !== '\n'; found = pattern.exec(text)) {
    if (found[0].length === 1) depth += '({['.includes(found[0]) ? 1 : -1;
    if (depth === 0) return pattern.lastIndex;
  }
  return undefined;
}

/** Lines in a cache: more than the functions of a large module, or the banners of all passes on a few hundred. */
const CACHED_LINES = 50_000;

/** Parses each recurring line once, so that its dumps also share one object. Lines over `longest` are not kept. */
export function withCache<Result>(parse: (line: string) => Result, longest = Infinity): (line: string) => Result {
  const results = new Map<string, Result>();
  return (line) => {
    if (line.length > longest) return parse(line);
    let result = results.get(line);
    if (result === undefined) {
      if (results.size === CACHED_LINES) results.clear();
      // A slice would keep its whole chunk of input alive.
      const copy = ` ${line}`.slice(1);
      result = parse(copy);
      if (result !== undefined) results.set(copy, result);
    }
    return result;
  };
}
