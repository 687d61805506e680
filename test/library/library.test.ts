import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { DIST } from '../support/command-lines.js';

const files = new Files();
afterAll(() => files.remove());

const node = (...args: string[]) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return { status, output: stdout + stderr };
};

test('a program written against release 0.1.0 compiles and runs with the built package', () => {
  const installed = `${files.directory}/node_modules/irstep`;
  mkdirSync(installed, { recursive: true });
  cpSync('package.json', `${installed}/package.json`);
  cpSync(DIST, `${installed}/dist`, { recursive: true });
  const program = files.write(readFileSync('test/library/program.ts'), 'program.ts');
  files.write('{"type": "module"}', 'package.json');
  const options = ['--strict', '--target', 'es2023', '--lib', 'es2023', '--module', 'nodenext'];
  const types = ['--types', 'node', '--typeRoots', resolve('node_modules/@types'), '--skipLibCheck'];
  expect(node('node_modules/typescript/bin/tsc', ...options, ...types, program)).toEqual({ status: 0, output: '' });
  expect(node(program.replace(/ts$/, 'js'))).toEqual({ status: 0, output: 'all checks passed\n' });
});
