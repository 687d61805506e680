import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { assemblyOf } from '../../support/assembly.js';
import { open } from '../../support/traces.js';

const LOG = readFileSync('samples/sum.go.log', 'utf8');
const briefly = async (log: string) =>
  assemblyOf(await open(log))?.map(({ text, name, location }) => [text, name, location?.line]);

describe("Go's assembly", () => {
  test('each instruction has its value and line, and each target of a jump a label', async () => {
    expect(await briefly(LOG)).toEqual([
      ['\tTEXT\tmain.sum(SB), ABIInternal', undefined, 4],
      ['\tXORL\tCX, CX', 'v26', 6],
      ['\tXORL\tDX, DX', 'v6', 6],
      ['\tJMP\t14', undefined, 6],
      ['9:', 'b3', undefined],
      ['\tMOVQ\t(AX)(CX*8), SI', 'v18', 6],
      ['\tLEAQ\t(SI)(DX*1), DI', 'v22', 8],
      ['\tTESTQ\tSI, SI', 'v17', 7],
      ['\tCMOVQGT\tDI, DX', 'v30', 8],
      ['\tINCQ\tCX', 'v25', 6],
      ['14:', 'b2', undefined],
      ['\tCMPQ\tBX, CX', 'v23', 6],
      ['\tJGT\t9', undefined, 6],
      ['\tMOVQ\tDX, AX', 'v16', 11],
      ['\tRET', undefined, 11],
    ]);
  });

  test("a block's instructions are tied to its last line", async () => {
    const trace = await open(LOG);
    const { state } = new Replay(trace.timeline()).seek('end');
    const opcodes = new Map(
      [...state.blocks.values()].flatMap((block) => block.instructions).map((each) => [each.id, each.body.opcode]),
    );
    const jumps = assemblyOf(trace)?.filter(({ text }) => /JMP|JGT|RET/.test(text));
    expect(jumps?.map(({ id }) => opcodes.get(id as number))).toEqual(['Plain', 'GT', 'Ret']);
  });

  test("an inlined instruction has the listing's file", async () => {
    const inlined = LOG.replace(/^ v17 .*\n/m, '# /lib/other.go\n$&# ./sum.go\n');
    const files = assemblyOf(await open(inlined))?.filter(({ text }) => /TESTQ|CMOV/.test(text));
    expect(files?.map(({ location }) => `${location?.directory}/${location?.file}`)).toEqual([
      '/lib/other.go',
      './sum.go',
    ]);
  });

  test.each([
    ['is cut off', LOG.slice(0, LOG.indexOf('00015 ('))],
    ["is another function's", LOG.replace('genssa sum', 'genssa other')],
    ['follows no dump of the last pass', LOG.replace(/^ {2}pass trim begin[\s\S]*(?=^genssa)/m, '')],
  ])('a listing that %s is left out', async (_, log) => {
    expect(await briefly(log)).toBeUndefined();
  });
});
