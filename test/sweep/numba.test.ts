/** Numba's own logs of the functions in `test/programs/numba`, with the newest release and with Debian's. */
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { judgeDumps } from '../support/dump-judge.js';
import { readNumba } from '../support/numba.js';
import { available } from '../support/traces.js';
import { RELEASES } from './releases.js';

const PYTHONS = [`${RELEASES}/numba/bin/python`, '/usr/bin/python3'].filter(
  (python) => spawnSync(python, ['-c', 'import numba']).status === 0,
);

function logOf(python: string, kind: string): string {
  const env = { ...process.env, NUMBA_DEBUG_PRINT_AFTER: 'all' };
  const args = ['test/programs/numba/kinds.py', kind];
  const { status, stdout, stderr } = spawnSync(python, args, { env, encoding: 'utf8', maxBuffer: 1 << 28 });
  expect(status, stderr.slice(-2000)).toBe(0);
  return stdout;
}

describe.runIf(available('TOOLS', 'Numba', PYTHONS.length > 0))('Numba', () => {
  describe.each(PYTHONS)('in %s', (python) => {
    test.each([
      ['signatures', '__main__.twice#2'],
      ['recursion', '__main__.depth#2'],
      ['exceptions', '__main__.guarded'],
      ['generators', '__main__.counted'],
      ['arrays', '__main__.scaled'],
      ['with', '__main__.lifted#3'],
      ['objects', '__main__.boxed#3'],
      ['prange', '__main__.total'],
    ])(
      '%s',
      async (kind, name) => {
        const log = logOf(python, kind);
        const reading = readNumba(log);
        expect([...reading.functions.keys()]).toContain(name);
        await judgeDumps(log, reading);
      },
      120_000,
    );
  });
});
