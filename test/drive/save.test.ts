import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { dumpsIn } from '../../source/compilers/gcc/driver/job.js';
import { LogFile } from '../../source/drive/log-file.js';
import { isPassLog } from '../../source/drive/log-lines.js';
import { SavedDirectory } from '../../source/drive/save.js';
import { fakeClang, runIn, SAMPLE_LOG, start, treeOf, until } from '../support/fake-compiler.js';
import { Project } from '../support/tools.js';

const LOG = readFileSync(SAMPLE_LOG, 'latin1');
const EARLIER = readFileSync('samples/gcd.machine.log', 'latin1');
const FUNCTION = 'define void @f() {\n  ret void\n}\n';
const BANNER = '; *** IR Dump After SROAPass on f ***\n';
const projectWith = (files: Record<string, string> = {}, rest = '') =>
  new Project({ clang: fakeClang(rest), 'x.c': 'int x;', ...files });

describe('--save FILE', () => {
  test.each([
    ['y.hpp', 'int y;\n', 'x.c', 'is not a log'],
    ['compile_commands.json', '[]', 'x.c', 'is not a log'],
    ['notes', `It goes wrong here:\n${LOG}`, 'x.c', 'is not a log'],
    ['bug.md', `error: miscompile in score\nnote: it began on Monday\nSee below.\n${LOG}`, 'x.c', 'is not a log'],
    ['cut.ll', BANNER + FUNCTION, 'x.c', 'is not a log'],
    ['empty.c', '', 'x.c @rsp', 'a file of the compile'],
    ['rsp', 'empty.c', 'x.c @rsp', 'a file of the compile'],
    ['out.txt', '', 'x.c -olink/out.txt', 'a file of the compile'],
    ['report.txt', LOG, 'x.c -ftime-trace=./report.txt', 'a file of the compile'],
  ])('leaves %s alone', async (name, text, args, message) => {
    const project = projectWith({ rsp: 'empty.c', [name]: text });
    symlinkSync('.', project.path('link'));
    const { status, stderr } = await runIn(project, `run --save ${name} -- ./clang ${args}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(readFileSync(project.path(name), 'latin1')).toBe(text);
  });

  test('recognizes an input under another name', async () => {
    const project = projectWith({ 'x.c': '' });
    linkSync(project.path('x.c'), project.path('hard'));
    expect((await runIn(project, 'run --save hard -- ./clang x.c')).stderr).toContain('a file of the compile');
  });

  test('leaves a file that the compile turns out to write', async () => {
    const project = projectWith({}, 'echo object >x.o');
    const before = treeOf(project.directory);
    expect((await runIn(project, 'run --save x.o -- ./clang x.c')).status).toBe(2);
    expect(treeOf(project.directory)).toEqual({ ...before, 'x.o': 'object\n' });
  });

  test.each([
    ['an earlier log', { kept: EARLIER }],
    ['an empty file', { kept: '' }],
    ['nothing', {}],
  ])('replaces %s, but only with a log that has a function', async (_, files) => {
    const project = projectWith(files);
    const before = treeOf(project.directory);
    expect((await runIn(project, 'run --save kept -- ./clang typo.c')).status).toBe(2);
    expect(treeOf(project.directory)).toEqual(before);
    expect((await runIn(project, 'run --save kept -- ./clang x.c -passes=sroa,kept')).status).toBe(0);
    expect(treeOf(project.directory)).toEqual({ ...before, kept: LOG });
  });

  test('compresses for a name in .gz, and replaces such a log', async () => {
    const project = projectWith({ big: LOG.repeat(40) }, 'cat big >&2');
    for (let round = 0; round < 2; round++)
      expect((await runIn(project, 'run --save x.gz -- ./clang x.c')).status).toBe(0);
    const saved = readFileSync(project.path('x.gz'));
    expect(gunzipSync(saved).toString('latin1') === LOG.repeat(41)).toBe(true);
    expect(saved.length).toBeLessThan((LOG.length * 41) / 5);
    expect((await runIn(project, 'list x.gz')).stdout).toMatch(/^score#41 /m);
  });

  test('writes through a link, and keeps the permissions', async () => {
    const project = projectWith({ 'logs/old': EARLIER });
    chmodSync(project.path('logs/old'), 0o640);
    for (const name of ['old', 'new']) {
      symlinkSync(`logs/${name}`, project.path(name));
      await runIn(project, `run --save ${name} -- ./clang x.c`);
      expect(lstatSync(project.path(name)).isSymbolicLink()).toBe(true);
    }
    expect(treeOf(project.path('logs'))).toEqual({ old: LOG, new: LOG });
    expect(statSync(project.path('old')).mode & 0o777).toBe(0o640);
  });

  test('writes to a device and to a pipe', async () => {
    const project = projectWith();
    expect((await runIn(project, 'run --save /dev/null -- ./clang x.c -o /dev/null')).status).toBe(0);
    expect(statSync('/dev/null').isCharacterDevice()).toBe(true);
    execFileSync('mkfifo', [project.path('pipe')]);
    const running = runIn(project, 'run --save pipe -- ./clang x.c');
    expect([await readFile(project.path('pipe'), 'latin1'), (await running).status]).toEqual([LOG, 0]);
  });

  test.each([
    ['missing/log', 'no such file or directory'],
    ['x.c/log', 'no such file or directory'],
    ['.', 'it is a directory'],
  ])('refuses %s before the compile', async (path, reason) => {
    const project = projectWith({}, ': >compiled');
    const { stderr } = await runIn(project, `run --save ${path} -- ./clang x.c`);
    expect([stderr, existsSync(project.path('compiled'))]).toEqual([
      `irstep: cannot write ${path}: ${reason}\n`,
      false,
    ]);
  });
});

describe('a signal', () => {
  /** Sends the signal again and again once the compiler has made the file `ready`. */
  async function interrupted(project: Project, save: string, signal: NodeJS.Signals) {
    const { child, ended } = start(project, ['run', '--save', save, '--', './clang', 'x.c']);
    await until(() => existsSync(project.path('ready')));
    const timer = setInterval(() => child.kill(signal), 1);
    const result = await ended.finally(() => clearInterval(timer));
    expect([result.signal, readdirSync(project.scratch)]).toEqual([signal, []]);
    return result;
  }

  test.each(['SIGTERM', 'SIGINT', 'SIGHUP'] as const)(
    '%s, however often it comes, leaves all of the log so far',
    async (signal) => {
      const project = projectWith({ kept: EARLIER, big: LOG.repeat(300) }, 'cat big >&2; : >ready; exec sleep 100');
      const { stderr } = await interrupted(project, 'kept', signal);
      expect(stderr).toContain('kept holds only the passes so far');
      expect(statSync(project.path('kept')).size).toBe(LOG.length * 301);
      expect(readdirSync(project.directory).sort()).toEqual(['big', 'clang', 'kept', 'ready', 'x.c']);
    },
  );

  test('before the first whole dump leaves the earlier log', async () => {
    const cut = `${BANNER}define void @f() {`;
    const clang = `#!/bin/sh\ncase "$*" in *-print-*) echo '${cut}' >&2; : >ready; exec sleep 100;; esac`;
    const project = projectWith({ kept: EARLIER, clang });
    expect((await interrupted(project, 'kept', 'SIGTERM')).stderr).not.toContain('so far');
    expect(readFileSync(project.path('kept'), 'latin1')).toBe(EARLIER);
  });

  test('waits for the compiler to clean up', async () => {
    const project = projectWith(
      {},
      "trap 'sleep 0.2; rm half.o; exit' TERM; : >half.o; : >ready; while :; do sleep 0.02; done",
    );
    const { child } = start(project, ['run', '--', './clang', 'x.c']);
    await until(() => existsSync(project.path('ready')));
    child.kill('SIGTERM');
    await new Promise((done) => child.on('exit', done));
    expect(existsSync(project.path('half.o'))).toBe(false);
  });

  test('ends the wait for a pipe that nobody reads', async () => {
    const project = projectWith({}, ': >ready');
    execFileSync('mkfifo', [project.path('pipe')]);
    expect((await interrupted(project, 'pipe', 'SIGINT')).stderr).toContain('nothing reads pipe');
  });
});

describe('an earlier log', () => {
  const isLog = (text: string | Buffer, name = 'file') => {
    const project = new Project();
    writeFileSync(project.path(name), text);
    return isPassLog(project.path(name));
  };

  test.each(['score.llvm.log', 'gcd.machine.log', 'dot.mlir.log', 'sum.go.log'])(
    'may be %s, also compressed',
    (name) => {
      const bytes = readFileSync(`samples/${name}`);
      expect([isLog(bytes), isLog(bytes, 'x.mlir'), isLog(gzipSync(bytes))]).toEqual([true, true, true]);
    },
  );

  test.each([
    "x.c:1:5: warning: unused variable 'y' [-Wunused]\n    1 | int y;\n",
    '\x1b[1mx.c:1:5: \x1b[0;1;35mwarning: \x1b[0munused\n',
    'x.c:1:5: warning: unused\nint y;\n    ^\n1 warning generated.\n',
    ' Running pass 1 SROAPass on f\n',
    'In file included from x.c:1:\n',
    'warning: unused import\n --> x.rs:1:5\n',
    'BISECT: running pass (1) SROAPass on f\n',
  ])('may begin with %j', (text) => expect(isLog(text + LOG)).toBe(true));

  test.each([
    FUNCTION,
    `# Notes\n\n${LOG}`,
    `${FUNCTION}; CHECK: *** IR Dump After X ***\n`,
    'x.c:1:1: error: no\n',
    readFileSync('samples/loop.json', 'utf8'),
  ])('is not text %#', (text) => expect(isLog(text)).toBe(false));
});

describe('--save DIR', () => {
  const saving = (project: Project, name: string, words = 'cc -c x.c') =>
    new SavedDirectory(project.path(name), project.command(words), dumpsIn(project.scratch));
  const log = new LogFile();

  test('makes its directory, keeps the times of the dumps, and replaces only its own', async () => {
    const project = new Project({ 'first/a.1': 'a', 'first/deep/b.2': 'b' });
    utimesSync(project.path('first/a.1'), 1000, 1000);
    await new SavedDirectory(project.path('new/kept'), project.command('cc'), dumpsIn(project.path('first'))).write(
      log,
    );
    expect(readFileSync(project.path('new/kept/deep/b.2'), 'utf8')).toBe('b');
    expect(statSync(project.path('new/kept/a.1')).mtimeMs).toBe(1e6);

    writeFileSync(`${project.scratch}/c.021t.ssa`, 'c');
    await saving(project, 'new/kept').write(log);
    const names = () => readdirSync(project.path('new/kept'), { recursive: true }).sort();
    expect(names()).toEqual(['.irstep-saved', 'c.021t.ssa', 'deep']);

    const begun = saving(project, 'new/kept');
    project.write('new/kept/notes.txt', 'mine');
    expect(() => saving(project, 'new/kept')).toThrow('holds other files, such as notes.txt');
    await expect(begun.write(log)).rejects.toThrow('holds other files, such as notes.txt');
    expect(names()).toEqual(['.irstep-saved', 'c.021t.ssa', 'deep', 'notes.txt']);
  });

  test.each([
    ['x.c', 'cc -c x.c', 'is a file'],
    ['.', 'cc -c x.c', 'holds other files, such as link'],
    ['out', 'cc -c x.c -o out/x.o', 'would mix'],
    ['out', 'cc -c x.c -olink/out/x.o', 'would mix'],
    ['x.c/below', 'cc -c x.c', 'cannot write'],
  ])('%s is refused for %s', (name, words, message) => {
    const project = new Project({ 'x.c': '' });
    symlinkSync('.', project.path('link'));
    expect(() => saving(project, name, words)).toThrow(message);
    expect(readdirSync(project.directory).sort()).toEqual(['link', 'x.c']);
  });

  test('is made, or replaced, only with dumps that have a function', () => {
    const project = new Project({ 'old/.irstep-saved': 'a\n', 'old/a': 'a' });
    const before = treeOf(project.directory);
    writeFileSync(`${project.scratch}/x.c.005t.original`, '');
    for (const name of ['old', 'new']) saving(project, name).salvage(log);
    expect(treeOf(project.directory)).toEqual(before);
    cpSync('samples/mean.gcc/mean.c.015t.cfg', `${project.scratch}/mean.c.015t.cfg`);
    expect(saving(project, 'old').salvage(log)).toContain('stopped in the front end');
    expect(treeOf(project.directory)).toEqual(before);
    cpSync('samples/mean.gcc', project.scratch, { recursive: true });
    saving(project, 'old').salvage(log);
    expect(treeOf(project.path('old'))).toEqual({ ...treeOf(project.scratch), '.irstep-saved': expect.any(String) });
  });
});
