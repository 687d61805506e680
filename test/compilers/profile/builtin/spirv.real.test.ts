import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Replay } from '../../../../source/index.js';
import { Files } from '../../../support/cli.js';
import { outputOf } from '../../../support/compilers.js';
import { judgeDumps, shownLines } from '../../../support/dump-judge.js';
import { measureScrambled } from '../../../support/scrambled.js';
import {
  compileShader,
  MODULE,
  partsOf,
  readSpirv,
  SHADERS,
  SPIRV_IDS,
  spirvIdentityLogs,
  spirvLog,
} from '../../../support/spirv.js';
import { has } from '../../../support/tools.js';
import { open } from '../../../support/traces.js';
import { releasesOf } from '../../../sweep/releases.js';

const files = new Files();
afterAll(() => files.remove());

const judge = (log: string) => judgeDumps(log, readSpirv(log));

/** A pass that runs alone may give other ids to what it adds, so they are numbered in their order. */
function renumbered(lines: string[]): string[] {
  const ids = [...new Set(lines.join(' ').match(/%\d+\b/g))];
  return lines.map((line) => line.replace(/%\d+\b/g, (id) => `%${ids.indexOf(id)}`));
}

describe.runIf(has('spirv-opt', 'spirv-dis', 'glslangValidator'))('SPIR-V', () => {
  describe.each(['spirv-opt', ...releasesOf('spirv-opt')])('%s', (optimizer) => {
    const disassembler = join(dirname(optimizer), 'spirv-dis');

    test.each(SHADERS)('-O on %s', (shader) => judge(spirvLog(shader, { optimizer })));

    test.each([
      ['source lines', ['-g'], ['-O']],
      ['non-semantic debug information', ['-gV'], ['--skip-validation', '-O']],
      ['no names', ['-g0'], ['-Os']],
      [
        'ids that are dealt out anew',
        [],
        ['--merge-return', '--compact-ids', '--ssa-rewrite', '--compact-ids', '--ccp'],
      ],
      ['names that are stripped', ['-g'], ['--ssa-rewrite', '--strip-debug', '--merge-blocks']],
    ])('with %s', (_, flags, passes) => judge(spirvLog('modes.frag', { flags, passes, optimizer })));

    test('every instruction outlasts --compact-ids', async () => {
      const trace = await open(spirvLog('modes.frag', { passes: ['-O', '--compact-ids'], optimizer }));
      const replay = new Replay(trace.timeline('main'));
      const idsAt = (step: number) =>
        replay
          .seek(step)
          .show()
          .blocks.map(({ instructions }) => instructions.map(({ id }) => id));
      const { name, from, to } = replay.timeline.passes[replay.timeline.passes.length - 1];
      expect([name, idsAt(to)]).toEqual(['compact-ids', idsAt(from)]);
    });

    test('each pass shows what it gives when run alone', async () => {
      const trace = await open(spirvLog('modes.frag', { optimizer }));
      const replay = new Replay(trace.timeline('main'));
      const module = compileShader('modes.frag', files.write(''));
      expect(replay.timeline.passes.length).toBeGreaterThan(40);
      for (const { name, to } of replay.timeline.passes) {
        outputOf(optimizer, [`--${name}`, module, '-o', module]);
        const lines = partsOf(outputOf(disassembler, ['--no-indent', '--no-header', module])).get('main');
        expect(renumbered(shownLines(replay.seek(to))), name).toEqual(renumbered(lines ?? []));
      }
    });

    test("spirv-dis's own text is one dump", async () => {
      const text = outputOf(disassembler, [compileShader('blur.comp', files.write(''), ['-g'])]);
      const trace = await open(text);
      const names = ['main', 'luma_vf4_', 'widen_struct_Range_f1_f11_f1_', MODULE];
      expect(trace.functions.map(({ name }) => name).sort()).toEqual(names.sort());
      expect(names.flatMap((name) => new Replay(trace.timeline(name)).check())).toEqual([]);
    });
  });

  test('with the ids scrambled, fewer values are lost or wrongly paired than by a text diff', async () => {
    for (const [shader, log] of spirvIdentityLogs()) {
      const { survivors, identity } = await measureScrambled(log, SPIRV_IDS);
      expect(survivors, shader).toBeGreaterThan(500);
      expect(identity.irstep.lost, shader).toBeLessThan(identity.blanked.lost);
      expect(identity.irstep.mixedUp, shader).toBeLessThanOrEqual(identity.blanked.mixedUp);
    }
  });
});
