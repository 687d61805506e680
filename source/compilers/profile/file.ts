/** Reads the JSON of a profile that the user wrote. */

import { readFileSync, statSync } from 'node:fs';
import { megabytes } from '../../input/limits.js';
import { cached, countWhile } from '../../ir/collections.js';
import { InputError } from '../../ir/problems.js';

/** A profile is a page of text. A file above this is a log that was given in its place. */
const LARGEST = 1024 * 1024;
const REASONS: Readonly<Record<string, string>> = { EISDIR: 'it is a directory', EACCES: 'permission denied' };

/** A profile may be asked for several times, but a pipe, as from `<(...)`, can be read only once. */
const piped = new Map<string, Buffer>();

function readText(path: string): string {
  try {
    const stat = statSync(path);
    if (stat.size <= LARGEST && !stat.isCharacterDevice()) {
      const bytes = stat.isFile() ? readFileSync(path) : cached(piped, path, () => readFileSync(path));
      // PowerShell writes UTF-16.
      return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8').replace(/^\uFEFF/, '');
    }
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new InputError(`profile ${path}: cannot read it: ${REASONS[code] ?? code}`);
  }
  throw new InputError(`profile ${path}: it is not a file of JSON under ${megabytes(LARGEST)}`);
}

/** Whether more text could make this valid JSON. Node gives no position for some errors. */
function beginsJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const { message } = error as Error;
    return message.startsWith('Unexpected end') || Number(/ at position (\d+)/.exec(message)?.[1]) >= text.length;
  }
}

/** `text` ends with the line of the error. */
function hintFor(reason: string, text: string): string {
  if (/escape/.test(reason)) return '; in JSON, each backslash of a pattern is written twice, as in \\\\w';
  if (/,\s*[}\]],?\s*$/.test(text)) return '; JSON allows no comma after the last item';
  return /(?:^|[\s,])(?:\/[/*]|#)[^"\n]*\n?$/.test(text) ? '; JSON has no comments' : '';
}

export function readProfileFile(path: string): unknown {
  const text = readText(path);
  if (text.trim() === '') throw new InputError(`profile ${path}: the file is empty`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = text.trimEnd().split(/(?<=\n)/);
    const sound = countWhile(lines.length - 1, (last) => beginsJson(lines.slice(0, last + 1).join('')));
    const reason = (error as Error).message.replace(/(?: in JSON)? at position .*|, (?:\.\.\.)?".*/s, '');
    const hint = hintFor(reason, lines.slice(0, sound + 1).join(''));
    throw new InputError(`profile ${path}, line ${sound + 1}: not valid JSON: ${reason}${hint}`);
  }
}
