import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, openTrace, Replay } from '../../../source/index.js';
import { irstep } from '../../support/rust-mir.js';
import { open } from '../../support/traces.js';

const SAMPLE = 'samples/tally.mir';
const root = mkdtempSync(`${tmpdir()}/irstep-mir-`);
afterAll(() => rmSync(root, { recursive: true }));

const newDirectory = () => mkdtempSync(`${root}/`);
const sampleFile = (part: string) => readdirSync(SAMPLE).find((name) => name.includes(part)) as string;

function copyOfSample() {
  const directory = newDirectory();
  cpSync(SAMPLE, directory, { recursive: true });
  return directory;
}

const codesOf = (trace: Awaited<ReturnType<typeof open>>) => trace.problems.map(({ code }) => code);

describe('a directory of MIR', () => {
  test('the sample reads with no warning, whatever the times of its files', async () => {
    const { stdout, stderr } = await irstep('passes', SAMPLE);
    expect(stdout).toMatch(/ GVN +\+/);
    expect(stderr).not.toContain('warning');
  });

  test('a dump that is cut off is replaced by the dump before the next pass', async () => {
    const directory = copyOfSample();
    writeFileSync(`${directory}/${sampleFile('GVN.after')}`, '// MIR for `tally` after GVN\n');
    const [cut, whole] = await Promise.all([directory, SAMPLE].map((each) => irstep('passes', each)));
    const counts = (text: string) => / GVN +(\+\d+ -\d+ ~\d+)/.exec(text)?.[1];
    expect([counts(cut.stdout), cut.stderr]).toEqual([
      counts(whole.stdout) ?? 'counts',
      expect.stringContaining('cut off'),
    ]);
  });

  test('if that dump is missing too, the changes show under the next pass, which names the cut one', async () => {
    const directory = copyOfSample();
    rmSync(`${directory}/${sampleFile('numbering.before')}`);
    const path = `${directory}/${sampleFile('GVN.after')}`;
    writeFileSync(path, readFileSync(path).subarray(0, statSync(path).size >> 1));
    const trace = await openTrace(directory);
    const { passes } = trace.timeline();
    const at = passes.findIndex(({ name }) => name === 'GVN');
    expect([passes[at].partial, passes[at + 1].covers]).toEqual([true, ['GVN']]);
    // Cutting the file also made it newer than those after it.
    const problems = trace.problems.filter(({ code }) => code !== 'file-times');
    expect(problems).toMatchObject([{ code: 'cut-off', place: { file: sampleFile('GVN.after') } }]);
  });

  test('a dump that is missing is not blamed on the pass after it', async () => {
    const directory = copyOfSample();
    for (const side of ['before', 'after']) rmSync(`${directory}/${sampleFile(`GVN.${side}`)}`);
    const { passes } = (await openTrace(directory)).timeline();
    const at = passes.findIndex(({ name }) => name === 'SimplifyLocals-after-value-numbering');
    expect(passes[at - 1].unnamed).toBe(true);
    expect(passes[at].unprinted).toBeUndefined();
  });

  test('the pass in which a compile ended is named', async () => {
    const directory = copyOfSample();
    for (const name of readdirSync(directory))
      if (name > sampleFile('GVN.before') || name === sampleFile('GVN.after')) rmSync(`${directory}/${name}`);
    expect((await irstep('passes', directory)).stderr).toContain('there is no dump after GVN: the compiler crashed');
  });

  test('a file that only has the name of a dump is reported', async () => {
    const directory = copyOfSample();
    writeFileSync(`${directory}/tally.other.1-1-000.built.after.mir`, 'name: other\n');
    expect(codesOf(await openTrace(directory))).toEqual(['unreadable-file']);
  });
});

describe('a file of MIR', () => {
  const dump = readFileSync(`${SAMPLE}/${sampleFile('GVN.after')}`, 'utf8');

  test('one dump is a function, with or without its heading', async () => {
    for (const text of [dump, dump.slice(dump.indexOf('\nfn '))]) {
      const trace = await open(text);
      expect(new Replay(trace.timeline('tally')).seek('end').show().blocks).toHaveLength(
        dump.match(/^ {4}bb/gm)?.length ?? 0,
      );
      expect(trace.problems).toEqual([]);
    }
  });

  test('the two dumps of a pass show what it did, in either order', async () => {
    const before = readFileSync(`${SAMPLE}/${sampleFile('GVN.before')}`, 'utf8');
    for (const text of [before + dump, dump + before]) {
      const { passes, length } = (await open(text)).timeline();
      expect(passes.map(({ name, unprinted }) => [name, unprinted])).toEqual([['GVN', undefined]]);
      expect(length).toBeGreaterThan(3);
    }
  });

  test('cut anywhere, it is refused; with any line lost or garbled, it is read or refused', async () => {
    for (let length = 30; length < dump.lastIndexOf('\n    }\n}'); length += 97)
      await expect(open(dump.slice(0, length))).rejects.toThrow(InputError);
    const lines = dump.split('\n');
    for (const [at, line] of lines.entries())
      for (const garbled of ['', line.slice(0, line.length >> 1), `${line.slice(0, 20)};`]) {
        const trace = await open(lines.with(at, garbled).join('\n')).catch((error) => {
          expect(error).toBeInstanceOf(InputError);
        });
        if (trace) new Replay(trace.timeline()).seek('end').check();
      }
  });

  test('a line that is no MIR is reported', async () => {
    const trace = await open(dump.replace('    bb1: {\n', '    bb1: {\n        ...\n'));
    trace.timeline();
    expect(codesOf(trace)).toEqual(['unreadable-line']);
  });
});
