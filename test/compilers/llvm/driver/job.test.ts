import { describe, expect, test } from 'vitest';
import { toolBeside } from '../../../../source/compilers/llvm/driver/installed-tools.js';
import { LlvmJob } from '../../../../source/compilers/llvm/driver/job.js';
import { listingRules } from '../../../../source/compilers/llvm/driver/listing.js';
import { LogFile } from '../../../../source/drive/log-file.js';
import { newRunner, Project } from '../../../support/tools.js';

/** The options by which irstep recognizes LLVM 20 and later. */
const HELP = '-print-after-all -print-module-scope -print-pass-numbers -print-loop-func-scope -filter-passes=';

/** Logs a script in place of a compiler. It is given LLVM's options as its arguments. */
async function logOf(script: string, given: string[] = []) {
  const command = (options: readonly string[]) => ({ program: '/bin/sh', args: ['-c', script, 'sh', ...options] });
  const job = new LlvmJob({ label: 'x.c', given, help: async () => HELP, command }, newRunner());
  const log = new LogFile();
  const result = await job.log(
    { errors: log.descriptor, signal: new AbortController().signal },
    {},
    { count: 1, bytes: 1 },
  );
  const lines = [...log.text.lines()];
  log.close();
  return { ...result, lines };
}

describe('the log of a job', () => {
  test.each([
    ['echo "Stack dump:" >&2; exit 1', true],
    ['echo "x.c:1:1: error: expected expression" >&2; exit 1', false],
    ['echo "Stack dump:" >&2', false],
  ])('ends in a crash only with a failure and a stack dump: %s', async (script, crashed) => {
    expect(await logOf(script)).toMatchObject({ crashed });
  });

  test.each([
    ['-passes=instcombine', false],
    ['-passes=argpromotion,instcombine', true],
  ])('has a dump before every pass if one may change callers that it does not print: %s', async (passes, expected) => {
    const { lines } = await logOf('printf "%s\\n" "$@" >&2', [passes]);
    expect(lines.includes('-print-before-all')).toBe(expected);
  });
});

test.each([
  ['f.cold.1', true],
  ['f.specialized.2', true],
  ['OUTLINED_FUNCTION_0', true],
  ['g.cold.1', false],
  ['ff', false],
])('in a module that has f, a pass may create %s: %s', (name, expected) => {
  expect(listingRules(true).mayBeCreated(name, [{ name: 'f', definedIn: 0 }])).toBe(expected);
});

test.each([
  [97, true],
  [96, false],
])('the opt beside clang 97 is used only if it is of the same release: %i', async (major, isUsed) => {
  const project = new Project({
    clang: '#!/bin/sh\necho clang version 97.1.0',
    opt: `#!/bin/sh\necho LLVM version ${major}.1.0`,
  });
  const found = await toolBeside({ program: project.path('clang'), args: ['--version'] }, 'opt', newRunner());
  expect(found).toEqual({ name: 'opt-97', program: isUsed ? project.path('opt') : undefined });
});
