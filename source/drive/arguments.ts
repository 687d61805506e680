/** Reads and rewrites a command's arguments: options with values, response files, and the names of inputs. */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isFile, isStream } from './scratch.js';

/**
 * Replaces the value of each option whose name matches, written as `NAME VALUE` or `NAME=VALUE`.
 * Where `change` gives undefined, the option is removed.
 */
export function changeValues(
  args: readonly string[],
  names: RegExp,
  change: (value: string) => string | undefined,
): string[] {
  const result: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at];
    const equals = arg.indexOf('=');
    const name = equals < 0 ? arg : arg.slice(0, equals);
    if (!names.test(name) || (equals < 0 && at + 1 === args.length)) {
      result.push(arg);
      continue;
    }
    const value = change(equals < 0 ? args[++at] : arg.slice(equals + 1));
    if (value !== undefined) result.push(...(equals < 0 ? [name, value] : [`${name}=${value}`]));
  }
  return result;
}

export const without = (args: readonly string[], names: RegExp): string[] => changeValues(args, names, () => undefined);

export function valuesOf(args: readonly string[], names: RegExp): string[] {
  const values: string[] = [];
  changeValues(args, names, (value) => {
    values.push(value);
    return value;
  });
  return values;
}

/** Points each option that names an output at a file of its own in `directory`. */
export function redirected(args: readonly string[], names: RegExp, directory: string): string[] {
  let count = 0;
  return changeValues(args, names, () => join(directory, `output-${count++}`));
}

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

export type Expander = (args: readonly string[], cwd: string | undefined, within?: readonly string[]) => string[];

/** Replaces each `@FILE` by its words. `within` stops a file that names itself. */
export function expander(wordsOf: (text: string) => string[]): Expander {
  const expand: Expander = (args, cwd, within = []) =>
    args.flatMap((arg) => {
      const text = within.includes(arg) ? undefined : responseFile(arg, cwd);
      return text === undefined ? arg : expand(wordsOf(text), cwd, [...within, arg]);
    });
  return expand;
}

/** The arguments with their response files expanded, by LLVM's quoting rules, which most tools share. */
export const expanded: Expander = expander(responseWords);

/** Whether a word is named like a file that compile_commands.json may have an entry for, rather than like a compiler. */
export const isSourceName = (word: string): boolean =>
  /\.(?:[cCimM]|cc|cp|cpp|CPP|cxx|c\+\+|cppm|ccm|cxxm|ixx|ii|mm|cu|hip|cl|hlsl|h|hh|hpp|hxx|[fF](?:or|pp|tn|77|9[05]|0[38])?|rs|go|ll|mlir|[sS])$/.test(
    word,
  );

/** Whether a word is named like anything that a compiler reads: a source file, IR, an object or a library. */
export const isInputName = (word: string): boolean =>
  isSourceName(word) || /\.(?:pcm|bc|mir|ir|mlirbc|fir|ttg?ir|[oa]|obj|lo|rlib)$/.test(word);
