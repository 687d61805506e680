import { describe, expect, test } from 'vitest';
import { DefinedIn, type Job, type LogResult } from '../../../source/drive/job.js';
import { appendText, LogFile } from '../../../source/drive/log-file.js';
import { Compilation, messagesIn } from '../../../source/drive/run/compilation.js';
import { newRunner } from '../../support/tools.js';

const listed = (name: string) => ({ name, definedIn: DefinedIn.Source });

/** A job that logs its label, and whose module says which job made it for which name. */
const job = (label: string, functions: string[], result: LogResult = { failure: undefined }): Job => ({
  label,
  list: async () => functions.map(listed),
  async log({ errors }) {
    appendText(errors, `${label}\n`);
    return result;
  },
  moduleAt: async ({ name }) => ({ text: `${name} of ${label}`, extension: 'll', command: [], notes: [] }),
});

const compilationOf = (...jobs: Job[]) =>
  new Compilation('cc', { real: { program: 'true', args: [] }, jobs, filter: 'functions' }, newRunner());

async function logged(compilation: Compilation, only?: string) {
  await compilation.list();
  const recording = compilation.record({ only: only ? [listed(only)] : undefined });
  return [[...(await recording.finish()).text.lines()], recording.failure];
}

describe('a command with several jobs', () => {
  const three = () => compilationOf(job('a.c', ['f', 'g']), job('b.c', ['h']), job('c.c', ['f']));

  test('lists each name once', async () => {
    expect((await three().list())?.map(({ name }) => name)).toEqual(['f', 'g', 'h']);
  });

  test.each([
    [undefined, ['a.c', 'b.c', 'c.c']],
    ['f', ['a.c', 'c.c']],
    ['h', ['b.c']],
    ['h.cold.1', ['a.c', 'b.c', 'c.c']],
  ])('for a log of %s, runs only the jobs that may have it', async (only, labels) => {
    expect(await logged(three(), only)).toEqual([labels, undefined]);
  });

  test.each([
    [false, ['a.c', 'b.c']],
    [true, ['a.c']],
  ])('goes on after an error, but not after a crash: %s', async (crashed, labels) => {
    const failure = 'exited with status 1';
    expect(await logged(compilationOf(job('a.c', ['f'], { failure, crashed }), job('b.c', ['g'])))).toEqual([
      labels,
      failure,
    ]);
  });

  test.each([
    ['f', 'f of a.c'],
    ['f#2', 'f of c.c'],
    ['h', 'h of b.c'],
    ['h#2', 'h#2 of b.c'],
  ])('takes the module for %s from the job that has it', async (name, text) => {
    expect(await three().extractor.compileModule?.({ name } as never, 'start')).toMatchObject({ text });
  });
});

test("the pass manager's tracing is not echoed as a message", async () => {
  const log = new LogFile();
  appendText(
    log.descriptor,
    'BISECT: running pass (1) SROAPass on f\nx.c:1:1: warning: unused\nRunning pass: GVNPass on f\n',
  );
  expect(await messagesIn(log)).toEqual(['x.c:1:1: warning: unused']);
  log.close();
});
