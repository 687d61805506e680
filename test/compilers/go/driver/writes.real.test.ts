import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { Files } from '../../../support/cli.js';
import { goUnderTest } from '../../../support/go.js';
import { IRSTEP } from '../../../support/pty.js';

const files = new Files();
afterAll(() => files.remove());
const { hasGo, releases } = goUnderTest();

const MAIN = `package main

import (
	"io"
	"os"
)

func double(n int) int { return n + n }

func sum(n int) int { return double(n) + 1 }

// note adds standard input to a file, so that the file tells how often the program ran.
func note() {
	file, _ := os.OpenFile("ran", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	file.WriteString("once ")
	io.Copy(file, os.Stdin)
}

func main() { note(); os.Exit(sum(len(os.Args)) - 3) }
`;
const TEST = 'package main\n\nimport "testing"\n\nfunc TestNote(t *testing.T) { note() }\n';

/** A project, with its own home and temporary directory, so that a file left in any of them is seen. */
class Sandbox {
  readonly root = mkdtempSync(`${files.directory}/sand box`);
  readonly cwd = `${this.root}/project`;
  readonly env: NodeJS.ProcessEnv;

  constructor(private readonly go: string) {
    const [home, temporary] = [`${this.root}/home`, `${this.root}/tmp`];
    const cache = spawnSync(go, ['env', 'GOCACHE'], { encoding: 'utf8' }).stdout.trim();
    this.env = {
      ...process.env,
      HOME: home,
      XDG_CACHE_HOME: `${home}/cache`,
      TMPDIR: temporary,
      GOCACHE: cache,
      GOBIN: `${this.root}/bin`,
      // Go's own counters of its use would go into the home directory.
      XDG_CONFIG_HOME: `${files.directory}/config`,
    };
    this.reset();
  }

  reset() {
    for (const name of readdirSync(this.root)) rmSync(`${this.root}/${name}`, { recursive: true });
    for (const name of ['project', 'home', 'tmp']) mkdirSync(`${this.root}/${name}`);
    const sources = { 'go.mod': 'module example.com/w\ngo 1.19\n', 'main.go': MAIN, 'main_test.go': TEST };
    for (const [name, text] of Object.entries(sources)) writeFileSync(`${this.cwd}/${name}`, text);
  }

  /** Every path, with a hash of what each file holds. */
  get tree() {
    return readdirSync(this.root, { recursive: true, withFileTypes: true })
      .map((entry) => {
        const path = `${entry.parentPath}/${entry.name}`;
        return entry.isFile() ? `${path} ${createHash('sha256').update(readFileSync(path)).digest('hex')}` : path;
      })
      .sort();
  }

  plain(args: string[]) {
    return spawnSync(this.go, args, { cwd: this.cwd, env: this.env, input: 'typed', encoding: 'utf8' });
  }

  run(args: string[], ...options: string[]) {
    const words = ['run', ...options, '-f', 'sum', '--', this.go, ...args];
    return spawnSync(IRSTEP, words, { cwd: this.cwd, env: this.env, input: 'typed', encoding: 'utf8' });
  }

  /** A `-toolexec` that runs `script` before each tool. It is kept outside the sandbox. */
  toolexec(script: string) {
    return `-toolexec=/bin/sh ${files.write(`${script}\nexec "$@"\n`)}`;
  }
}

const LISTED = /^sum {2}\d\d passes/;

describe.runIf(hasGo).each(releases)('Go 1.$minor', ({ go, minor }) => {
  test.each([
    'build',
    'build -o out -gcflags=-N -ldflags=-s .',
    'build main.go',
    'install',
    'run .',
    'run main.go fails',
    'test -count=1',
    'test -c',
    'vet',
    ...(minor >= 20 ? ['-C ../project build'] : []),
  ])('go %s leaves the same bytes under run as alone', (command) => {
    const sandbox = new Sandbox(go);
    const before = sandbox.tree;
    sandbox.plain(command.split(' '));
    const wanted = sandbox.tree;
    if (command !== 'vet') expect(wanted).not.toEqual(before);
    sandbox.reset();
    expect(sandbox.run(command.split(' ')).stdout).toMatch(LISTED);
    expect(sandbox.tree).toEqual(wanted);
  });

  test('a compile that fails leaves nothing', () => {
    const sandbox = new Sandbox(go);
    writeFileSync(`${sandbox.cwd}/bad.go`, 'package main\nvar _ = oops\n');
    const before = sandbox.tree;
    expect(sandbox.run(['build']).stderr).toContain('undefined: oops');
    expect(sandbox.tree).toEqual(before);
  });

  test.each([
    ['the compile for the log', '[ -n "$GOSSAFUNC" ]'],
    ["the user's link", '[ "$(basename "$1")" = link -a "$2" != -V=full ]'],
  ])('a signal during %s leaves nothing', async (_, condition) => {
    const sandbox = new Sandbox(go);
    const before = sandbox.tree;
    const reached = `${mkdtempSync(`${files.directory}/signal`)}/reached`;
    // It waits for as long as the file is there.
    const flag = sandbox.toolexec(
      `if ${condition}; then : >${reached}; while [ -e ${reached} ]; do sleep 1; done; exit 1; fi`,
    );
    const { cwd, env } = sandbox;
    const child = spawn(IRSTEP, ['run', '-f', 'sum', '--', go, 'build', flag], { cwd, env, stdio: 'ignore' });
    const ended = once(child, 'exit');
    while (!existsSync(reached) && child.exitCode === null) await setTimeout(20);
    child.kill('SIGTERM');
    expect(await ended).toEqual([null, 'SIGTERM']);
    rmSync(reached);
    expect(sandbox.tree).toEqual(before);
  });

  test('a second run compiles one package, and a later plain build prints no log', () => {
    const sandbox = new Sandbox(go);
    const compiled = files.write('');
    const flag = sandbox.toolexec(
      `[ "\${1##*/}" != compile -o "$2" = -V=full ] || echo "$TOOLEXEC_IMPORTPATH" >>${compiled}`,
    );
    expect(sandbox.run(['build', flag]).stdout).toMatch(LISTED);
    writeFileSync(compiled, '');
    expect(sandbox.run(['build', flag]).stdout).toMatch(LISTED);
    expect(readFileSync(compiled, 'utf8')).toBe('example.com/w\n');
    expect(sandbox.plain(['build'])).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test.each([
    [[], '', false],
    [['-gcflags', '-l'], '', true],
    [[], '-gcflags=-l', true],
    [['-gcflags=-l', '-gcflags=./...=-B'], '', false],
    [['-gcflags=example.com/...=-l', '-gcflags=other=-B'], '', true],
  ])("the log has the user's compiler flags: %j with GOFLAGS=%s", (flags, goflags, isCalled) => {
    const sandbox = new Sandbox(go);
    sandbox.env.GOFLAGS = goflags;
    const log = files.write('');
    sandbox.run(['build', ...flags], '--save', log);
    const text = readFileSync(log, 'utf8');
    expect([text.includes('genssa sum'), /CALL\s+main\.double/.test(text)]).toEqual([true, isCalled]);
  });

  test('a crash of the compiler is one crash, in its pass', () => {
    const sandbox = new Sandbox(go);
    // This ends the compiler's output where a kill in the pass would.
    const flag = sandbox.toolexec(
      'if [ "$(basename "$1")" = compile -a "$2" != -V=full ]; then "$@" | sed "/pass lower begin/q"; kill -KILL $$; fi',
    );
    sandbox.plain(['build']);
    rmSync(`${sandbox.cwd}/w`);
    writeFileSync(`${sandbox.cwd}/new.go`, 'package main\n');
    const before = sandbox.tree;
    const { stdout, stderr } = sandbox.run(['build', flag]);
    expect([stdout, stderr.match(/the compiler crashed.*/g)]).toEqual([
      expect.stringMatching(LISTED),
      ['the compiler crashed in lower on sum'],
    ]);
    expect(sandbox.tree).toEqual(before);
  });

  test('go install PACKAGE@VERSION is logged, and leaves the same bytes', () => {
    const sandbox = new Sandbox(go);
    const proxy = mkdtempSync(`${files.directory}/proxy`);
    const versions = `${proxy}/example.com/w/@v`;
    mkdirSync(versions, { recursive: true });
    writeFileSync(`${versions}/v1.0.0.info`, '{"Version":"v1.0.0"}');
    writeFileSync(`${versions}/v1.0.0.mod`, 'module example.com/w\n');
    writeFileSync(`${versions}/list`, 'v1.0.0\n');
    const zipper = `package main
import ("archive/zip"; "os")
func main() {
	out, _ := os.Create(os.Args[1]); archive := zip.NewWriter(out)
	file, _ := archive.Create("example.com/w@v1.0.0/main.go"); file.Write([]byte(os.Args[2])); archive.Close()
}`;
    expect(sandbox.plain(['run', files.write(zipper, 'zipper.go'), `${versions}/v1.0.0.zip`, MAIN]).status).toBe(0);
    Object.assign(sandbox.env, {
      GOPROXY: `file://${proxy}`,
      GOSUMDB: 'off',
      GOMODCACHE: `${proxy}/cache`,
      GOFLAGS: '-modcacherw',
    });
    expect(sandbox.plain(['install', 'example.com/w@v1.0.0']).status).toBe(0);
    const wanted = sandbox.tree;
    sandbox.reset();
    expect(sandbox.run(['install', 'example.com/w@v1.0.0']).stdout).toMatch(LISTED);
    expect(sandbox.tree).toEqual(wanted);
  });
});
