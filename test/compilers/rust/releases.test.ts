import { mkdtempSync, readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { selectTargets } from '../../../source/compilers/rust/driver/cargo-targets.js';
import { openTrace, Replay, type Trace } from '../../../source/index.js';
import { Files } from '../../support/cli.js';
import { runIn } from '../../support/fake-compiler.js';
import { judgeDumps } from '../../support/rust-mir.js';
import { Project } from '../../support/tools.js';
import { open } from '../../support/traces.js';

/**
 * What other releases dumped, as names and texts in the order of writing. The `calls` are of
 * `rustc programs/rust/calls.rs -Zdump-mir=here -Zdump-mir-graphviz`, and the others of a line or two each.
 */
const CASES: Record<string, [string, string][]> = JSON.parse(
  brotliDecompressSync(readFileSync('test/cases/rust/releases.json.br')).toString(),
);

const files = new Files();
afterAll(() => files.remove());

function dumpsOf(name: string, change = (file: string, text: string): [string, string] | undefined => [file, text]) {
  const directory = mkdtempSync(`${files.directory}/`);
  for (const [at, [file, text]] of CASES[name].flatMap((each) => [change(...each) ?? []]).entries()) {
    if (file === undefined || text === undefined) continue;
    writeFileSync(`${directory}/${file}`, text);
    utimesSync(`${directory}/${file}`, 1e9, 1e9 + at / 1000);
  }
  return directory;
}

const textOf = (name: string, part: string) => CASES[name].find(([file]) => file.includes(part))?.[1] as string;
const namesOf = (trace: Trace) => trace.functions.map(({ name }) => name);
const codesOf = (trace: Trace) => trace.problems.map(({ code }) => code);
const passesOf = (trace: Trace, name: string) => trace.timeline(name).passes.map((pass) => pass.name);

describe("other releases' MIR", () => {
  test.each([
    ['1.56-calls', ['here', 'here::{shim}']],
    ['1.63-calls', ['here', 'here::{shim}']],
    ['1.63', ['need']],
    ['1.85-shim', ['here', 'table', 'here::{shim}']],
    [
      '1.97-glue',
      [
        'toss',
        'Tag',
        ...['String', 'Tag', 'Vec<u8>', 'alloc::raw_vec::RawVec<u8>'].map((type) => `drop_glue<${type}>`),
      ],
    ],
  ])(
    '%s: every dump is of a function, with its lines and edges, and there is no warning or fault',
    async (name, names) => {
      expect(await judgeDumps(dumpsOf(name))).toMatchObject({ faults: [], names });
    },
  );

  test('a call that never returns is a call, and a block that has lost its terminator is still a fault', async () => {
    const dump = textOf('1.63', 'PreCodegen.after');
    const faultsOf = async (text: string) => new Replay((await open(text)).timeline()).check().map(({ code }) => code);
    expect(await faultsOf(dump)).toEqual([]);
    for (const last of [
      '_2 = Not(move _3);',
      '_2 = Option::<bool>::Some(move _3);',
      '_2 = &(*_1);',
      'StorageDead(_3);',
    ])
      expect(await faultsOf(dump.replace(/_4 = core.*/, last)), last).toEqual(['no-terminator']);
  });

  test('the last dump, which a function and its shim both write, goes to the one whose text it has', async () => {
    for (const [owner, other, part] of [
      ['here', 'here::{shim}', 'here.005-029.PreCodegen.after'],
      ['here::{shim}', 'here', 'here.001-007.AddCallGuards.after'],
    ]) {
      const last = textOf('1.85-shim', part);
      const trace = await openTrace(dumpsOf('1.85-shim', (file, text) => [file, /here.006/.test(file) ? last : text]));
      expect([owner, other].map((name) => passesOf(trace, name).includes('runtime-optimized'))).toEqual([true, false]);
    }
  });

  test('if it has the text of neither, it is reported', async () => {
    const few = dumpsOf('1.85-shim', (file, text) =>
      /built|here.001-007.AddC|here.006/.test(file)
        ? [file, text.replace(/(?<=AddCallGuards\n[\s\S]*)return;/, 'unreachable;')]
        : undefined,
    );
    expect(codesOf(await openTrace(few))).toEqual(['shared-file']);
  });

  test("an unknown pass belongs to the shim if it fills a gap in the shim's numbers", async () => {
    const renamed = dumpsOf('1.85-shim', (file, text) => [file.replace('001-002.Derefer', '001-002.Novel'), text]);
    const trace = await openTrace(renamed);
    expect([passesOf(trace, 'here::{shim}')[2], trace.problems]).toEqual(['Novel', []]);
  });

  test("a function has its modules, also where only its files' names give them", async () => {
    const trace = await openTrace(dumpsOf('1.63', (file, text) => [file.replace('.need', '.checks-need'), text]));
    expect([namesOf(trace), trace.select('need').name]).toEqual([['checks::need'], 'checks::need']);
  });

  test('drop glue can be chosen as rustc prints it, too', async () => {
    expect((await openTrace(dumpsOf('1.97-glue'))).select('std::ptr::drop_glue<&mut Tag>').name).toBe('drop_glue<Tag>');
  });
});

describe('MIR in a place or form that is not known', () => {
  const dump = textOf('1.63', 'PreCodegen.after');

  test('a dump with no number is a body of its own', async () => {
    const directory = dumpsOf('1.63');
    writeFileSync(`${directory}/a.need.-------.novel.0.mir`, dump);
    expect(namesOf(await openTrace(directory))).toEqual(['need', 'need::{novel}']);
  });

  test('a dump with another name is reported', async () => {
    const directory = dumpsOf('1.63');
    renameSync(`${directory}/${readdirSync(directory).find((file) => file.includes('nll'))}`, `${directory}/kept.mir`);
    expect((await openTrace(directory)).problems).toMatchObject([
      { code: 'unnamed-dump', place: { file: 'kept.mir' } },
    ]);
  });

  test('a second body in a dump is reported, and so is one with an unknown signature', async () => {
    const twice = dumpsOf('1.63', (file, text) => [file, text === dump ? text + text : text]);
    expect(codesOf(await openTrace(twice))).toEqual(['stray-ir']);
    const body = dump.slice(dump.indexOf('\nfn '));
    expect(codesOf(await open(body + body.replace('fn need', 'gen need')))).toEqual(['stray-ir']);
  });

  test('a constant that --emit=mir writes on one line is listed', async () => {
    const trace = await open(`${dump}\nconst DAYS: usize = const 3_usize;\n`);
    const replay = new Replay(trace.timeline('DAYS')).seek('end');
    expect([replay.show().signature, replay.check(), trace.problems]).toEqual([
      'const DAYS: usize = const 3_usize;',
      [],
      [],
    ]);
  });
});

test("an older cargo's id for a package is turned into what -p takes", () => {
  const targets = [{ name: 'shop', kind: ['lib'] }];
  const packages = [{ id: 'shop 0.1.0 (path+file:///src/shop)', name: 'shop', manifest_path: '', targets }];
  expect(selectTargets([], { packages })[0].options).toEqual(['-p', 'file:///src/shop#shop:0.1.0', '--lib']);
});

describe('run --mir', () => {
  /** A rustc from before `-Zmir-include-spans`. */
  const oldRustc = (version: string) => `#!/bin/sh
for word do case $word in
  --version) echo 'rustc ${version} (4b91a6ea7 2022-08-08)'; exit;;
  -Zhelp) echo '    -Z dump-mir=val -- dump MIR state to file.'; exit;;
  -Zmir-include-spans*) echo 'error: unknown debugging option' >&2; exit 1;;
  -Zdump-mir-dir=*) cp '${dumpsOf('1.63')}'/* "\${word#*=}";;
esac done
`;

  test('refuses a release that is too old by name, and its dumps too', async () => {
    const project = new Project({ rustc: oldRustc('1.45.2'), 'a.rs': '' });
    expect((await runIn(project, 'run --mir -- ./rustc a.rs')).stderr).toContain('rustc 1.45.2 is too old');
    const dumps = dumpsOf('1.63', (file, text) => [file.replace(/^a/, 'rustc'), text]);
    await expect(openTrace(dumps)).rejects.toThrow('from rustc 1.49 on');
  });

  test('gives an old release only the options that it has', async () => {
    const project = new Project({ rustc: oldRustc('1.63.0'), 'a.rs': '' });
    expect(await runIn(project, 'run --mir -- ./rustc a.rs')).toMatchObject({ status: 0, stdout: 'need  42 passes\n' });
  });
});
