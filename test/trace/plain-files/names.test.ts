import { expect, test } from 'vitest';
import { inNaturalOrder, passNames } from '../../../source/trace/plain-files/names.js';

test.each([
  ['0-input.ll 1-mem2reg.ll 10-loop-rotate.ll', 'input mem2reg loop-rotate'],
  ['m.1.input.mlir m.10.executable-targets.mlir', 'input executable-targets'],
  ['k.ttir k.ttgir k.ptx', 'ttir ttgir ptx'],
  ['byn-000-before.wat byn-001-dce.wat.gz', 'before dce'],
  ['sm80_1_after_cse.ir sm80_2_after_dce.ir', 'cse dce'],
  ['sroa-1.ll gvn-2.ll sroa-3.ll', 'sroa gvn sroa'],
  ['a.c.034t.ccp1 a.c.035t.forwprop1', 'ccp1 forwprop1'],
  ['mem2reg.ll instcombine.ll', 'mem2reg instcombine'],
  ['inline.ll instcombine.ll', 'inline instcombine'],
  ['1-dce.ll 2-dce.ll', 'dce dce'],
  ['pass1.ll pass2.ll', 'pass1 pass2'],
  ['1.ll 2.ll', '1 2'],
  ['out/old/a.ll out/new/a.ll', 'old new'],
  ['a.ll a.ll', 'a.ll a.ll'],
  ['a.ll b/a.ll', 'a.ll b'],
  ['/dev/fd/63 /dev/fd/62', '63 62'],
  ['_.ll -.ll', '_ -'],
])('the passes of %s are %s', (paths, passes) => {
  expect(passNames(paths.split(' ')).join(' ')).toBe(passes);
});

test('numbers sort as numbers, at any length', () => {
  const sorted = ['p2', 'p2-9', 'p2-10', 'p010', 'p90071992547409920', 'p90071992547409921', 'q1'];
  expect(sorted.toReversed().sort(inNaturalOrder)).toEqual(sorted);
});
