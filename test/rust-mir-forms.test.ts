import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, openTrace, Replay } from '../source/index.js';
import { DEPOT, dumpInto, dumpsOf, hasRustc, irstep, ODDITIES } from './support/rust-mir.js';
import { open } from './support/traces.js';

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

  test('a dump that is cut off leaves its changes to the next pass, which says so', async () => {
    const directory = copyOfSample();
    const path = `${directory}/${sampleFile('GVN.after')}`;
    writeFileSync(path, readFileSync(path).subarray(0, statSync(path).size >> 1));
    const trace = await openTrace(directory);
    const { passes } = trace.timeline();
    const at = passes.findIndex(({ name }) => name === 'GVN');
    expect([passes[at].partial, passes[at + 1].covers]).toEqual([true, ['GVN']]);
    expect(trace.problems).toMatchObject([{ code: 'cut-off', place: { file: sampleFile('GVN.after') } }]);
  });

  test('a dump that is missing is not blamed on the pass after it', async () => {
    const directory = copyOfSample();
    for (const side of ['before', 'after']) rmSync(`${directory}/${sampleFile(`GVN.${side}`)}`);
    const { passes } = (await openTrace(directory)).timeline();
    const at = passes.findIndex(({ name }) => name === 'SimplifyLocals-after-value-numbering');
    expect(passes[at - 1].unnamed).toBe(true);
    expect(passes[at].unprinted).toBeUndefined();
  });

  test('a compile that ends inside a pass names it', async () => {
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

describe.runIf(hasRustc())("rustc's other ways to dump MIR", () => {
  const FEW = '-Zdump-mir=built | GVN | runtime-optimized';

  test('under a filter, a change is put on a pass only if that made it', async () => {
    const { passes } = (await openTrace(dumpsOf(DEPOT, '-O', FEW))).timeline('total');
    expect(passes.map(({ name, unprinted }) => (unprinted ? `${name}?` : name))).toEqual([
      'built',
      '(between dumps)',
      'GVN',
      'runtime-optimized?',
    ]);
  });

  test('--emit=mir has each body once, as it ends up', async () => {
    const directory = dumpsOf(DEPOT, '-O', FEW);
    const [emitted, dumped] = [await openTrace(`${directory}/depot.mir`), await openTrace(directory)];
    for (const name of ['total', 'Guard::drop', 'double', 'fetch::{closure#0}']) {
      const [a, b] = [emitted, dumped].map((trace) =>
        new Replay(trace.timeline(name))
          .seek('end')
          .show()
          .blocks.map(({ instructions }) => instructions.map(({ text }) => text)),
      );
      expect(a).toEqual(b);
    }
    expect(emitted.select('double::{const-eval}').countPasses()).toBe(0);
    expect(emitted.problems).toEqual([]);
  });

  test('with no pass numbers, it says that the order is lost, and each pass keeps its own change', async () => {
    const filter = '-Zdump-mir=total & GVN | total & Inline';
    const [lost, kept] = [['-Zdump-mir-exclude-pass-number'], []].map((flags) =>
      dumpsOf(DEPOT, '-O', filter, ...flags),
    );
    const [a, b] = await Promise.all([lost, kept].map((each) => irstep('passes', each, '-f', 'total')));
    expect(a.stderr).toContain('the files have no pass numbers');
    const counts = (text: string) => / GVN +(.*)/.exec(text)?.[1];
    expect(counts(a.stdout)).toBe(counts(b.stdout));
    expect(counts(b.stdout)).toMatch(/^\+/);
  });

  test("the borrow checker's dumps are read where there are no others", async () => {
    const trace = await openTrace(dumpsOf(DEPOT, '-Zdump-mir=nll'));
    expect(new Replay(trace.timeline('total')).seek('end').show().blocks.length).toBeGreaterThan(10);
    expect(trace.problems).toEqual([]);
  });

  test('functions of several crates have their crates in their names', async () => {
    const directory = newDirectory();
    for (const source of [DEPOT, ODDITIES]) dumpInto(directory, source, ['-Zdump-mir=built']);
    const trace = await openTrace(directory);
    expect(['total', 'queue::size'].map((name) => trace.select(name).name)).toEqual([
      'depot::total',
      'oddities::queue::size',
    ]);
    expect(trace.problems).toEqual([]);
  });

  test('compare pairs a function that has its crate in its name with one that does not', async () => {
    const both = newDirectory();
    for (const source of [DEPOT, ODDITIES]) dumpInto(both, source, ['-Zdump-mir=built']);
    const { stdout } = await irstep('compare', both, dumpsOf(DEPOT, '-Zdump-mir=built'), '--json');
    expect(JSON.parse(stdout)).toContainEqual(expect.objectContaining({ function: 'depot::total', same: true }));
  });

  test("the mappings of coverage are no code, and a type's annotation is no part of it", async () => {
    const source = `${newDirectory()}/lib.rs`;
    writeFileSync(source, 'pub fn wide(x: u8) -> u64 { let y: u64 = x.into(); y }\n');
    const directory = newDirectory();
    dumpInto(directory, source, ['-Zdump-mir=all', '-Cinstrument-coverage', '--crate-type=lib']);
    expect(await irstep('check', directory)).toMatchObject({ status: 0, stderr: '' });
    expect((await irstep('show', directory, '--at', 'pass:built')).stdout).toMatch(/\{y\} = .* \/\/ u64\n/);
  });

  test('what an earlier compile left is told apart', async () => {
    const [directory, source] = [newDirectory(), `${newDirectory()}/lib.rs`];
    const compile = (text: string, ...flags: string[]) => {
      writeFileSync(source, text);
      dumpInto(directory, source, ['--crate-type=lib', '-Zdump-mir=all', ...flags]);
    };
    compile('pub fn kept() {} pub fn gone() {}', '-O');
    const first = new Map(readdirSync(directory).map((name) => [name, statSync(`${directory}/${name}`).mtimeMs]));
    compile('pub fn kept() {}');
    // As if a minute had gone by.
    for (const name of readdirSync(directory)) {
      const { mtimeMs } = statSync(`${directory}/${name}`);
      if (mtimeMs !== first.get(name)) utimesSync(`${directory}/${name}`, 0, mtimeMs / 1000 + 60);
    }
    const trace = await openTrace(directory);
    expect(trace.functions.map(({ name }) => name)).toEqual(['kept']);
    expect(trace.timeline().passes.map(({ name }) => name)).not.toContain('GVN');
    expect(codesOf(trace).sort()).toEqual(['stale-files', 'stale-function']);
  });

  test('compare sees no difference in lines that moved, and names the pass that a flag turns off', async () => {
    const moved = `${root}/moved`;
    mkdirSync(moved);
    writeFileSync(
      `${moved}/depot.rs`,
      readFileSync(DEPOT, 'utf8').replace('\nuse', '\nconst FIRST: &str = "first";\nuse'),
    );
    const dumps = (source: string, ...flags: string[]) => dumpsOf(source, '-O', '-Zdump-mir=total | area', ...flags);
    expect((await irstep('compare', dumps(DEPOT), dumps(`${moved}/depot.rs`), '--all')).status).toBe(0);
    const other = await irstep('compare', dumps(DEPOT), dumps(DEPOT, '-Zmir-enable-passes=-GVN'), '-f', 'area');
    expect([other.status, other.stdout]).toEqual([1, expect.stringContaining('GVN')]);
  });
});
