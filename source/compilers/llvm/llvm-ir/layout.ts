/**
 * Cuts the body of a function into entries: a label, an instruction, a comment, an elision, or an empty string for a
 * blank line. `printedEntries` is quick and trusts LLVM's own layout; `freeEntries` takes any layout.
 */

import { isElision } from '../../../dumps/omissions.js';
import { append } from '../../../ir/collections.js';
import { commentAfter, withoutComment } from '../lexical.js';
import { BEFORE_OPCODE, isAssignment, isLabel, isLegal, isOpcode, statementAt, TOKEN } from './tokens.js';

/** The further lines of `invoke`, `callbr` and `landingpad`. */
const CONTINUATION = /^\s*(?:to label |catch |filter |cleanup(?:,|$))/;

/** A further line of an instruction, less the indent that all of its lines have. */
const continued = (line: string): string =>
  `\n${withoutComment(line)
    .trimEnd()
    .replace(/^ {1,2}/, '')}`;

export interface Entries {
  readonly texts: readonly string[];
  /** By the position of an entry, the comment that ends its last line. Only those after a `!dbg` are kept. */
  readonly comments: readonly (string | undefined)[];
}

const commentOn = (line: string): string | undefined =>
  line.includes('!dbg') ? commentAfter(withoutComment(line), line) : undefined;

export function printedEntries(lines: readonly string[], keepsComments: boolean): Entries {
  const entries: string[] = [];
  const comments: (string | undefined)[] = [];
  for (let next = 0; next < lines.length; ) {
    const line = lines[next++];
    let entry = withoutComment(line).trim();
    if (entry === '') entry = line.trim();
    else {
      let inList = entry.endsWith('[');
      for (; next < lines.length && (inList || CONTINUATION.test(lines[next])); next++) {
        if (isElision(lines[next])) entries.push(lines[next].trim());
        else entry += continued(lines[next]);
        inList &&= !lines[next].trimStart().startsWith(']');
      }
    }
    if (keepsComments) comments[entries.length] = commentOn(lines[next - 1]);
    entries.push(entry);
  }
  return { texts: entries, comments };
}

/** Whether a line can be a piece of IR. `note: text` has the tokens of a label and a word, but is prose. */
function mayBeIr(tokens: readonly string[]): boolean {
  const [first, second] = tokens;
  const followsLabel = (): boolean =>
    isAssignment(tokens, 1) || isOpcode(second) || BEFORE_OPCODE.has(second) || isLabel(second);
  return tokens.every(isLegal) && (tokens.length === 1 || !isLabel(first) || followsLabel());
}

/** The tokens of a body, with where each one stands. */
class TokenStream {
  readonly tokens: string[] = [];
  readonly startsLine = new Set<number>();
  /** The comments, elisions and blank lines before a token, by its position. */
  readonly between = new Map<number, string[]>();
  private readonly places: { line: number; start: number }[] = [];

  constructor(
    private readonly lines: readonly string[],
    unreadable: (line: string) => void,
  ) {
    lines.forEach((text, line) => {
      const found = [...text.matchAll(TOKEN)].filter(([token]) => token[0] !== ';');
      const tokens = found.map(([token]) => token);
      if (found.length === 0 || isElision(text)) {
        append(this.between, this.tokens.length, text.trim());
      } else if (mayBeIr(tokens)) {
        this.startsLine.add(this.tokens.length);
        for (const { 0: token, index: start } of found) {
          this.tokens.push(token);
          this.places.push({ line, start });
        }
      } else {
        unreadable(text.trim());
      }
    });
  }

  /** The comment after a token, if that ends its line. */
  commentAfter(at: number): string | undefined {
    const endsLine = at + 1 === this.tokens.length || this.startsLine.has(at + 1);
    return endsLine ? commentOn(this.lines[this.places[at].line]) : undefined;
  }

  /** The text of a run of tokens, with its line breaks and without its comments. */
  textOf(from: number, to: number): string {
    let text = this.tokens[from];
    for (let at = from + 1; at < to; at++) {
      const { line, start } = this.places[at];
      const isFirst = this.startsLine.has(at);
      const gap = this.lines[line].slice(isFirst ? 0 : this.places[at - 1].start + this.tokens[at - 1].length, start);
      text += (isFirst ? `\n${gap.replace(/^ {1,2}/, '')}` : gap) + this.tokens[at];
    }
    return text;
  }
}

export function freeEntries(lines: readonly string[], unreadable: (line: string) => void): Entries {
  const stream = new TokenStream(lines, unreadable);
  const { tokens, startsLine, between } = stream;
  const entries: string[] = [];
  const comments: (string | undefined)[] = [];
  for (let at = 0; at < tokens.length; ) {
    for (const entry of between.get(at) ?? []) entries.push(entry);
    // LLVM never prints two things on a line. So, like a blank line, this marks a new block after a terminator.
    if (!startsLine.has(at)) entries.push('');
    let { end, isWhole } = isLabel(tokens[at]) ? { end: at + 1, isWhole: true } : statementAt(tokens, at, startsLine);
    if (isWhole) {
      comments[entries.length] = stream.commentAfter(end - 1);
      entries.push(stream.textOf(at, end));
    } else {
      end = Math.max(end, at + 1);
      while (end < tokens.length && !startsLine.has(end)) end++;
      unreadable(stream.textOf(at, end).split('\n', 1)[0]);
    }
    while (++at < end) for (const entry of between.get(at) ?? []) if (isElision(entry)) entries.push(entry);
  }
  return { texts: entries.concat(between.get(tokens.length) ?? []), comments };
}
