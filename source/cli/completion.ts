import type { CommandTable, Invocation } from '../commands/entry.js';
import { InputError } from '../ir/problems.js';
import { visible } from '../text/visible.js';
import { candidatesFor } from './candidates.js';
import { SCRIPTS } from './completion-scripts.js';
import { quoteForBash, splitWords } from './shell-words.js';

/**
 * bash neither filters nor quotes candidates. It also replaces only the end of the word, after the last `:`, `=` or
 * open quote: that end is `replaced`, and `line` ends with it.
 */
function forBash(candidates: readonly string[], line: string, replaced: string): string[] {
  const typed = splitWords(line).words.at(-1) as string;
  const { words, quote } = splitWords(line.slice(0, line.length - replaced.length));
  const kept = words.at(-1) as string;
  return candidates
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
  const offered =
    shell === 'bash'
      ? forBash(
          safe.map((word) => attachedTo + word),
          line,
          replaced,
        )
      : safe;
  output.raw(`${[native, attachedTo, ...offered].join('\n')}\n`);
  return 0;
}
