/** Every installed release of rustc, on the project's programs and on popular crates. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { OLDEST_RUSTC } from '../../source/compilers/rust/files.js';
import { describeProblem, openTrace } from '../../source/index.js';
import { Files, irstep } from '../support/cli.js';
import { compareWithLog } from '../support/fidelity.js';
import { dumpInto, judgeDumps } from '../support/rust-mir.js';
import { Project } from '../support/tools.js';
import { releasesOf } from './releases.js';

const LEDGER = resolve('test/programs/rust/ledger.rs');
/** What its source defines, and the code that any release has to make for it. */
const BODIES = `Entry::clone Entry::eq Entry::fmt Entry::spend Ledger::drop abandon apply audit audit::{shim} auditor
  balance close close::{closure#0} fee limits limits::promoted[0] rate rate::{closure#0} refunder settle
  settle::{closure#0} twice DAYS FLOOR RATES Entry::Refund`.split(/\s+/);

/**
 * Each with some of its functions, of which the first reaches LLVM. They need no other crate, and no new rustc. The
 * first two have tens of thousands of dumps, so only the two newest releases get them, and the others the last.
 */
const CRATES = [
  { name: 'semver', version: '1.0.23', functions: ['eval::matches_req', 'Version::cmp_precedence'] },
  { name: 'httparse', version: '1.8.0', functions: ['parse_chunk_size', 'Request::parse'] },
  { name: 'adler', version: '1.0.2', functions: ['Adler32::write_slice', 'adler32_slice'] },
];

const files = new Files();
/** Tens of thousands of files take a while to remove. */
const TO_REMOVE = 300_000;
afterAll(() => files.remove(), TO_REMOVE);

/** It lasts for one test: a crate's dumps take hundreds of megabytes. */
function newDirectory() {
  const directory = mkdtempSync(`${files.directory}/`);
  onTestFinished(() => rmSync(directory, { recursive: true }), TO_REMOVE);
  return directory;
}

const printed = (program: string, ...args: string[]) => spawnSync(program, args, { encoding: 'utf8' }).stdout ?? '';

function installed() {
  const toolchains = printed('rustup', 'toolchain', 'list').match(/^\S+/gm) ?? [];
  const programs = [
    ...releasesOf('rustc'),
    ...toolchains.map((each) => printed('rustup', 'which', '--toolchain', each, 'rustc').trim()),
    `${printed('rustc', '--print=sysroot').trim()}/bin/rustc`,
  ];
  const all = programs
    .filter(Boolean)
    .map((rustc) => ({ rustc, minor: Number(/^rustc 1\.(\d+)/.exec(printed(rustc, '-V'))?.[1]) }));
  const byMinor = new Map(all.filter(({ minor }) => minor > 0).map((each) => [each.minor, each]));
  return [...byMinor.values()].sort((a, b) => a.minor - b.minor);
}

const releases = installed();
console.log(`rustc: ${releases.map(({ minor }) => `1.${minor}`).join(', ') || 'none is installed'}`);

/** A package that needs a crate. The `cargo` on the PATH fetches that, as an old one may not reach the registry. */
function userOf({ name, version }: (typeof CRATES)[number]) {
  const cwd = newDirectory();
  const manifest = `[package]\nname = "user"\nversion = "0.1.0"\n[lib]\npath = "lib.rs"\n[dependencies]\n${name} = "=${version}"\n`;
  writeFileSync(`${cwd}/Cargo.toml`, manifest);
  writeFileSync(`${cwd}/lib.rs`, '');
  const settings = execFileSync('cargo', ['vendor'], { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  mkdirSync(`${cwd}/.cargo`);
  writeFileSync(`${cwd}/.cargo/config.toml`, settings);
  // Its form may be too new.
  rmSync(`${cwd}/Cargo.lock`);
  return cwd;
}

/** Runs a compile, and gives the path of what it saved. Of an LLVM before 21, irstep may say that loop passes are partial. */
async function saved(options: string[], command: string[]) {
  const path = `${newDirectory()}/saved`;
  const { status, stderr } = await irstep(['run', '--save', path, ...options, '--', ...command]);
  const said = stderr
    .split('\n')
    .filter((line) => /^irstep/.test(line) && !/RUSTC_BOOTSTRAP|loop passes are partial/.test(line));
  expect([status, said], stderr).toEqual([0, []]);
  return path;
}

/** Holds a log of LLVM's to its own text. Gives the names of its functions. */
async function judgeLog(path: string) {
  const { compared, mismatches, faults, problems } = await compareWithLog(readFileSync(path, 'utf8'));
  expect([...mismatches, ...faults, ...problems.map(describeProblem)].slice(0, 5)).toEqual([]);
  expect(compared).toBeGreaterThan(50);
  const trace = await openTrace(path);
  onTestFinished(() => trace.close());
  return trace.functions.map(({ name }) => name);
}

async function judgeMir(directory: string, wanted: string[]) {
  const { faults, names } = await judgeDumps(directory);
  expect(faults.slice(0, 5)).toEqual([]);
  expect(wanted.filter((each) => !names.some((name) => name === each || name.endsWith(`::${each}`)))).toEqual([]);
  return names;
}

describe.each(releases)('rustc 1.$minor', ({ rustc, minor }) => {
  const compile = (source: string, ...flags: string[]) => [
    rustc,
    '--edition=2018',
    `--out-dir=${newDirectory()}`,
    source,
    ...flags,
  ];

  const cargoIn = (cwd: string, ...args: string[]) => [
    'env',
    '-C',
    cwd,
    `RUSTC=${rustc}`,
    `${dirname(rustc)}/cargo`,
    ...args,
  ];

  test("run logs LLVM's passes over every function that is emitted", async () => {
    const [source, module, cwd] = [resolve('test/programs/tally.rs'), `${newDirectory()}/module.ll`, newDirectory()];
    const flags = ['-O', '--crate-type=lib', '-Ccodegen-units=1', `--emit=obj,llvm-ir=${module}`];
    const names = await judgeLog(await saved([], ['env', '-C', cwd, ...compile(source, ...flags)]));
    expect(readdirSync(cwd)).toEqual([]);
    const emitted = [...readFileSync(module, 'utf8').matchAll(/^define [^@]*@"?([^"(]+)/gm)].map(([, name]) => name);
    expect(emitted).not.toEqual([]);
    expect(names).toEqual(expect.arrayContaining(emitted));
  });

  if (minor < OLDEST_RUSTC) {
    test('run --mir refuses it by name', async () => {
      const { status, stderr } = await irstep(['run', '--mir', '--', ...compile(LEDGER)]);
      expect([status, stderr]).toEqual([2, expect.stringMatching(`rustc 1\\.${minor}\\S* is too old`)]);
    });
    return;
  }

  test('MIR that is dumped by hand, optimized', async () => {
    const flags = ['--edition=2018', '-O', '-Zdump-mir=all', '-Zdump-mir-graphviz', '--emit=link'];
    const directory = dumpInto(newDirectory(), LEDGER, flags, rustc);
    expect(await judgeMir(directory, BODIES)).toContainEqual(expect.stringMatching(/^drop_\w+<Ledger<Entry>>$/));
    expect(await irstep(['check', `${directory}/ledger.mir`])).toMatchObject({ status: 0, stderr: '' });
  });

  test('run --mir, with debug information, has the lines of the source', async () => {
    const directory = await saved(['--mir'], compile(LEDGER, '-g'));
    await judgeMir(directory, BODIES);
    const line = readFileSync(LEDGER, 'utf8').split('\n').indexOf('        index += 1;') + 1;
    expect((await irstep(['history', directory, `ledger.rs:${line}`, '-f', 'balance'])).stdout).toMatch(
      /Add\w*\(.*\{index\}/,
    );
  });

  test('cargo in a member of a workspace logs that member', async () => {
    const manifest = (name: string) => `[package]\nname = "${name}"\nversion = "0.1.0"\n[lib]\npath = "lib.rs"\n`;
    const project = new Project({ 'Cargo.toml': '[workspace]\nmembers = ["till", "other"]\n' });
    for (const name of ['till', 'other']) {
      project.write(`${name}/Cargo.toml`, manifest(name));
      project.write(`${name}/lib.rs`, `#[inline(never)] pub fn in_${name}(n: u32) -> u32 { n / 3 }`);
    }
    const build = cargoIn(project.path('till'), 'build', '--offline', '--release');
    expect(await judgeMir(await saved(['--mir'], build), [])).toEqual(['in_till']);
    expect(await judgeLog(await saved([], build))).toEqual([expect.stringContaining('in_till')]);
  });

  const crate = CRATES[Math.min(releases.filter((each) => each.minor > minor).length, CRATES.length - 1)];
  test(`cargo on ${crate.name} ${crate.version}, with and without --mir`, async () => {
    const build = cargoIn(userOf(crate), 'build', '--offline', '--release', '-p', crate.name);
    await judgeMir(await saved(['--mir'], build), crate.functions);
    const word = crate.functions[0].split('::').at(-1) as string;
    expect(await judgeLog(await saved(['--only', word], build))).toContainEqual(expect.stringContaining(word));
  });
});
