/**
 * meow's parser is more liberal than irstep's command line, and cannot be configured. It accepts any option, in many
 * spellings. It also misreads some words that are ordinary in IR: `--all true` loses the name `true`, `-f -x` has no
 * value, `-fmain` is five switches, and `--function='"a b"'` loses its quotes. This file refuses the former and marks
 * the latter. An ordinary command line reaches meow unchanged.
 */
import { flagsOf, OPTION_NAMES, type OptionEntry, optionEntry } from '../commands/options.js';
import { InputError } from '../ir/problems.js';

/** No argument of a process can hold a NUL, so this mark is never mistaken for the user's text. */
const MARK = '\0';

const escapeWord = (word: string): string => (/^-|^(?:true|false)$/.test(word) ? MARK + word : word);
export const unescapeWord = (word: string): string => (word.startsWith(MARK) ? word.slice(MARK.length) : word);

/** `-` is standard input, and `-1` is a name. */
const isOption = (word: string): boolean => /^-(?!\d)./.test(word);

const BY_FLAG: ReadonlyMap<string, OptionEntry> = new Map(
  OPTION_NAMES.flatMap((name) => {
    const entry = optionEntry(name);
    return [...flagsOf(name), ...(entry.variants ?? [])].map((flag) => [flag, entry] as const);
  }),
);

/** Splits `--at=7`, `-f=main` or `-fmain`. Undefined if the word is not an option with its value attached. */
export function splitAttached(word: string): { flag: string; value: string } | undefined {
  const [, flag, value] = /^(-[^-]|--[^=]+(?==))=?(.+)$/s.exec(word) ?? [];
  return BY_FLAG.get(flag)?.value ? { flag, value } : undefined;
}

function escapeAttached(word: string): string[] {
  const attached = splitAttached(word);
  if (!attached) throw new InputError(`unknown option ${word}; "irstep --help" lists them`);
  return /^--[^=]+=[^"']/.test(word) ? [word] : [attached.flag, escapeWord(attached.value)];
}

/**
 * The arguments as meow has to be given them. `takesRest` says whether an operand begins another program's
 * command line, which ends irstep's own options even with no `--`.
 */
export function escapeArguments(
  argv: readonly string[],
  takesRest: (command: string, operand: string) => boolean,
): string[] {
  const result: string[] = [];
  let command: string | undefined;
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at];
    if (word === '--') return [...result, ...argv.slice(at)];
    if (!isOption(word)) {
      if (command !== undefined && takesRest(command, word)) return [...result, '--', ...argv.slice(at)];
      command ??= word;
      result.push(escapeWord(word));
    } else if (!BY_FLAG.has(word)) {
      result.push(...escapeAttached(word));
    } else if (BY_FLAG.get(word)?.value) {
      if (!argv[++at]) throw new InputError(`${word} needs a value`);
      result.push(word, escapeWord(argv[at]));
    } else {
      result.push(word);
    }
  }
  return result;
}
