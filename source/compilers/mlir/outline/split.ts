import { STRING } from '../ops/tokens.js';

const TOKEN = new RegExp(String.raw`^([ \t]*// -----[ \t]*$)|//.*|${STRING}|[{}]`, 'gm');

/** Cuts a file into modules, as `--split-input-file` does. Between two matching braces, `// -----` is only a comment. */
export function splitModules(text: string): string[] {
  if (!text.includes('// -----')) return [text];
  const starts = [0];
  /** For each open brace, how many modules had begun before it. */
  const open: number[] = [];
  for (const { 0: token, 1: separator, index } of text.matchAll(TOKEN)) {
    if (separator) starts.push(index);
    else if (token === '{') open.push(starts.length);
    else if (token === '}') starts.length = open.pop() ?? starts.length;
  }
  return starts.map((start, at) => text.slice(start, starts[at + 1]));
}
