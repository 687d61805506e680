import { visible } from './visible.js';

/** Characters that no shell treats specially. zsh expands a leading `=`. */
const PLAIN_WORD = /^(?!=)[\w@%+=:,./-]+$/;

const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;

/** A word as it must be typed for a shell to take it literally. The result is one line, with no control characters. */
export function shellQuote(word: string): string {
  if (PLAIN_WORD.test(word)) return word;
  if (visible(word, false) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  return `$'${word.replace(/[^ -~]|['\\!]/gu, (character) => [...Buffer.from(character)].map(octal).join(''))}'`;
}
