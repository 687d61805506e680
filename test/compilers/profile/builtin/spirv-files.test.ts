import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { Files, irstep } from '../../../support/cli.js';

const files = new Files();
afterAll(() => files.remove());

test('two SPIR-V files that differ only in their ids have no changed instruction', async () => {
  const module = readFileSync('samples/glow.spirv.log', 'utf8').split(/^; IR .*\n/m)[4];
  const local = new Set(module.slice(module.indexOf('OpLabel')).match(/^%\d+(?= = Op(?!Function))/gm));
  const ids = [...local];
  const rotated = module.replace(/%\d+\b/g, (id) => (local.has(id) ? ids[(ids.indexOf(id) + 1) % ids.length] : id));
  expect(rotated).not.toBe(module);
  const paths = [files.write(module, 'a.spvasm'), files.write(rotated, 'b.spvasm')];
  expect((await irstep(['diff', ...paths, '-f', 'main'])).stdout).toMatch(/no change|\+0 -0 ~0/);
});
