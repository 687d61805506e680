import { appendFileSync } from 'node:fs';
import { afterAll, afterEach, expect, test } from 'vitest';
import { Files, irstep } from '../support/cli.js';
import { Pty } from '../support/pty.js';

const files = new Files();
let pty: Pty | undefined;
afterEach(() => pty?.close());
afterAll(() => files.remove());

const dump = (when: string, pass: string, name: string, value: number) =>
  `*** IR Dump ${when} ${pass} on ${name} ***\ndefine i32 @${name}() {\n  ret i32 ${value}\n}\n`;
const around = (pass: string, name: string, from: number) =>
  dump('Before', pass, name, from) + dump('After', pass, name, from + 1);

test('--follow stays at the end of a growing file until the user moves, and F resumes it', async () => {
  const log = files.write(around('OnePass', 'f', 100));
  pty = Pty.irstep(['--follow', log]);
  await pty.until(/OnePass[\s\S]*ret i32 101[\s\S]*following/);
  appendFileSync(log, around('TwoPass', 'g', 200));
  await pty.until(/^ g [\s\S]*TwoPass[\s\S]*ret i32 201/);
  await pty.type('[', (screen) => !screen.includes('following'));
  appendFileSync(log, around('ThreePass', 'g', 201));
  expect(await pty.until(/pass 0\/2/)).not.toContain('202');
  await pty.type('F', /ThreePass[\s\S]*ret i32 202/);
});

test('a pipe that hangs shows its last whole dump and the pass that is running', async () => {
  const hung = around('OnePass', 'f', 100) + around('OnePass', 'g', 200) + dump('Before', 'StuckPass', 'g', 201);
  pty = Pty.shell(`(cat ${files.write(hung)}; sleep 60) | irstep`);
  expect(await pty.until('StuckPass is running')).toMatch(/^ g [\s\S]*ret i32 201[\s\S]*silent for \d+ s/);
});

test('F on a complete log goes to its end, and reports that it is not growing', async () => {
  pty = Pty.irstep([files.write(around('OnePass', 'f', 100))]);
  await pty.opened();
  expect(await pty.type('F', 'the log is not growing')).toContain('ret i32 101');
});

test('--follow is refused where it would never end', async () => {
  expect(await irstep(['--follow', 'samples/loop.json'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs the stepper'),
  });
});
