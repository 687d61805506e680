import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join, normalize } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Replay } from '../../source/index.js';
import { blocksOf } from '../../source/ir/state.js';
import { Files } from '../support/cli.js';
import * as compilers from '../support/compilers.js';
import { clangCompile, mllvm, RUST_COMPILE } from '../support/compilers.js';
import { compareLocations, spelled } from '../support/location-oracle.js';
import { canAsk, Recording, zlibExamples } from '../support/recording.js';
import { open, replayOf } from '../support/traces.js';

const recording = new Recording(import.meta.url);
const logOf = recording.of(compilers.logOf);
const numberedLog = recording.of(compilers.numberedLog);
const outputOf = recording.of(compilers.outputOf);
const runTool = recording.of(compilers.runTool);

const files = new Files();
afterAll(() => files.remove());

const instructionsOf = (replay: Replay) => replay.show().blocks.flatMap(({ instructions }) => instructions);
/** With `IRSTEP_ZLIB="gun gzlog"`, those examples are compared. */
const EXAMPLES = (process.env.IRSTEP_ZLIB ?? 'zpipe').split(' ');
const SMALL = 'test/programs/calls.c';

async function expectAgreement(log: string, ...kinds: ('ir' | 'machine' | 'inlined' | 'carried')[]) {
  const { mismatches, ...counts } = await compareLocations(log);
  if (process.env.IRSTEP_ZLIB) console.log(JSON.stringify(counts));
  expect(mismatches.slice(0, 5)).toEqual([]);
  for (const kind of kinds) expect(counts[kind], kind).toBeGreaterThan(0);
  if (!kinds.includes('carried')) expect(counts.carried + counts.unknown).toBe(0);
}

describe.runIf(canAsk('clang-22'))('clang 22', () => {
  const comments = mllvm('-print-inst-debug-locs');

  test.each(['test/programs/series.c', ...zlibExamples(...EXAMPLES)])('%s', async (file) => {
    const compile = clangCompile('clang-22', file, '-gline-tables-only', '-w', ...comments);
    await expectAgreement(await numberedLog(compile), 'ir', 'machine');
  });

  test('C++ with exceptions and full debug information', async () => {
    const compile = clangCompile('clang-22', 'test/programs/guarded.cpp', '-g', ...comments);
    await expectAgreement(await numberedLog(compile), 'ir', 'machine', 'inlined');
  });

  test.runIf(canAsk('llc-22'))('a .mir file has the locations of the dump at that point', async () => {
    const module = outputOf('clang-22', ['-O2', '-g', '-S', '-emit-llvm', '-o', '-', SMALL]);
    const { stdout, stderr } = runTool('llc-22', ['-stop-after=greedy', '-print-after=greedy', '-o', '-'], module);
    const [written, printed] = await Promise.all(
      [stdout, stderr].map(async (text) => {
        const trace = await open(text);
        const replays = trace.functions.map((source) => new Replay(trace.timeline(source)).seek('end'));
        return replays.flatMap(instructionsOf).map(({ location }) => location && spelled(location));
      }),
    );
    expect(written).toEqual(printed);
    expect(written.join()).toContain('@[');
  });
});

describe.runIf(canAsk('clang-19'))('clang 19', () => {
  test('with the module in every dump', async () => {
    const compile = clangCompile('clang-19', SMALL, '-g', ...mllvm('-print-module-scope'));
    await expectAgreement(await numberedLog(compile), 'ir', 'machine', 'inlined');
  });

  test('with the module in some', async () => {
    await expectAgreement(await numberedLog(clangCompile('clang-19', SMALL, '-g')), 'ir', 'machine', 'carried');
  });
});

test.runIf(canAsk('rustc'))('Rust', async () => {
  const args = [...RUST_COMPILE.args.slice(0, -1), '-Cdebuginfo=1'];
  const passes = '-Cllvm-args=-print-module-scope -print-after=inline,globaldce,finalize-isel,greedy';
  await expectAgreement(await logOf('rustc', [...args, passes]), 'ir', 'machine', 'inlined');
});

/** The log of `f` in a package of these files. */
const goLog = recording.of(function goLog(sources: Record<string, string>) {
  for (const [name, text] of Object.entries(sources)) files.write(text, name);
  files.write('module example\n', 'go.mod');
  const { status, stderr } = spawnSync('go', ['build', '-trimpath', '-o', '/dev/null', '.'], {
    cwd: files.directory,
    env: { ...process.env, GOSSAFUNC: 'f+' },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  expect(status, stderr.slice(-500)).toBe(0);
  return stderr.replaceAll(files.directory, '.');
});

describe('Go', () => {
  test('every value of the sample has its line, at every dump', async () => {
    const log = readFileSync('samples/sum.go.log', 'utf8');
    const replay = await replayOf(log);
    const dumps = log.split(/^ {2}pass .* end.*$/m).slice(1);
    expect(replay.timeline.passes).toHaveLength(dumps.length);
    for (const [at, { to }] of replay.timeline.passes.entries()) {
      const wanted = [...dumps[at].matchAll(/^ {4}\([-+]?(\d+)\) (v\d+)/gm)].map(
        ([, line, name]) => `${name} sum.go:${line}`,
      );
      const got = instructionsOf(replay.seek(to)).flatMap(({ name, location }) =>
        location ? `${name} ${spelled(location)}` : [],
      );
      expect(got).toEqual(wanted);
    }
  });

  test.runIf(canAsk('go'))('inlined code has the file that the assembly gives it, or none', async () => {
    const main = `package main

import "math/bits"

func f(x, y int) int {
	s := square(x) + int(bits.Reverse8(uint8(y)))
	s *= 7 + x
	return s + far(y)
}

func main() { println(f(1, 2)) }
`;
    // Its first function is on a line that main.go has code on too.
    const other = `package main${'\n'.repeat(6)}func square(x int) int { return x * x }${'\n'.repeat(13)}func far(x int) int { return x ^ 77 }\n`;
    const log = goLog({ 'main.go': main, 'other.go': other });
    const replay = await replayOf(log);
    const ids = new Map(instructionsOf(replay).map(({ name, id }) => [name, id]));
    const locations = new Map(
      blocksOf(replay.state).flatMap(({ instructions }) => instructions.map(({ id, body }) => [id, body.location])),
    );
    let path = '';
    for (const [, file, name, line] of log
      .slice(log.indexOf('genssa'))
      .matchAll(/^# (.*)|^ (v\d+)\s+\d+ \(\+?(\d+)\)/gm)) {
      path = file ?? path;
      const location = locations.get(ids.get(name) ?? 0);
      if (location?.line !== Number(line)) continue;
      expect(location.file).toBe(line === '7' ? '' : basename(path));
      if (location.file) expect(join(location.directory, location.file)).toBe(normalize(path));
    }
    const places = instructionsOf(replay).map(({ location }) => location && spelled(location));
    expect(places).toEqual(expect.arrayContaining([':7', 'main.go:8', 'other.go:20 @[ main.go:8:16 ]']));
    expect(places.join()).toMatch(/bits\.go:\d+ @\[ main\.go:6:\d+ \]/);
  });

  test('later releases list the outermost position first', async () => {
    const trees = '.   MUL int tc(1) # a b.go:8:10 o.go:70:11\n.   MUL int tc(1) # a b.go:8:20 o.go:70:11\n';
    const dump =
      'f func()\n  b1:\n    (+8) v1 = InlMark <void> [0]\n    (70) v2 = Mul64 <int> v1 v1\n    (71) v3 = Copy <int> v2\n    Ret v3\nname x[int]: [v1]\n';
    const replay = await replayOf(`generating SSA for f\n${trees}compiling f\n${dump}genssa f\n`);
    expect(instructionsOf(replay).map(({ location }) => location && spelled(location))).toEqual([
      'a b.go:8',
      'o.go:70 @[ a b.go:8 ]',
      ':71',
      null,
    ]);
  });
});
