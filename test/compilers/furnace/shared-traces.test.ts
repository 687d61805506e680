import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { irstep, json } from '../../support/cli.js';
import { Pty } from '../../support/pty.js';
import { hasShared, SHARED } from '../../support/traces.js';

/** Folds white space, and sorts a phi's pairs. */
function comparable(line: string) {
  const [head, pairs] = line
    .replace(/\s+/g, ' ')
    .trim()
    .split(/(?<=(?:^| )phi) /);
  return pairs ? `${head} ${pairs.split(/, (?=%\S+ =>)/).sort()}` : head;
}

describe.runIf(hasShared())('traces that other programs wrote', () => {
  test.each([
    ['foundry.json', 'foundry.expected.jsonl'],
    ['furnace.json', 'furnace.expected.jsonl'],
    ['furnace-objects.json', 'furnace.expected.jsonl'],
  ])('show on %s agrees with every line of %s', async (trace, answers) => {
    const lines = readFileSync(`${SHARED}/${answers}`, 'utf8').trim().split('\n');
    expect(lines.length).toBeGreaterThan(50);
    for (const answer of lines.map((line) => JSON.parse(line))) {
      const at = answer.pass ? `pass:${answer.pass}` : String(answer.step);
      const { stdout, stderr } = await irstep(['show', `${SHARED}/${trace}`, '-f', answer.function, '--at', at]);
      expect(stdout.trimEnd().split('\n').slice(1).map(comparable), `${answer.function} at ${at}`).toEqual(
        answer.lines.map(comparable),
      );
      expect(stderr).toBe('');
    }
  });

  test('lists the functions of both dialects', async () => {
    const objects = {
      main: 17,
      'Object:main': 16,
      'Object:main;1': 15,
      'Machine::Integer:to_u8': 6,
      'Machine::Integer:to_u8;2': 5,
    };
    expect(await json('list', `${SHARED}/foundry-objects.json`)).toEqual(
      Object.entries(objects).map(([name, passes]) => ({ name, passes, present: true })),
    );
    expect((await json('list', `${SHARED}/foundry.json`)).filter(({ present }) => !present)).toHaveLength(4);
    expect(await json('list', `${SHARED}/furnace-objects.json`)).toEqual(await json('list', `${SHARED}/furnace.json`));
  });

  test('warns about just the four damaged functions, first at event 4', async () => {
    const { status, stderr } = await irstep(['list', `${SHARED}/foundry-damaged.json`]);
    const firsts = new Map(
      [...stderr.matchAll(/function (\S+), event (\d+)/g)].reverse().map(([, name, event]) => [name, event]),
    );
    expect(Object.fromEntries(firsts)).toEqual({
      'Object:main;1': '4',
      'Integer:<;2': '4',
      'Integer:+;3': '4',
      'Kernel:trace;4': '4',
    });
    expect(status).toBe(0);
  });

  test('/35 follows the phi of Object:main from its definition to its removal', async () => {
    const pty = Pty.irstep([`${SHARED}/foundry.json`, '-f', 'Object:main']);
    await pty.until('step 101/255');
    expect(await pty.type('/35\r', 'step 97/255')).toContain('defined here, but not yet placed');
    for (const step of [98, 99, 100, 104]) await pty.type('n', `step ${step}/255`);
    expect(await pty.type('n', 'step 120/255')).toContain('%35 6/6: removed');
    await pty.close();
  });
});
