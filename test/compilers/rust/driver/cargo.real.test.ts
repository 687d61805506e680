import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Command } from '../../../../source/drive/command.js';
import { runIn } from '../../../support/fake-compiler.js';
import { IRSTEP } from '../../../support/pty.js';
import { has, logOf, Project, run } from '../../../support/tools.js';

const manifest = (name: string, rest = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${rest}`;

const PACKAGE = {
  'Cargo.toml': manifest('app', '[dependencies]\ndep = { path = "dep" }\n[workspace]\n'),
  'build.rs': `fn main() {
    std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.rs", "const N: u32 = 77;").unwrap();
    println!("cargo:rustc-env=ODD-NAME=x\\ncargo:rerun-if-changed=build.rs");
  }`,
  'src/lib.rs': `include!(concat!(env!("OUT_DIR"), "/made.rs"));
    #[inline(never)] pub fn scale(x: u32) -> u32 { dep::twice(x) ^ N ^ env!("ODD-NAME").len() as u32 }`,
  'src/main.rs': 'fn main() { std::hint::black_box(app::scale(1)); }',
  'src/bin/other.rs': 'fn main() {}',
  'dep/Cargo.toml': manifest('dep'),
  'dep/src/lib.rs': '#[inline(never)] pub fn twice(x: u32) -> u32 { x.wrapping_mul(2) }',
};

describe.runIf(has('cargo'))('cargo', () => {
  test('a library and programs, with a build script and a dependency, new and up to date', async () => {
    const project = new Project(PACKAGE);
    const words = 'cargo build --release';
    for (const isFresh of [false, true]) {
      const { real, jobs, jobsFollow } = await project.resolve(words);
      expect([real, jobsFollow]).toEqual([project.command(words), true]);
      const { status, stderr } = run(real as Command);
      expect([status, stderr.includes('Compiling'), stderr.includes('warning')]).toEqual([0, !isFresh, false]);
      const before = project.state();
      const logs = jobs.map((job) => logOf(job));
      expect(jobs.map(({ label }) => label)).toEqual(['app', 'app', 'other']);
      expect(logs).toEqual(
        [/xor i32 .*, 76/, /call .*scale/, /define .*other4main/].map((dump) => expect.stringMatching(dump)),
      );
      // The hash in a symbol is that of the real build.
      const [, symbol] = /define .*@(\w*5scale\w*)/.exec(logs[0]) ?? [];
      expect(readFileSync(project.path('target/release/app'), 'latin1')).toContain(symbol);
      expect(project.listing(jobs[0])).toContain(symbol);
      expect(await jobs[0].help()).toContain('-print-changed');
      expect(project.state()).toEqual(before);
    }
  }, 120_000);

  test('the options select the targets', async () => {
    const project = new Project(PACKAGE);
    for (const [args, labels] of [
      ['build -pdep', ['dep']],
      ['--offline b --lib', ['app']],
      ['build --bin oth*', ['other']],
      ['build --workspace --exclude app', ['dep']],
      ['build --manifest-path dep/Cargo.toml', ['dep']],
      ['build -p missing', []],
      ['build --manifest-path missing/Cargo.toml', []],
    ] as const)
      expect(
        (await project.resolve(`cargo ${args}`)).jobs.map(({ label }) => label),
        args,
      ).toEqual(labels);
    await expect(project.resolve('cargo run')).rejects.toThrow('but not cargo run');
  }, 120_000);

  test("cargo rustc keeps its arguments, and the user's wrapper compiles the dependencies", async () => {
    const project = new Project({ ...PACKAGE, wrap: '#!/bin/sh\necho "$3" >> "$0.log"; exec "$@"' });
    const env = `env RUSTC_WRAPPER=${project.path('wrap')}`;
    const { jobs } = await project.resolve(`${env} cargo rustc --lib -- -Copt-level=1 -Cllvm-args=-inline-threshold=9`);
    expect(jobs[0].given).toEqual(['-inline-threshold=9']);
    expect(logOf(jobs[0])).toContain('InstCombinePass');
    expect(readFileSync(project.path('wrap.log'), 'utf8')).toMatch(/^dep$/m);
  }, 120_000);

  test('ThinLTO logs one module at a time', async () => {
    const project = new Project({
      ...PACKAGE,
      'src/main.rs':
        '#![no_std]\n#![no_main]\n#[panic_handler] fn stop(_: &core::panic::PanicInfo) -> ! { loop {} }\n#[no_mangle] fn main(x: u32) -> u32 { app::scale(x) }',
      'src/lib.rs': `#![no_std]\n${PACKAGE['src/lib.rs']}`,
      'dep/src/lib.rs': `#![no_std]\n${PACKAGE['dep/src/lib.rs']}`,
    });
    const profile = 'env CARGO_PROFILE_RELEASE_LTO=thin CARGO_PROFILE_RELEASE_PANIC=abort';
    const [job] = (await project.resolve(`${profile} cargo build --release --bin app`)).jobs;
    const log = run(job.command(['-print-after=instcombine'])).stderr;
    expect(log).toMatch(/define .*dep5twice/);
    // Threads that print at once put one's heading in the middle of another's line.
    expect(log.match(/^.+; \*\*\* IR Dump.*/m)).toBeNull();
  }, 120_000);

  test('a crate that does not compile has a job, which says why', async () => {
    const project = new Project({ 'Cargo.toml': manifest('x'), 'src/lib.rs': 'fn f( {' });
    const { jobs, jobsFollow } = await project.resolve('cargo build');
    expect([run(jobs[0].command([])).stderr, jobsFollow]).toEqual([expect.stringMatching(/^error: /), false]);
  });
});

test.runIf(has('cargo'))('a library of small functions is told why it has no code', async () => {
  const project = new Project({
    'Cargo.toml': '[package]\nname = "small"\nversion = "0.1.0"\n',
    'src/lib.rs': 'pub fn twice<T: Copy>(x: T) -> (T, T) { (x, x) }\npub fn add(a: u32) -> u32 { a ^ 1 }\n',
  });
  const { status, stderr } = await runIn(project, 'run -- cargo build --release');
  expect([status, stderr]).toEqual([2, expect.stringContaining('mark one #[inline(never)]')]);
  project.write('src/lib.rs', '#[inline(never)]\npub fn add(a: u32) -> u32 { a ^ 1 }\n');
  expect((await runIn(project, 'run -- cargo build --release')).stdout).toContain('add');
});

test('a noexec temporary directory is reported', async (context) => {
  const project = new Project({ 'Cargo.toml': '[package]\nname = "x"\nversion = "0.1.0"\n', 'src/lib.rs': '' });
  const mount = `mount -t tmpfs -o noexec none "$TMPDIR" && exec "$@"`;
  const inMount = (...words: string[]) =>
    run({
      ...project.command(['unshare', '-rm', 'sh', '-c', mount, 'sh', ...words]),
      env: { TMPDIR: project.scratch },
    });
  if (!has('cargo') || inMount('true').status !== 0) context.skip('this machine lets no test mount a file system');
  const { stderr } = inMount(process.execPath, IRSTEP, 'run', '--', 'cargo', 'build');
  expect(stderr).toBe(
    `irstep: cargo has to run a script in ${project.scratch}, which is mounted noexec; set TMPDIR to another directory\n`,
  );
});
