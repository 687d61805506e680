import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { main } from '../../source/cli/main.js';

/** Runs a printing command in this process. */
export async function irstep(args: string[], env: Record<string, string> = {}) {
  const output = { 1: '', 2: '' };
  const status = await main(args, {
    version: '0.0.0',
    env,
    isTerminal: (descriptor) => descriptor === 0,
    write: (descriptor, text) => {
      output[descriptor] += text;
    },
    step: () => Promise.reject(new Error('no stepper here')),
  });
  return { status, stdout: output[1], stderr: output[2] };
}

export const json = async (...args: string[]) => JSON.parse((await irstep([...args, '--json'])).stdout);

/** A directory for files that a test makes. */
export class Files {
  readonly directory = mkdtempSync(join(tmpdir(), 'irstep-test-'));
  private count = 0;

  write(contents: string | Uint8Array, name = `input-${++this.count}`) {
    const path = join(this.directory, name);
    writeFileSync(path, contents);
    return path;
  }

  remove() {
    rmSync(this.directory, { recursive: true, force: true });
  }
}

/** The log that `irstep run ARGS...` saves. */
export async function savedLog(...args: string[]) {
  const files = new Files();
  try {
    const { status, stderr } = await irstep(['run', '--save', join(files.directory, 'log'), ...args]);
    if (status !== 0) throw new Error(stderr);
    return readFileSync(join(files.directory, 'log'), 'utf8');
  } finally {
    files.remove();
  }
}
