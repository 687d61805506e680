import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { versionsOf } from '../support/compilers.js';
import { runIn, SAMPLE_LOG, start, until } from '../support/fake-compiler.js';
import { Pty } from '../support/pty.js';
import { has, Project, run } from '../support/tools.js';

const LOG = readFileSync(SAMPLE_LOG, 'latin1');
const OFF = { IRSTEP_NO_BUFFER: '1' };

/** A project whose `clang` is `writer.c`, with a cache of its own. */
function writer(...flags: string[]) {
  const project = new Project();
  project.run(['gcc', '-w', '-pthread', ...flags, resolve('test/programs/writer.c'), '-o', 'clang']);
  const env = { LOG: SAMPLE_LOG, XDG_CACHE_HOME: project.path('cache') };
  const argsFor = (how: string) => ['run', '--save', 'kept', '--', './clang', `-D${how}`];
  const kept = () => readFileSync(project.path('kept'), 'latin1');
  async function logged(how: string, more = {}) {
    rmSync(project.path('kept'), { force: true });
    const { stderr } = await runIn(project, argsFor(how), { ...env, ...more });
    return { stderr, log: kept() };
  }
  /** How many times it has called the system to write, by the kernel's count. */
  const writes = async (more = {}) => Number(/syscw: (\d+)/.exec((await logged('count', more)).log)?.[1]);
  return { project, env, argsFor, kept, logged, writes };
}

describe.runIf(has('gcc'))('the buffer', () => {
  test('gathers writes, unless it is turned off', async () => {
    const { writes } = writer();
    expect(await writes()).toBeLessThan(300);
    expect(await writes(OFF)).toBeGreaterThan(LOG.length * 2);
  });

  test.each(['stdio', 'fork', 'redirect', 'assert', 'fault', 'kill'])(
    'changes no byte of the log with %s',
    async (how) => {
      const { logged } = writer();
      const [buffered, plain] = [(await logged(how)).log, (await logged(how, OFF)).log];
      expect(plain.startsWith(`${LOG.repeat(5)}before `)).toBe(true);
      expect(buffered.slice(LOG.length * 5)).toBe(plain.slice(LOG.length * 5));
      expect(buffered === plain).toBe(true);
    },
  );

  test('loses no line of threads and processes that write at once, and keeps the order of each', async () => {
    const lines = (await writer().logged('threads')).log.split('\n');
    for (const name of ['first', 'second', 'stdio', 'child'])
      expect(lines.filter((line) => line.startsWith(`${name} `)).join()).toBe(
        Array.from({ length: 30000 }, (_, at) => `${name} ${at}`).join(),
      );
  });

  test('leaves a whole log when irstep is stopped in mid-write', async () => {
    const { project, env, argsFor, kept } = writer();
    for (let round = 0; round < 5; round++) {
      rmSync(project.path('ready'), { force: true });
      const { child, ended } = start(project, argsFor('forever'), env);
      await until(() => existsSync(project.path('ready')));
      child.kill('SIGINT');
      await ended;
      const rest = kept().slice(`${LOG.repeat(5)}before \n`.length);
      expect(rest === LOG.repeat(Math.ceil(rest.length / LOG.length)).slice(0, rest.length)).toBe(true);
    }
  });

  test('is written out when the compiler hangs', async () => {
    const { project, env, argsFor } = writer();
    const { child, ended } = start(project, argsFor('hang'), env);
    const logs = () => readdirSync(`/proc/${child.pid}/fd`).map((name) => `/proc/${child.pid}/fd/${name}`);
    await until(() => existsSync(project.path('ready')));
    await until(() =>
      logs().some(
        (path) =>
          statSync(path, { throwIfNoEntry: false })?.isFile() &&
          readFileSync(path, 'latin1').endsWith('StuckPass on score\n'),
      ),
    );
    child.kill('SIGTERM');
    expect((await ended).signal).toBe('SIGTERM');
  });

  test('is built once, where only the user can write', async () => {
    const { project, writes } = writer();
    await writes();
    const cache = project.path('cache/irstep');
    expect(statSync(cache).mode & 0o777).toBe(0o700);
    expect(readdirSync(cache).filter((name) => name !== 'node')).toEqual([
      expect.stringMatching(new RegExp(`^log-buffer-\\w{16}-${process.arch}$`)),
    ]);
    expect(await writes({ PATH: '/nowhere' })).toBeLessThan(300);
  });

  const UNUSABLE: [string, string[], (project: Project) => object][] = [
    ['IRSTEP_NO_BUFFER is set', [], () => OFF],
    ['needs a C compiler', [], () => ({ PATH: '/nowhere' })],
    ['cannot write', [], (project) => ({ XDG_CACHE_HOME: project.path('clang') })],
    ['LD_PRELOAD cannot name', [], (project) => ({ XDG_CACHE_HOME: project.path('my cache') })],
    [
      'others can write',
      [],
      (project) => {
        mkdirSync(project.path('cache/irstep'), { recursive: true });
        chmodSync(project.path('cache/irstep'), 0o777);
        return {};
      },
    ],
    ['linked statically', ['-static'], () => ({})],
    ['does not take a preloaded library', ['-fsanitize=address'], () => ({})],
  ];

  test.each(UNUSABLE)(
    'is left out where it cannot be used, and a slow compile reports: %s',
    async (reason, flags, prepare) => {
      const { project, logged } = writer(...flags);
      const { stderr, log } = await logged('slow', prepare(project));
      expect(log === `${LOG.repeat(5)}before ${LOG.repeat(5)}after\n${LOG}`).toBe(true);
      expect(stderr.split('\n').filter((line) => line.includes('the log is slow'))).toEqual([
        expect.stringContaining(reason),
      ]);
    },
  );
});

const clang = versionsOf('clang').at(-1) ?? 'clang';

describe.runIf(has(clang, 'gcc'))(`the buffer under ${clang}`, () => {
  const SOURCE = resolve('samples/src/score.c');

  test("gives the same log, and is not preloaded into the user's own command", async () => {
    const project = new Project({ 'bin/as': '#!/bin/sh\necho "<$LD_PRELOAD$IRSTEP_LOG_BUFFER>" >>seen\n' });
    const compile = ['--', clang, '-O2', '-c', SOURCE, '-fno-integrated-as', '-Bbin'];
    await runIn(project, ['run', '--save', 'buffered', ...compile]);
    await runIn(project, ['run', '--save', 'plain', ...compile], OFF);
    const [buffered, plain, seen] = ['buffered', 'plain', 'seen'].map((name) =>
      readFileSync(project.path(name), 'latin1'),
    );
    expect([buffered === plain, buffered.includes('IR Dump After'), seen]).toEqual([true, true, '<>\n<>\n']);
  });

  test('is built with clang where there is no cc', async () => {
    const project = new Project({ 'bin/keep': '' });
    for (const name of [clang, 'ld'])
      symlinkSync(run({ program: 'which', args: [name] }).stdout.trim(), project.path(`bin/${name}`));
    await runIn(project, ['run', '--', clang, '-c', SOURCE], {
      PATH: project.path('bin'),
      XDG_CACHE_HOME: project.path('cache'),
    });
    expect(readdirSync(project.path('cache/irstep'), { recursive: true })).toContainEqual(
      expect.stringMatching(/log-buffer\.so$/),
    );
  });
});

test.runIf(has('opt-22', 'gcc'))('the stepper shows the pass that hangs', async () => {
  const project = new Project({ 'x.ll': readFileSync('samples/src/gcd.ll', 'utf8') });
  // The pass writes a file for the function, and waits for ever for a reader of this pipe.
  const name = /^define .*@(\w+)/m.exec(readFileSync(project.path('x.ll'), 'utf8'))?.[1];
  project.run(`mkfifo .${name}.dot`);
  const pty = Pty.shell(`cd '${project.directory}'; irstep run -- opt-22 -passes=instcombine,sroa,gvn,dot-cfg x.ll`, {
    columns: 160,
  });
  onTestFinished(async () => {
    pty.child.write('\x03');
    await pty.exited;
  });
  expect(await pty.until('CFGPrinterPass')).toMatch(
    /running CFGPrinterPass|CFGPrinterPass.* running|in CFGPrinterPass/,
  );
});
