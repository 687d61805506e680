import { afterAll, expect, test } from 'vitest';
import { Files, irstep } from '../support/cli.js';
import { describeShell, fillForCompletion } from '../support/completion.js';

const files = new Files();
afterAll(() => files.remove());
fillForCompletion(files);

describeShell(files, 'bash', ['--norc'], 'source <(irstep completion bash)');

test('inside quotes, bash is offered only names that need no escape there', async () => {
  const offered = async (quote: string) => {
    const env = { IRSTEP_BEFORE_CURSOR: `irstep ${files.directory}/odd.json -f ${quote}` };
    return (await irstep(['completion', 'bash'], env)).stdout.split('\n').slice(2, -1);
  };
  expect(await offered('"')).toEqual(["c';touch ran;'", 'ns::f@v=1', '界面']);
  expect((await offered("'")).join('')).toMatch(/^[^']+$/);
});

test.each([
  [[], 'no shell; usage: irstep completion bash|zsh'],
  [['fish'], 'no completion for fish; the shells are bash, zsh'],
])('completion %j is refused', async (args, message) => {
  expect(await irstep(['completion', ...args])).toEqual({ status: 2, stdout: '', stderr: `irstep: ${message}\n` });
});
