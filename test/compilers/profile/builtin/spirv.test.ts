import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { judgeDumps } from '../../../support/dump-judge.js';
import { readSpirv } from '../../../support/spirv.js';
import { brief, open, replayOf } from '../../../support/traces.js';

const LOG = readFileSync('samples/glow.spirv.log', 'utf8');

/** The log, with a text replaced in the dumps from the one that `pass` made. */
function changedBy(pass: string, text: string, replacement: string): string {
  const at = LOG.indexOf('; IR ', LOG.indexOf(`before pass ${pass}`));
  expect(LOG.slice(at)).toContain(text);
  return LOG.slice(0, at) + LOG.slice(at).replaceAll(text, replacement);
}

describe("spirv-opt's log", () => {
  test('is read as its own lines say', () => judgeDumps(LOG, readSpirv(LOG)));

  test.each([
    ['not-dominated', '%35 = OpSLessThan %bool %58', '%35 = OpSLessThan %bool %48'],
    ['undefined-value', '%48 = OpIAdd %int %58', '%48 = OpIAdd %int %99'],
    ['multiple-definitions', 'OpStore %glow %59', '%33 = OpLoad %int %rings'],
    ['phi-predecessors', 'OpPhi %int %int_0 %5', 'OpPhi %int %int_0 %27'],
  ])('with a planted fault gives %s, under the pass that made it', async (code, text, replacement) => {
    const faults = (await replayOf(changedBy('simplify-instructions', text, replacement), 'main')).check();
    expect(faults.map((fault) => [fault.code, fault.pass?.name])).toContainEqual([code, 'simplify-instructions']);
  });

  test('shows no change where only a friendly name, or a source line, does', async () => {
    const renamed = changedBy('eliminate-dead-functions', '%sum', '%sum_0');
    const located = changedBy('eliminate-dead-functions', 'OpReturn\n', 'OpLine %1 15 0\nOpReturn\n');
    for (const log of [renamed, located]) {
      const replay = (await replayOf(log, 'main')).seek('pass:eliminate-dead-functions');
      expect(brief(replay.diff('pass:inline-entry-points-exhaustive'))).toEqual([]);
    }
  });

  test('that stops in a pass does not say what that pass did', async () => {
    const trace = await open(LOG.slice(0, LOG.indexOf('; IR after last pass')));
    expect(trace.timeline('main').passes.at(-1)).toMatchObject({ name: 'merge-blocks', partial: true });
    expect(trace.problems.map(({ code }) => code)).toEqual(['cut-off']);
  });

  test('of two runs has two of each function', async () => {
    const trace = await open(LOG + LOG);
    const passesOf = (name: string) => trace.timeline(name).passes.map((pass) => [pass.name, pass.to]);
    expect(passesOf('main#2')).toEqual(passesOf('main'));
  });
});
