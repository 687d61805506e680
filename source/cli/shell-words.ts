export interface ShellWords {
  /** Without their quoting. The last is the word that the text ends in: empty if it ends in a blank. */
  readonly words: string[];
  /** The quotation mark that is still open at the end, if any. */
  readonly quote: string | undefined;
}

/** Splits the text of a command line as a shell does, but expands and evaluates nothing. */
export function splitWords(text: string): ShellWords {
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
export function quoteForBash(text: string, quote: string | undefined): string | undefined {
  if (!quote) return text.replace(/[^\w.,:%+/\-\P{ASCII}]/gu, '\\$&');
  return (quote === '"' ? /["\\$`!]/ : /'/).test(text) ? undefined : text;
}
