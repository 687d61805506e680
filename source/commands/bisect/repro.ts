/** The directory of `bisect --repro`. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Repro, reproduce } from '../../drive/bisect/repro.js';
import type { Runner } from '../../drive/runner.js';
import { checkDirectory, type Entry, writeDirectory, writingTo } from '../../drive/user-files.js';
import { statOf } from '../../input/stat.js';
import { isMissing, type Missing } from '../../ir/module.js';
import { InputError } from '../../ir/problems.js';
import { shellQuote } from '../../text/shell-quote.js';
import { dim, type Line, span } from '../../text/span.js';
import type { Invocation } from '../entry.js';
import type { Conclusion } from './cause.js';

export interface ReproFields {
  readonly module: string | null;
  readonly command: string | null;
  readonly same: boolean | null;
  readonly note: string;
}

const SCRIPT = 'run.sh';

const sentence = (clause: string): string => `${clause[0].toUpperCase()}${clause.slice(1)}.`;

/** The path is checked before the first trial, and the directory is created only once there is a module for it. */
export class ReproDirectory {
  constructor(private readonly path: string) {
    writingTo(path, () => checkDirectory(path));
    if (statOf(path) && writingTo(path, () => readdirSync(path)).length > 0)
      throw new InputError(`--repro ${path} is not empty; name a new directory`);
  }

  async make({ shown }: Conclusion, { output }: Invocation, runner: Runner): Promise<ReproFields> {
    output.progress(`trying ${shown.culprit.pass} alone`);
    return this.write(await reproduce(shown.failure, runner));
  }

  write(repro: Repro | Missing): ReproFields {
    if (isMissing(repro)) return { module: null, command: null, same: null, note: `No module: ${repro.reason}.` };
    const { module, command, same } = repro;
    const name = `before.${module.extension}`;
    const note = [repro.note, ...module.notes.map(sentence)].join(' ');
    const lineFor = (file: string): string | null => (command ? [...command, file].map(shellQuote).join(' ') : null);
    const entries: Entry[] = [{ name, text: module.text }];
    if (command) {
      const words = command.map(shellQuote).join(' ');
      entries.push({ name: SCRIPT, text: `#!/bin/sh\n${words} "$(dirname "$0")/${name}"\n`, mode: 0o755 });
    }
    writingTo(this.path, () => writeDirectory(this.path, entries));
    return { module: join(this.path, name), command: lineFor(join(this.path, name)), same: same ?? null, note };
  }
}

export const reproLines = ({ module, command, same, note }: ReproFields): Line[] => [
  [],
  ...(module === null ? [] : [[span(`The module before the pass is ${module}.`)]]),
  ...(command === null ? [] : [[dim('$ '), span(command)]]),
  [span(note, same ? 'plain' : 'changed')],
];
