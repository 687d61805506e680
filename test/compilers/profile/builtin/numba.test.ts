import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { caveats } from '../../../../source/text/describe.js';
import { judgeDumps } from '../../../support/dump-judge.js';
import { readNumba } from '../../../support/numba.js';
import { open, replayOf } from '../../../support/traces.js';

const LOG = readFileSync('samples/thirds.numba.log', 'utf8');

/** The log, with a text replaced in the dumps from that of `pass`. */
function changedBy(pass: string, text: string, replacement: string): string {
  const at = LOG.indexOf(`AFTER ${pass}`);
  expect(LOG.slice(at)).toContain(text);
  return LOG.slice(0, at) + LOG.slice(at).replaceAll(text, () => replacement);
}

const judge = (log: string) => judgeDumps(log, readNumba(log));

describe("Numba's log", () => {
  test('is read as its own lines say', () => judge(LOG));

  test('may have a constant of several lines, of which one is empty', () =>
    judge(changedBy('fixup_args', 'global(VERBOSE: False) [', 'global(VERBOSE: n = total\n\nlabel 4:) [')));

  test('may have one compile of a function inside another', async () => {
    const at = LOG.search(/^.*AFTER nopython_type_inference/m);
    const trace = await open(LOG.slice(0, at) + LOG + LOG.slice(at));
    const passesOf = (name: string) => trace.timeline(name).passes.map((pass) => [pass.name, pass.to]);
    expect(passesOf('__main__.thirds')).toHaveLength(LOG.split(': AFTER ').length - 1);
    expect(passesOf('__main__.thirds#2')).toEqual(passesOf('__main__.thirds'));
  });

  test('that has only a list of passes says so of each change, and does not advise irstep run', async () => {
    const dumps = LOG.split(/^(?=.*: AFTER )/m);
    const listed = dumps.filter((dump) => /AFTER (?:translate_bytecode|ir_processing|strip_phis)/.test(dump));
    const { passes } = (await open(listed.join(''))).timeline('__main__.thirds');
    expect(passes[2]).toMatchObject({ name: 'strip_phis', unprinted: true });
    expect(caveats(passes[2]).at(-1)).toMatch(/have the compiler print every pass$/);
    expect((await open(LOG)).timeline('__main__.thirds').passes.filter(({ unprinted }) => unprinted)).toEqual([]);
  });

  test('may compile a function again from its IR', async () => {
    const trace = await open(LOG + LOG.slice(LOG.search(/^.*AFTER ir_processing/m)));
    const firstPasses = trace.functions.map((source) => trace.timeline(source).passes[0].name);
    expect(firstPasses).toEqual(['translate_bytecode', 'ir_processing']);
  });

  test.each([
    ['missing-block', 'jump 64', 'jump 65'],
    ['multiple-definitions', '    n.1 = ', '    total.1 = '],
    ['undefined-value', '    $const76.4.2 = const', '    $other = const'],
    ['phi-predecessors', 'incoming_blocks=[0, 64]', 'incoming_blocks=[0, 20]'],
  ])('with a planted fault gives %s, under the pass that made it', async (code, text, replacement) => {
    const faults = (await replayOf(changedBy('nopython_type_inference', text, replacement))).check();
    expect(faults.map((fault) => [fault.code, fault.pass?.name])).toContainEqual([code, 'nopython_type_inference']);
  });
});
