import { spawnSync } from 'node:child_process';
import { readdirSync, realpathSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect } from 'vitest';
import { Replay, type Trace } from '../../source/index.js';
import { irstep } from './cli.js';
import { available, open } from './traces.js';

export interface GoRelease {
  readonly go: string;
  /** 19 for Go 1.19. */
  readonly minor: number;
}

function orNothing<Item>(look: () => Item[]): Item[] {
  try {
    return look();
  } catch {
    return [];
  }
}

/** Each release from `oldest` on that is on the PATH, where Debian or Go's own archive puts one, or among `others`. */
export function goReleases(others: string[] = [], oldest = 19): GoRelease[] {
  const debian = orNothing(() => readdirSync('/usr/lib')).filter((name) => name.startsWith('go-'));
  const directories = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...debian.map((name) => `/usr/lib/${name}/bin`),
    '/usr/local/go/bin',
  ];
  const programs = new Set(directories.flatMap((directory) => orNothing(() => [realpathSync(`${directory}/go`)])));
  // An old release refuses settings that it does not know.
  const env = { ...process.env, GOENV: 'off', GOFLAGS: '' };
  const byMinor = new Map<number, GoRelease>();
  for (const go of [...programs, ...others]) {
    const minor = Number(/ go1\.(\d+)/.exec(spawnSync(go, ['version'], { encoding: 'utf8', env }).stdout ?? '')?.[1]);
    if (minor >= oldest && !byMinor.has(minor)) byMinor.set(minor, { go, minor });
  }
  return [...byMinor.values()];
}

/** The releases to test with. With none it has a stand-in, whose tests `hasGo` skips, as a file needs some. */
export function goUnderTest(): { hasGo: boolean; releases: GoRelease[] } {
  const releases = goReleases();
  const hasGo = available('TOOLS', 'go', releases.length > 0);
  return { hasGo, releases: hasGo ? releases : [{ go: 'go', minor: 0 }] };
}

/** `irstep run -f name` on a command in a directory. The command may begin with variables. */
export const runIn = (directory: string, name: string, command: string[], ...options: string[]) =>
  irstep(['run', ...options, '-f', name, '--', 'env', '-C', directory, ...command]);

/** Go's own lines and predecessors at every dump, with the entry first, and nothing for `check` to find. */
export async function expectFaithful(log: string) {
  const trace = await open(log);
  const replay = new Replay(trace.timeline());
  const dumps = log.split(/^ {2}pass .* end .*\n/m).slice(1);
  expect(dumps.length).toBeGreaterThan(40);
  expect(replay.timeline.passes).toHaveLength(dumps.length);
  for (const [index, dump] of dumps.entries()) {
    const blocks = dump.split(/^(?: {2}pass |genssa )/m)[0].split(/^(?= {2}b)/m);
    const isEntry = (block: string) => /^ {2}b\d+:\n/.test(block);
    const lines = [...blocks.filter(isEntry), ...blocks.filter((block) => !isEntry(block))]
      .join('')
      .split('\n')
      .filter((line) => line.startsWith('  '));
    const flow = replay.seek(`pass:${index + 1}`).controlFlow();
    const wanted = lines.map((line) =>
      line.startsWith('    ')
        ? line.trim()
        : [...new Set(line.match(/b\d+/g)?.slice(1))].sort().join() + line.split(':')[0],
    );
    const got = replay
      .show()
      .blocks.flatMap(({ name, instructions }, at) => [
        `${flow[at].predecessors.sort().join()}  ${name}`,
        ...instructions.map(({ text }) => text),
      ]);
    expect(got).toEqual(wanted);
  }
  expect([replay.check(), trace.problems]).toEqual([[], []]);
}

/** Each pass with the lines that it left, but for the dead ones, which a dump file leaves out. */
export function liveLines(trace: Trace) {
  const replay = new Replay(trace.timeline());
  return replay.timeline.passes.map(({ name, to, unprinted }) => {
    const { blocks } = replay.seek(to).show();
    const lines = blocks.flatMap(({ label, instructions }) => (label?.endsWith('DEAD') ? [] : instructions));
    return [name, unprinted, lines.flatMap(({ text }) => (text.endsWith('DEAD') ? [] : text)).sort()];
  });
}
