/** The directory of `bisect --repro`. */
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repro } from '../bisect/repro.js';
import { describeSystemError } from '../input/input.js';
import { isMissing, type Missing } from '../ir/extract.js';
import { InputError } from '../ir/problems.js';
import { shellQuote } from '../text/shell-quote.js';
import { dim, type Line, span } from '../text/span.js';

export interface ReproFields {
  readonly module: string | null;
  readonly command: string | null;
  readonly same: boolean | null;
  readonly note: string;
}

const SCRIPT = 'run.sh';

const sentence = (clause: string): string => `${clause[0].toUpperCase()}${clause.slice(1)}.`;

/** It is made before the first trial, so that a bad path costs no wait. */
export class ReproDirectory {
  constructor(private readonly path: string) {
    this.writing(() => mkdirSync(path, { recursive: true }));
    if (this.writing(() => readdirSync(path)).length > 0)
      throw new InputError(`--repro ${path} is not empty; name a new directory`);
  }

  write(repro: Repro | Missing): ReproFields {
    if (isMissing(repro)) return { module: null, command: null, same: null, note: `No module: ${repro.reason}.` };
    const { module, command, same } = repro;
    const name = `before.${module.extension}`;
    const note = [repro.note, ...module.notes.map(sentence)].join(' ');
    const lineFor = (file: string): string | null => (command ? [...command, file].map(shellQuote).join(' ') : null);
    this.writing(() => writeFileSync(join(this.path, name), module.text, { flag: 'wx' }));
    if (command) {
      const words = command.map(shellQuote).join(' ');
      const script = `#!/bin/sh\n${words} "$(dirname "$0")/${name}"\n`;
      this.writing(() => writeFileSync(join(this.path, SCRIPT), script, { flag: 'wx', mode: 0o755 }));
    }
    return { module: join(this.path, name), command: lineFor(join(this.path, name)), same: same ?? null, note };
  }

  private writing<Result>(act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      throw new InputError(`cannot write in ${this.path}: ${describeSystemError(error)}`);
    }
  }
}

export const reproLines = ({ module, command, same, note }: ReproFields): Line[] => [
  [],
  ...(module === null ? [] : [[span(`The module before the pass is ${module}.`)]]),
  ...(command === null ? [] : [[dim('$ '), span(command)]]),
  [span(note, same ? 'plain' : 'changed')],
];
