/** Takes a line of a build apart into its commands: `cd lib && cc -c x.c && mv x.Tpo x.Po`. */

import { resolve } from 'node:path';
import { shellWords } from '../../arguments.js';
import { type Command, commandFrom } from '../../command.js';
import type { Runner } from '../../runner.js';

export interface ShellLine {
  readonly text: string;
  /** An absolute path. */
  readonly cwd: string;
  readonly env?: Command['env'];
}

const QUOTED = /\\[\s\S]|'[^']*'|"(?:[^"\\]|\\[\s\S])*"|`[^`]*`|\$\((?:[^()]|\([^()]*\))*\)/;
const WORD = `(?:${QUOTED.source}|[^\\s;&|()<>])+`;
const TOKEN = new RegExp(`(?<redirection>\\d*[<>]+&?\\s*${WORD})|(?<operator>[;&|()\\n])|#.*|(?<word>${WORD})`, 'g');
const KEYWORD = /^(?:if|then|else|elif|do|exec|command|[{!])$/;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;

const needsShell = (word: string): boolean => /[$`*?]|^~/.test(word.replace(/\\[\s\S]|'[^']*'/g, ''));

/** Each simple command as its words, still quoted, and each parenthesis by itself. */
function partsOf(text: string): string[][] {
  const parts: string[][] = [[]];
  for (const { groups = {} } of text.replaceAll('\\\n', '').matchAll(TOKEN)) {
    const { operator, word } = groups;
    const words = parts[parts.length - 1];
    if (operator) parts.push(...('()'.includes(operator) ? [[operator]] : []), []);
    else if (word && (words.length > 0 || !KEYWORD.test(word))) words.push(word);
  }
  return parts.filter((words) => words.length > 0);
}

/**
 * The commands of a line whose words `isWanted` accepts. Only in those, and in `cd`, does the shell expand variables and
 * run substitutions, such as `pkg-config --cflags`.
 */
export async function commandsOf(
  { text, cwd, env }: ShellLine,
  isWanted: (words: readonly string[]) => boolean,
  runner: Runner,
): Promise<Command[]> {
  const commands: Command[] = [];
  const assignments: string[] = [];
  /** The working directory, and then that of each shell around it. */
  const directories = [cwd];
  const expand = async (words: readonly string[]): Promise<string[]> => {
    if (!words.some(needsShell)) return shellWords(words.join(' '));
    const script = [...assignments, `printf '%s\\0' ${words.join(' ')}`].join('\n');
    const { stdout } = await runner.capture({ program: '/bin/sh', args: ['-c', script], cwd: directories[0], env });
    return stdout.split('\0').slice(0, -1);
  };
  const parts = partsOf(text);
  const last = parts.findLastIndex((words) => isWanted(words.map((word) => shellWords(word).join(' '))));
  for (const words of parts.slice(0, last + 1)) {
    if (words[0] === '(') directories.unshift(directories[0]);
    else if (words[0] === ')') directories.splice(0, Math.min(1, directories.length - 1));
    else if (words[0] === 'cd') directories[0] = resolve(directories[0], (await expand(words)).at(-1) ?? '.');
    else if (words.every((word) => ASSIGNMENT.test(word))) assignments.push(...words);
    else if (isWanted(words.map((word) => shellWords(word).join(' ')))) {
      const expanded = await expand(words);
      // Compilers take the directory for debug information from PWD.
      if (expanded[0])
        commands.push({ ...commandFrom(expanded), cwd: directories[0], env: { ...env, PWD: directories[0] } });
    }
  }
  return commands;
}
