import {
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
import { openTrace, Replay, type Trace } from '../../../source/index.js';
import { DEPOT, dumpInto, dumpsOf, hasRustc, irstep, ODDITIES } from '../../support/rust-mir.js';

const root = mkdtempSync(`${tmpdir()}/irstep-mir-`);
afterAll(() => rmSync(root, { recursive: true }));

const newDirectory = () => mkdtempSync(`${root}/`);
const codesOf = (trace: Trace) => trace.problems.map(({ code }) => code);

describe.runIf(hasRustc())("rustc's other ways to dump MIR", () => {
  const FEW = '-Zdump-mir=built | GVN | runtime-optimized';

  test('under a filter, a change is attributed only to the pass that made it', async () => {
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

  test('with no pass numbers, a warning says that the order is lost, and each pass keeps its own change', async () => {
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

  test('coverage mappings are not statements, and a user type annotation is not part of the type', async () => {
    const source = `${newDirectory()}/lib.rs`;
    writeFileSync(source, 'pub fn wide(x: u8) -> u64 { let y: u64 = x.into(); y }\n');
    const directory = newDirectory();
    dumpInto(directory, source, ['-Zdump-mir=all', '-Cinstrument-coverage', '--crate-type=lib']);
    expect(await irstep('check', directory)).toMatchObject({ status: 0, stderr: '' });
    expect((await irstep('show', directory, '--at', 'pass:built')).stdout).toMatch(/\{y\} = .* \/\/ u64\n/);
  });

  test('files that an earlier compile left are recognised', async () => {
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
    expect(trace.functions.map(({ name }) => name)).toEqual(['gone', 'kept']);
    expect(trace.timeline('kept').passes.map(({ name }) => name)).not.toContain('GVN');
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
    const other = await irstep('compare', dumps(DEPOT), dumps(DEPOT, '-Zmir-enable-passes=-Inline'), '-f', 'area');
    expect([other.status, other.stdout]).toEqual([1, expect.stringContaining('Inline')]);
  });
});
