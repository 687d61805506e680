/** LLVM's lines as tokens, each known for what it is. The reader works on text, and shares nothing with this. */

/** All but `code` are what docs/compilers/llvm.md says that `show` leaves out. */
type Kind = 'code' | 'comment' | 'metadata number' | 'attribute group' | 'debug information';

interface Token {
  text: string;
  kind: Kind;
  /** Whether white space comes before it. */
  spaced: boolean;
}

/** Each takes one operand, and may follow a comma. */
const DEBUG_KEYWORDS = [
  '!dbg',
  '!DIAssignID',
  '!heapallocsite',
  'debug-location',
  'debug-instr-number',
  'heap-alloc-marker',
];

const isWordCharacter = (character: string): boolean => /[-\w$.]/.test(character);
const isNumber = (text: string): boolean => text !== '' && Number.isInteger(Number(text));

function endOfToken(text: string, start: number): number {
  const upTo = (character: string, past: number): number => {
    const found = text.indexOf(character, start + 1);
    return found < 0 ? text.length : found + past;
  };
  if (text[start] === '"') return upTo('"', 1);
  if (text[start] === ';') return upTo('\n', 0);
  if (text.startsWith('<0x', start)) return upTo('>', 1);
  if (!'%@!#'.includes(text[start]) && !isWordCharacter(text[start])) return start + 1;
  if ('%@'.includes(text[start]) && text[start + 1] === '"') return endOfToken(text, start + 1);
  let end = start + 1;
  while (end < text.length && isWordCharacter(text[end])) end++;
  return end;
}

function kindOf(text: string): Kind {
  if (text[0] === ';') return 'comment';
  if (text[0] === '#' && isNumber(text.slice(1))) return 'attribute group';
  // A node that has no number is printed as its address.
  if ((text[0] === '!' && isNumber(text.slice(1))) || text.startsWith('<0x')) return 'metadata number';
  return 'code';
}

/** An operand is a number, or a node that is printed in place: `distinct !DILocation(line: 1, scope: !2)`. */
function endOfOperand(tokens: Token[], start: number): number {
  let end = start + (tokens[start]?.text === 'distinct' ? 2 : 1);
  if (tokens[end]?.text !== '(' || tokens[end].spaced) return end;
  let depth = 0;
  do {
    depth += Number(tokens[end].text === '(') - Number(tokens[end].text === ')');
  } while (++end < tokens.length && depth > 0);
  return end;
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0, lastEnd = 0; at < text.length; at++) {
    if (' \t\n'.includes(text[at])) continue;
    const word = text.slice(at, endOfToken(text, at));
    tokens.push({ text: word, kind: kindOf(word), spaced: at > lastEnd });
    lastEnd = at + word.length;
    at = lastEnd - 1;
  }
  tokens.forEach(({ text: word }, at) => {
    if (!DEBUG_KEYWORDS.includes(word)) return;
    for (const token of tokens.slice(tokens[at - 1]?.text === ',' ? at - 1 : at, endOfOperand(tokens, at + 1)))
      token.kind = 'debug information';
  });
  return tokens;
}

/** Where irstep's text departs from LLVM's, if it does: it must have all the code, in order, and nothing else. */
export function departure(llvm: string, irstep: string): string | undefined {
  const shown = tokensOf(irstep);
  let next = 0;
  for (const { text, kind, spaced } of tokensOf(llvm)) {
    if (kind !== 'code') continue;
    const token = shown[next];
    if (token?.text !== text) return `has ${token?.text ?? 'nothing'} for ${text}`;
    if (next > 0 && token.spaced !== spaced) return `spaces ${text} otherwise`;
    next++;
  }
  return next < shown.length ? `adds ${shown[next].text}` : undefined;
}

/** The code of a line, for a text diff: a user would filter out the rest too. */
export const codeOf = (text: string, spell = (word: string): string => word): string =>
  tokensOf(text)
    .flatMap(({ text: word, kind }) => (kind === 'code' ? [spell(word)] : []))
    .join(' ');
