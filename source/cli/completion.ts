import type { CommandTable, Invocation } from '../commands/entry.js';
import { InputError } from '../ir/problems.js';
import { visible } from '../text/visible.js';
import { candidatesFor } from './candidates.js';
import { SCRIPTS } from './completion-scripts.js';

/**
 * bash neither filters nor quotes candidates. It also replaces only the end of the word, after the last `:`, `=` or
 * open quote: that end is `replaced`, and `line` ends with it.
 */
function forBash(candidates: readonly string[], attachedTo: string, line: string, replaced: string): string[] {
  const typed = splitWords(line).words.at(-1) as string;
  const { words, quote } = splitWords(line.slice(0, line.length - replaced.length));
  const kept = words.at(-1) as string;
  return candidates
    .map((candidate) => attachedTo + candidate)
    .filter((candidate) => candidate.startsWith(typed))
    .flatMap((candidate) => quoteForBash(candidate.slice(kept.length), quote) ?? []);
}

/**
 * Prints the script for a shell; or, when that script calls, the answer for one Tab. The answer's first line is what
 * the shell should complete itself (`files`, `programs` or nothing), the second is the option attached to the front of
 * the word, if any, and each further line is a candidate.
 */
export async function completion({ operands, output, host }: Invocation, table: CommandTable): Promise<number> {
  const [shell] = operands;
  const script = SCRIPTS.get(shell);
  if (!script) throw new InputError(`no completion for ${shell}; the shells are ${[...SCRIPTS.keys()].join(', ')}`);
  const { IRSTEP_BEFORE_CURSOR: line, IRSTEP_AFTER_CURSOR: rest = '', IRSTEP_REPLACED: replaced = '' } = host.env;
  if (line === undefined) {
    output.raw(script);
    return 0;
  }
  const before = splitWords(line).words.slice(1);
  const current = before.pop() ?? '';
  const after = splitWords(line + rest).words.slice(before.length + 2);
  const { words, native = '', attachedTo = '' } = await candidatesFor(before, current, after, table);
  // A name with control characters would break the answer's lines, or act on the terminal.
  const safe = [...new Set(words)].filter((word) => word !== '' && visible(word, false) === word);
  const offered = shell === 'bash' ? forBash(safe, attachedTo, line, replaced) : safe;
  output.raw(`${[native, attachedTo, ...offered].join('\n')}\n`);
  return 0;
}

interface ShellWords {
  /** Without their quoting. The last is the word that the text ends in: empty if it ends in a blank. */
  readonly words: string[];
  /** The quotation mark that is still open at the end, if any. */
  readonly quote: string | undefined;
}

/** Splits the text of a command line as a shell does, but expands and evaluates nothing. */
function splitWords(text: string): ShellWords {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (!quote && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    const escapes = character === '\\' && (!quote || (quote === '"' && /["\\$`]/.test(text[at + 1] ?? '')));
    if (escapes) word += text[++at] ?? '';
    else if (character === quote) quote = undefined;
    else if (!quote && /["']/.test(character)) quote = character;
    else word += character;
  }
  return { words: [...words, word ?? ''], quote };
}

/**
 * Text as it must be typed, after an open `quote` or outside quotes, for bash to take it literally. Undefined if that
 * would take an escape inside quotes: readline drops or adds quotation marks there, which could expose the text.
 */
function quoteForBash(text: string, quote: string | undefined): string | undefined {
  if (!quote) return text.replace(/[^\w.,:%+/\-\P{ASCII}]/gu, '\\$&');
  return (quote === '"' ? /["\\$`!]/ : /'/).test(text) ? undefined : text;
}
