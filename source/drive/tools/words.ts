/** Splits text into the words of a command. Nothing in a word is expanded or run. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFile, isStream } from './files.js';

const WORD = /(?:[^\s"'\\]|\\[\s\S]?|"(?:[^"\\]|\\[\s\S])*"|'[^']*'|["'])+/g;
const QUOTED = /\\([\s\S])|"((?:[^"\\]|\\[\s\S])*)"|'([^']*)'/g;

function split(text: string, escapeInQuotes: RegExp): string[] {
  return (text.match(WORD) ?? []).map((word) =>
    word.replace(
      QUOTED,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? double?.replace(escapeInQuotes, '$1') ?? single ?? '',
    ),
  );
}

/** As a POSIX shell quotes, and as `clang -###` does. */
export const shellWords = (text: string): string[] => split(text, /\\(["\\$`])/g);

/** As LLVM reads a response file, where a backslash in double quotes escapes any character. */
const responseWords = (text: string): string[] => split(text, /\\([\s\S])/g);

export const responseText = (words: readonly string[]): string =>
  words.map((word) => `"${word.replace(/["\\]/g, '\\$&')}"\n`).join('');

export const withoutByteOrderMark = (text: string): string => text.replace(/^\uFEFF/, '');

/** The text of the file that an `@FILE` names. Undefined leaves the word for the tool to complain about. */
export function responseFile(word: string, cwd: string | undefined): string | undefined {
  if (!word.startsWith('@') || isStream(word, cwd) || !isFile(word.slice(1), cwd)) return undefined;
  try {
    return withoutByteOrderMark(readFileSync(resolve(cwd ?? '.', word.slice(1)), 'utf8'));
  } catch {
    return undefined;
  }
}

type Expander = (args: readonly string[], cwd: string | undefined, within?: readonly string[]) => string[];

/** Replaces each `@FILE` by its words. `within` stops a file that names itself. */
function expander(wordsOf: (text: string) => string[]): Expander {
  const expand: Expander = (args, cwd, within = []) =>
    args.flatMap((arg) => {
      const text = within.includes(arg) ? undefined : responseFile(arg, cwd);
      return text === undefined ? arg : expand(wordsOf(text), cwd, [...within, arg]);
    });
  return expand;
}

/** The arguments of an LLVM tool. */
export const expanded: Expander = expander(responseWords);

/** For GCC, a backslash escapes any character, in single quotes too. */
const GCC_PIECE = /\\([\s\S])|"((?:[^"\\]|\\[\s\S])*)"|'((?:[^'\\]|\\[\s\S])*)'/g;
const GCC_WORD = new RegExp(`(?:${GCC_PIECE.source}|\\S)+`, 'g');

export const expandedForGcc: Expander = expander((text) =>
  (text.match(GCC_WORD) ?? []).map((word) =>
    word.replace(
      GCC_PIECE,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? (double ?? single ?? '').replace(/\\([\s\S])/g, '$1'),
    ),
  ),
);
