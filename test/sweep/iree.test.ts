/** IREE's logs of the programs in `test/programs/iree`. */
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { Files, irstep } from '../support/cli.js';
import { keepLog } from '../support/kept-logs.js';
import { EXACT, MODULE_SCOPE } from '../support/mlir.js';
import { judge } from '../support/mlir-judge.js';
import { AFTER, agrees, BEFORE, CHANGE, changesIn } from '../support/mlir-shapes.js';
import { available } from '../support/traces.js';
import { RELEASES } from './releases.js';

const COMPILER = `${RELEASES}/iree/bin/iree-compile`;
const ONE_THREAD = '--mlir-disable-threading';
const TARGETS = {
  cpu: [
    '--iree-hal-target-device=local',
    '--iree-hal-local-target-device-backends=llvm-cpu',
    '--iree-llvmcpu-target-cpu=generic',
  ],
  gpu: ['--iree-hal-target-device=hip', '--iree-rocm-target=gfx942'],
};
type Target = keyof typeof TARGETS;

/** Now and then, one of IREE's threads prints its banner between another's banner and dump. */
const TORN = /\/\/----- \/\/\n?\/\/ -----/;

const files = new Files();
afterAll(() => files.remove());

function logOf(program: string, target: Target, flags: string[]) {
  const path = files.write('');
  const log = openSync(path, 'w');
  const args = [`test/programs/iree/${program}.mlir`, '-o', '/dev/null', ...TARGETS[target], ...flags];
  const { status } = spawnSync(COMPILER, args, { stdio: ['ignore', 'ignore', log] });
  closeSync(log);
  expect(status).toBe(0);
  return path;
}

async function changesOf(path: string) {
  const trace = await openTrace(path);
  const changes = changesIn(trace);
  trace.close();
  // This pass has two stretches in a log that prints the adaptor inside it, and one in a log that does not.
  const isLowering = (change: string | undefined) => change?.includes('(iree-convert-to-llvm)');
  const whole = (list: string[]) => list.filter((change, at) => !(isLowering(change) && isLowering(list[at + 1])));
  return Object.fromEntries(Object.entries(changes).map(([name, list]) => [name, whole(list)]));
}

/** What irstep may say that it cannot tell: with dumps on one side, what was done inside the inliner, and by the last pass. */
const SHAPES: Record<string, { flags: string[]; doubts: RegExp }> = {
  'after all': { flags: [ONE_THREAD, AFTER], doubts: /^or inline$/ },
  'after changes': { flags: [ONE_THREAD, AFTER, CHANGE], doubts: /^or inline$/ },
  'before all': { flags: [ONE_THREAD, BEFORE], doubts: /^(?:or inline|partial (?:canonicalize|iree-vm-.*))$/ },
  'module scope': { flags: [ONE_THREAD, ...EXACT, ...MODULE_SCOPE], doubts: /^$/ },
  'threads, after all': { flags: [AFTER], doubts: /^or inline$/ },
  'threads, before and after': { flags: EXACT, doubts: /^$/ },
};

describe.runIf(available('TOOLS', 'IREE', existsSync(COMPILER)))('IREE', () => {
  describe.each([
    ['network', 'cpu', 4, Object.keys(SHAPES)],
    ['network', 'gpu', 4, ['after all', 'threads, before and after']],
    ['constants', 'cpu', 2, ['after all', 'before all']],
  ] as const)('%s for the %s', (program, target, dispatches, shapes) => {
    let exact: Record<string, string[]>;

    test('before, and after changes', async () => {
      const path = logOf(program, target, [ONE_THREAD, ...EXACT]);
      const { passes, doubts } = await judge(path);
      exact = await changesOf(path);
      expect(doubts).toEqual([]);
      const kernels = Object.keys(passes).filter((name) => /_dispatch_\d[^ ]*$/.test(name));
      expect(kernels).toHaveLength(dispatches);
      const life = ['iree-flow-outline-dispatch-regions', 'iree-hal-serialize-target-executables'];
      for (const name of kernels) expect(passes[name], name).toEqual(expect.arrayContaining(life));
    });

    test.each(shapes)('%s names the same passes, or says that it cannot tell', async (shape) => {
      const path = logOf(program, target, SHAPES[shape].flags);
      if (!SHAPES[shape].flags.includes(ONE_THREAD) && TORN.test(readFileSync(path, 'utf8'))) {
        expect((await irstep(['list', path])).stderr).toContain('warning');
        return;
      }
      const { doubts } = await judge(path);
      expect(doubts.filter((doubt) => !SHAPES[shape].doubts.test(doubt))).toEqual([]);
      const said = await changesOf(path);
      expect(Object.keys(exact)).toEqual(expect.arrayContaining(Object.keys(said)));
      for (const [name, changes] of Object.entries(exact))
        if (!name.startsWith('(module)'))
          expect(agrees(changes, said[name] ?? []), `${name}: ${said[name]}\nand not ${changes}`).toBe(true);
    });
  });

  test("a kernel goes on through LLVM's dumps, and the host after them", async () => {
    const { passes } = await judge(logOf('square', 'cpu', [ONE_THREAD, AFTER, '--print-changed']));
    const [host, kernel, ...others] = Object.keys(passes).filter((name) => /^square[^ ]*$/.test(name));
    expect([passes[host], passes[kernel], others]).toEqual([
      expect.arrayContaining(['iree-abi-wrap-entry-points', 'iree-vm-conversion']),
      expect.arrayContaining(['iree-convert-to-llvm', 'InstCombinePass']),
      [],
    ]);
  });

  test('a program of one dispatch', async () => {
    const path = logOf('square', 'cpu', [ONE_THREAD, AFTER, CHANGE]);
    expect((await judge(path)).doubts).toEqual([]);
    keepLog('iree-cpu-square', readFileSync(path, 'utf8'));
  });
});
