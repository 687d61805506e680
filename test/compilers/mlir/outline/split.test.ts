import { expect, test } from 'vitest';
import { open } from '../../../support/traces.js';

const func = (name: string, line = '') => `func.func @${name}() {\n${line}  return\n}\n`;
const CUT = '// -----\n';

async function read(text: string) {
  const { functions, problems } = await open(text);
  return [functions.map(({ name }) => name).filter((name) => !name.startsWith('(')), problems.map(({ code }) => code)];
}

test.each([
  ['in a module', `module {\n${func('f')}${CUT}${func('g')}}\n`],
  ['in a function', func('f', `  ${CUT}`) + func('g')],
  ['after a brace in a string and in a comment', `module {\n${func('f', '  x.op "}" // }\n')}${CUT}${func('g')}}\n`],
])('a line of dashes %s is only a comment', async (_, text) => {
  expect(await read(text)).toEqual([['f', 'g'], []]);
});

test('between modules it separates them, even after one that is never closed', async () => {
  expect(await read(func('f') + CUT + func('f'))).toEqual([['f', 'f#2'], []]);
  expect(await read(`func.func @e() {\n${CUT}${func('f')}${CUT}${func('g')}`)).toEqual([['f', 'g'], ['cut-off']]);
});
