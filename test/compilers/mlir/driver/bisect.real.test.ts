import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { irstep } from '../../../support/cli.js';
import { has, Project } from '../../../support/tools.js';

const INPUT = 'test/programs/bisect/overlap.mlir';
const LOWER = '--lower-affine --convert-scf-to-cf --convert-to-llvm --reconcile-unrealized-casts';
const RELEASES = [
  { opt: 'mlir-opt-19', runner: 'mlir-cpu-runner-19' },
  { opt: 'mlir-opt-22', runner: 'mlir-runner-22' },
];

const SUM = `func.func @sum(%x: i32) -> i32 {
  %five = arith.constant 5 : i32
  %seven = arith.constant 7 : i32
  %a = arith.addi %x, %five : i32
  %b = arith.addi %a, %seven : i32
  return %b : i32
}
`;

async function bisect(options: string[], command: string[]) {
  const { status, stdout, stderr } = await irstep(['bisect', '--json', ...options, '--', ...command]);
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

for (const { opt, runner } of RELEASES)
  describe.runIf(has(opt, runner))(`irstep bisect with ${opt}`, { timeout: 120_000 }, () => {
    const returnsTwo = (path: string) => `[ "$(${runner} -e main -entry-point-result=i32 < ${path})" = 2 ]`;
    const lowered = (path: string) => `${opt} ${LOWER} ${path} -o ${path}.low && ${returnsTwo(`${path}.low`)}`;

    test('names the pass that a scan of the pipeline finds, and runs it alone', async () => {
      const project = new Project();
      const [out, repro] = [project.path('out.mlir'), project.path('repro')];
      const passes = [
        'cse',
        'func.func(canonicalize)',
        'func.func(affine-loop-invariant-code-motion)',
        'canonicalize',
        'lower-affine',
      ];
      const command = (length: number) => [
        opt,
        `--pass-pipeline=builtin.module(${passes.slice(0, length).join()})`,
        INPUT,
        '-o',
        out,
      ];
      const found = await bisect(['--test', lowered(out), '--repro', repro], command(passes.length));
      const left = readFileSync(out, 'utf8');
      const guilty = passes.find(
        (_, at) => spawnSync('sh', ['-c', `"$@" && ${lowered(out)}`, 'sh', ...command(at + 1)]).status,
      );
      expect(guilty).toBe('func.func(affine-loop-invariant-code-motion)');
      expect(found).toMatchObject({
        status: 0,
        function: 'last',
        pass: expect.stringMatching(/\(affine-loop-invariant-code-motion\)$/),
      });
      expect(JSON.stringify(found.changes)).toContain('affine.load');
      expect(found.repro).toMatchObject({ same: true, command: expect.stringContaining(`builtin.module(${guilty})`) });
      const hoisted = /affine\.load.*affine\.for/s;
      expect(readFileSync(found.repro.module, 'utf8')).not.toMatch(hoisted);
      expect(spawnSync(`${repro}/run.sh`, { encoding: 'utf8' }).stdout).toMatch(hoisted);
      expect(spawnSync(opt, command(passes.length).slice(1, -2), { encoding: 'utf8' }).stdout).toBe(left);

      const counted = (count: number) =>
        `${opt} --mlir-disable-threading --mlir-debug-counter=pass-execution-skip=0,pass-execution-count=${count} "$@" && ${lowered(out)}`;
      const statusAt = (count: number) =>
        spawnSync('sh', ['-c', counted(count), 'sh', ...command(passes.length).slice(1)]).status;
      expect([statusAt(found.limit - 1), statusAt(found.limit)]).toEqual([0, 1]);
    });

    test('explains a test that needs the lowerings', async () => {
      const out = new Project().path('out.mlir');
      const found = await bisect(
        ['--test', returnsTwo(out)],
        [opt, '--affine-loop-invariant-code-motion', ...LOWER.split(' '), INPUT, '-o', out],
      );
      expect(found).toMatchObject({ status: 1, reason: 'always-bad' });
      expect(found.details.join()).toContain('lower the output itself');
    });

    test('narrows a pass that the inliner runs to one pattern', async () => {
      const project = new Project({ 'sum.mlir': SUM });
      const out = project.path('out.mlir');
      const found = await bisect(
        ['--test', `! grep -q 'constant 12' ${out}`],
        [opt, '--inline', project.path('sum.mlir'), '-o', out],
      );
      expect(found).toMatchObject({ function: 'sum', pass: expect.stringMatching(/\(canonicalize\)$/) });
      expect(found.rewrite).toMatchObject({ counter: 'apply-pattern', name: 'AddIAddConstant' });
    });

    test.each(['test-pass-crash', 'test-pass-failure', 'test-pass-create-invalid-ir'])(
      'finds %s with no test',
      async (pass) => {
        const options = pass.endsWith('ir') ? '{emit-invalid-ir=true}' : '';
        const pipeline = `--pass-pipeline=builtin.module(func.func(cse),canonicalize,func.func(${pass}${options},cse),symbol-dce)`;
        const found = await bisect(['--repro', new Project().path('repro')], [opt, pipeline, INPUT]);
        expect(found).toMatchObject({ status: 0, function: 'twice', pass: expect.stringContaining(`(${pass})`) });
        expect(found.repro).toMatchObject({ same: true, command: expect.stringContaining(`func.func(${pass}`) });
      },
    );
  });
