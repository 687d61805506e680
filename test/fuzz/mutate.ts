import type { Random } from '../support/random.js';

const TOKENS = [
  'null',
  '[]',
  '{}',
  '-1',
  '1e99',
  '"',
  '""',
  '"__proto__"',
  '"constructor"',
  '%',
  '%0',
  '%"',
  '@',
  '}',
  '{',
  '[',
  ']',
  ':',
  ';',
  '\n',
  '\0',
  '\x1b[',
  '\u202e',
  '界',
  '<badref>',
  ' phi ',
  'label ',
  '*** ',
  'v1',
  ' b1',
  'bb.0',
  '<-',
  '(',
  ')',
  ', ',
];

function lineBounds(text: string, at: number) {
  const end = text.indexOf('\n', at);
  return [text.lastIndexOf('\n', at - 1) + 1, end < 0 ? text.length : end + 1];
}

/** One damaging edit. Most keep the input well-formed enough to get past the scanner and into the parsers. */
function mutateOnce(text: string, random: Random) {
  const at = random.below(text.length);
  const splice = (start: number, end: number, insert: string) => text.slice(0, start) + insert + text.slice(end);
  const [start, end] = lineBounds(text, at);
  const next = (pattern: RegExp, from: number) => {
    pattern.lastIndex = from;
    return pattern.exec(text);
  };
  const replaceNext = (pattern: RegExp, replacement?: string) => {
    const [target, other] = [next(pattern, at), next(pattern, random.below(text.length))];
    return target ? splice(target.index, target.index + target[0].length, replacement ?? other?.[0] ?? '') : text;
  };
  return random.pick([
    () => splice(at, at + 1 + random.below(8), ''),
    () => splice(at, at + random.below(2), random.pick(TOKENS)),
    () => splice(at, at + 1, String.fromCharCode(random.below(256))),
    () => splice(start, end, ''),
    () => splice(start, start, text.slice(...lineBounds(text, random.below(text.length)))),
    () => splice(start, start, text.slice(start, end)),
    () => replaceNext(/\d+/g),
    () => replaceNext(/(?<=: ?)"[^"]*"|%[\w.]+|\b[vb]\d+/g),
    () => replaceNext(/(?<=": ?)(?:"[^"]*"|\d+|\[[^[\]]*\])/g, random.pick(TOKENS.slice(0, 5))),
    () => replaceNext(/"\w+"(?=:)/g),
  ])();
}

export function mutate(text: string, random: Random) {
  let result = text;
  for (let edits = 1 + random.below(4); edits > 0; edits--) result = mutateOnce(result, random);
  return result;
}
