/** Every installed release of Go, on the project's programs and on popular modules. */

import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { OLDEST_GO } from '../../source/compilers/go/driver/driver.js';
import { openTrace } from '../../source/index.js';
import { Files, irstep } from '../support/cli.js';
import { expectFaithful, goReleases, liveLines, runIn } from '../support/go.js';
import { open } from '../support/traces.js';
import { releasesOf } from './releases.js';

/** Each with two of its largest functions. They need no other module, and no newer Go than the oldest. */
const MODULES = [
  ['gopkg.in/yaml.v2@v2.4.0', 'yaml_parser_scan_block_scalar', '(*decoder).scalar'],
  ['github.com/google/btree@v1.0.1', '(*node).iterate', '(*node).growChildAndRemove'],
  ['github.com/golang/snappy@v0.0.4', '(*Reader).Read', '(*Writer).write'],
];

const files = new Files();
afterAll(() => files.remove());
const newDirectory = () => mkdtempSync(`${files.directory}/`);

const releases = goReleases(releasesOf('go'), 0).sort((a, b) => a.minor - b.minor);
console.log(`Go: ${releases.map(({ minor }) => `1.${minor}`).join(', ') || 'none is installed'}`);

/** The user's settings may be too new for an old release. */
const SETTINGS = { GOENV: 'off', GOFLAGS: '', CGO_ENABLED: '0' };
const VARIABLES = Object.entries(SETTINGS).map(([name, value]) => `${name}=${value}`);

/** A copy of a module's code, with none of the requirements of its tests. The `go` on the PATH fetches it. */
function fetched(module: string) {
  const { Dir } = JSON.parse(String(execFileSync('go', ['mod', 'download', '-json', module], { cwd: newDirectory() })));
  const directory = newDirectory();
  for (const name of readdirSync(Dir).filter((each) => /\.(?:go|s)$/.test(each))) {
    cpSync(`${Dir}/${name}`, `${directory}/${name}`);
    chmodSync(`${directory}/${name}`, 0o644);
  }
  writeFileSync(`${directory}/go.mod`, `module ${module.split('@')[0]}\n\ngo 1.12\n`);
  return directory;
}

function copyOfSum() {
  const directory = newDirectory();
  cpSync('samples/src/sum.go', `${directory}/sum.go`);
  return directory;
}

async function judgeRun(directory: string, name: string, command: string[]) {
  const path = `${newDirectory()}/saved.log`;
  expect(await runIn(directory, name, [...VARIABLES, ...command], '--save', path)).toMatchObject({
    status: 0,
    stderr: '',
  });
  const log = readFileSync(path, 'utf8');
  await expectFaithful(log);
  const trace = await open(log);
  expect(trace.functions.map((each) => each.name)).toEqual([/^compiling (.*)/m.exec(log)?.[1]]);
  expect(trace.select(name)).toBe(trace.functions[0]);
}

describe.each(releases)('Go 1.$minor', ({ go, minor }) => {
  if (minor < OLDEST_GO) {
    test('is refused by name', async () => {
      const { status, stderr } = await runIn(copyOfSum(), 'sum', [...VARIABLES, go, 'build', 'sum.go']);
      expect([status, stderr]).toEqual([2, expect.stringMatching(`Go 1\\.${minor}\\S* is too old`)]);
    });
    return;
  }

  test('a log and a directory of dumps, made by hand', async () => {
    const [cwd, dumps] = [copyOfSum(), copyOfSum()];
    const compile = ['tool', 'compile', '-p', 'main', '-o', '/dev/null'];
    const env = { ...process.env, ...SETTINGS };
    // Some lines go to standard error, so both streams are one.
    const log = String(
      execFileSync('sh', ['-c', 'GOSSAFUNC=sum+ "$@" 2>&1', 'sh', go, ...compile, 'sum.go'], { cwd, env }),
    );
    await expectFaithful(log);
    expect(spawnSync(go, [...compile, '-d=ssa/all/dump=sum', 'sum.go'], { cwd: dumps, env }).status).toBe(0);
    expect(liveLines(await openTrace(dumps))).toEqual(liveLines(await open(log)));
    expect(await irstep(['check', dumps])).toMatchObject({ status: 0, stderr: '' });
  });

  // The package has a generic.
  if (minor >= 18)
    test.each([
      ['Jump', 'amd64'],
      ['Record.Guarded', 'arm64'],
      ['Record.Guarded.func1', 'riscv64'],
      ['Largest', '386'],
    ])('run on %s, for %s', async (name, target) => {
      const directory = newDirectory();
      cpSync('test/programs/go/forms', directory, { recursive: true });
      await judgeRun(directory, name, [`GOARCH=${target}`, go, 'build']);
    });

  const [module, ...names] = MODULES[releases.findIndex((each) => each.go === go) % MODULES.length];
  test(`run on ${module}`, async () => {
    const directory = fetched(module);
    for (const name of names) await judgeRun(directory, name, [go, 'build']);
  });
});
