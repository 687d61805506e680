import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { assemblyOf, compareWithGo } from '../../support/assembly.js';
import { byBreadth } from '../../support/breadth.js';
import { Files, irstep } from '../../support/cli.js';
import { expectFaithful, goUnderTest, liveLines, runIn } from '../../support/go.js';
import { open, replayOf } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const { hasGo, releases } = goUnderTest();

const FORMS = 'test/programs/go/forms';
const STANDARD = [
  ['compress/flate', '(*decompressor).huffmanBlock'],
  ['fmt', '(*pp).doPrintf'],
  ['time', 'Time.AppendFormat'],
  ['runtime', 'selectgo'],
];
const TARGETS = ['amd64', 'arm64', '386', 'riscv64', 'wasm', 'arm', 's390x', 'ppc64le', 'mips'];

async function logOf(directory: string, name: string, command: string[]) {
  const log = `${mkdtempSync(`${files.directory}/log`)}/saved.log`;
  expect(await runIn(directory, name, command, '--save', log)).toMatchObject({ status: 0, stderr: '' });
  return readFileSync(log, 'utf8');
}

/** Where irstep gives a value a file, it is the one that the assembly lists it under. Returns those files. */
async function expectFilesOfAssembly(log: string) {
  const { blocks } = (await replayOf(log)).show();
  const locations = new Map(
    blocks.flatMap((block) => block.instructions.map(({ name, location }) => [name, location])),
  );
  const found = new Set<string>();
  let path = '';
  const assembly = log.slice(log.indexOf('\ngenssa '));
  for (const [, file, name, line] of assembly.matchAll(/^# (.*)|^ (v\d+)\s+\d+ \(\+?(\d+)\)/gm)) {
    path = file ?? path;
    const location = locations.get(name);
    if (!location?.file || location.line !== Number(line)) continue;
    expect([name, line, location.file]).toEqual([name, line, basename(path)]);
    found.add(location.file);
  }
  return [...found].sort();
}

async function expectTied(log: string) {
  const { lines, tied, wrong } = compareWithGo(await open(log), log);
  expect(wrong).toEqual([]);
  expect(tied).toBeGreaterThan(lines / 2);
}

describe.runIf(hasGo).each(releases)('Go 1.$minor', ({ go, minor }) => {
  test.each(byBreadth(STANDARD.slice(0, 1), STANDARD))('%s: %s is read faithfully', async (path, name) => {
    const log = await logOf(FORMS, name, [go, 'build', path]);
    await expectFaithful(log);
    await expectTied(log);
    expect(await expectFilesOfAssembly(log)).not.toEqual([]);
  });

  describe.each(byBreadth(TARGETS.slice(0, 3), TARGETS))('for %s', (target) => {
    const build = [`GOOS=${target === 'wasm' ? 'js' : 'linux'}`, `GOARCH=${target}`, go, 'build'];

    test.each(['Jump', 'Record.Guarded', 'Record.Guarded.func1', 'Largest'])('%s is read faithfully', async (name) => {
      const log = await logOf(FORMS, name, build);
      await expectFaithful(log);
      await expectTied(log);
      expect(await expectFilesOfAssembly(log)).toContain('forms.go');
    });
  });

  test('a jump table has its edges, and inlined code its own file', async () => {
    const log = await logOf(FORMS, 'Jump', ['GOARCH=amd64', go, 'build']);
    expect(log).toMatch(/^ {4}JumpTable v\d+ ->(?: b\d+){10}$/m);
    expect(await expectFilesOfAssembly(log)).toEqual(['forms.go', 'scaled.go']);
  });

  test.runIf(minor >= 23).each(['Capped', 'Capped-range1', 'Rotate'])('%s is read faithfully', async (name) =>
    expectFaithful(await logOf('test/programs/go/loops', name, [go, 'build'])),
  );

  test.each(['Jump', '(*Record).Guarded'])('the dump files of %s read as its log does', async (name) => {
    const [project, dumps] = ['project', 'dumps'].map((each) => mkdtempSync(`${files.directory}/${each}`));
    cpSync(FORMS, project, { recursive: true });
    // This keeps the build from being up to date.
    writeFileSync(`${project}/new.go`, `package forms // ${dumps}\n`);
    const env = { ...process.env, GOSSADIR: dumps };
    expect(spawnSync(go, ['build', `-gcflags=-d=ssa/all/dump=${name}`], { cwd: project, env }).status).toBe(0);
    const traces = [await openTrace(dumps), await open(await logOf(project, name, [go, 'build']))];
    expect(liveLines(traces[0])).toEqual(liveLines(traces[1]));
    const [ofFiles, ofLog] = traces.map((trace) => assemblyOf(trace)?.map(({ text, name }) => [text, name]));
    expect(ofFiles).toEqual(ofLog ?? 'some assembly');
    expect(await irstep(['check', dumps])).toMatchObject({ status: 0, stderr: '' });
  });
});
