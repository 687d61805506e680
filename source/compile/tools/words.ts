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

/** The arguments of an LLVM tool, with each `@FILE` replaced by its words. `within` stops a file that names itself. */
export function expanded(args: readonly string[], cwd: string | undefined, within: readonly string[] = []): string[] {
  return args.flatMap((arg) => {
    const text = within.includes(arg) ? undefined : responseFile(arg, cwd);
    return text === undefined ? arg : expanded(responseWords(text), cwd, [...within, arg]);
  });
}
