import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Origin } from '../trace/origin.js';
import type { Invocation } from './entry.js';
import { longFlag, type OptionName } from './options.js';

/** The stepper gives the place itself, and a second run should not write over the saved log. */
const LEFT_OUT: readonly string[] = ['function', 'at', 'follow', 'save', 'color'] satisfies OptionName[];

/** `/dev/stdin` and its like may be a file now, but are another one for the next command. */
function canReopen(path: string): boolean {
  if (path === '-' || /^\/(dev\/(stdin|fd\/)|proc\/)/.test(resolve(path))) return false;
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && (stats.isFile() || stats.isDirectory());
}

export function originOf({ command, operands, options }: Invocation): Origin {
  const flags = Object.entries(options).flatMap(([name, value]) => {
    if (LEFT_OUT.includes(name) || !value) return [];
    return value === true ? [longFlag(name)] : [value].flat().map((each) => `${longFlag(name)}=${each}`);
  });
  if (command !== undefined) return { words: [command, ...flags], operands, caveat: 'run it in the same directory' };
  return canReopen(operands[0])
    ? { words: flags, operands: [resolve(operands[0])] }
    : { words: flags, operands: [], caveat: 'the input was a pipe, so pipe the same log into it' };
}
