import { execFileSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { IRSTEP } from '../support/pty.js';
import { has } from '../support/tools.js';

const files = new Files();
afterAll(() => files.remove());

test.runIf(has('git'))('diff serves as a difftool of git', () => {
  const git = (...args: string[]) =>
    execFileSync('git', args, { cwd: files.directory, encoding: 'utf8', stdio: 'pipe' });
  const write = (body: string) => files.write(`define i32 @f(i32 %0) {\n${body}\n}\n`, 'f.ll');
  git('init');
  write('  %2 = add i32 %0, 1\n  ret i32 %2');
  git('add', 'f.ll');
  write('  %2 = mul i32 %0, %0\n  %3 = add i32 %0, 1\n  ret i32 %3');
  const shown = git('difftool', '-y', '-x', `'${process.execPath}' '${IRSTEP}' diff`);
  expect(shown.split('\n').filter((line) => /^[-+]/.test(line))).toEqual(['+   %2 = mul i32 %0, %0']);
});
