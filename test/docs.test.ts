import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { irstep } from './support/cli.js';

test("the README's picture is a real screen", () => {
  expect(readFileSync('README.md', 'utf8')).toContain(readFileSync('test/screens/bisect-112x22.txt', 'utf8'));
});

test('the walk-through prints what it says', async () => {
  const examples = [
    ...readFileSync('docs/check.md', 'utf8').matchAll(/```sh\nirstep (.*)\n```\n\n```text\n([^`]*)```/g),
  ];
  expect(examples).toHaveLength(2);
  for (const [, command, output] of examples) expect((await irstep(command.split(' '))).stdout).toBe(output);
});
