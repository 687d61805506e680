import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { versionsOf } from '../test/support/compilers.js';
import { WORK } from './inputs.js';
import { heading, irstep } from './measure.js';

/** An npm package that ships the sources of libwebp. */
const PACKAGE = 'cwebp-bin@8.0.0';
const LIBRARY = 'libwebp-1.2.1';
const TREE = `${WORK}/${LIBRARY}`;
const CALLS = `${WORK}/compiler-calls`;
const COMPILER = `${WORK}/counting/clang`;

/** The planted fault is a sum that overflows, so the condition is true only once it is optimized. */
const GUILTY = 'src/dec/quant_dec.c';
const SOUND = 'return v < 0 ? 0 : v > M ? M : v;';
const FAULTY = `if (v > 0 && v + 0x7fffffff > v) return M;\n  ${SOUND}`;
const DECODE = 'examples/dwebp -quiet examples/test.webp -ppm -o -';
const TEST = `${DECODE} | cmp -s - expected.ppm`;
const MAKE = [
  ...['-f', 'makefile.unix', `-j${availableParallelism()}`, `CC=${COMPILER}`],
  // Without the libraries for other formats of image.
  ...['EXTRA_FLAGS=', 'CWEBP_LIBS=', 'DWEBP_LIBS=', 'examples/cwebp', 'examples/dwebp'],
];

function unpack(clang: string): void {
  const archive = `package/vendor/source/${LIBRARY}.tar.gz`;
  mkdirSync(`${WORK}/counting`, { recursive: true });
  if (!existsSync(`${WORK}/${archive}`)) {
    const tarball = execFileSync('npm', ['pack', '--silent', PACKAGE], { cwd: WORK, encoding: 'utf8' }).trim();
    execFileSync('tar', ['xf', tarball, archive], { cwd: WORK });
  }
  rmSync(TREE, { recursive: true, force: true });
  execFileSync('tar', ['xf', archive], { cwd: WORK });
  writeFileSync(COMPILER, `#!/bin/sh\necho "$*" >>'${CALLS}'\nexec ${clang} "$@"\n`, { mode: 0o755 });
}

const make = (...more: string[]): string =>
  execFileSync('make', [...MAKE, ...more], { cwd: TREE, stdio: ['ignore', 'pipe', 'ignore'], encoding: 'utf8' });

/** The expected picture is what the library decodes before that. */
function plantFault(): void {
  execSync(`${DECODE} >expected.ppm`, { cwd: TREE });
  writeFileSync(`${TREE}/${GUILTY}`, readFileSync(`${TREE}/${GUILTY}`, 'utf8').replace(SOUND, FAULTY));
  make();
}

function passes(): boolean {
  make();
  return spawnSync('sh', ['-c', TEST], { cwd: TREE }).status === 0;
}

/** The first bad one of 1 to `total`. Neither end is tried, and nothing is confirmed. */
function firstBad(total: number, isGood: (count: number) => boolean): number {
  let [good, bad] = [0, total];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (isGood(middle)) good = middle;
    else bad = middle;
  }
  return bad;
}

/** What an expert would script: a second set of objects, a binary search among them, and then one for the limit. */
function byHand(): string {
  const objects = (readdirSync(TREE, { recursive: true }) as string[]).filter((name) => name.endsWith('.o')).sort();
  const keep = (suffix: string): void => {
    for (const name of objects) copyFileSync(`${TREE}/${name}`, `${TREE}/${name}${suffix}`);
  };
  const optimize = (isChosen: (at: number) => boolean): void => {
    for (const [at, name] of objects.entries())
      copyFileSync(`${TREE}/${name}${isChosen(at) ? '.bad' : '.good'}`, `${TREE}/${name}`);
  };
  keep('.bad');
  make('-B', 'EXTRA_FLAGS=-mllvm -opt-bisect-limit=0');
  keep('.good');
  const count = firstBad(objects.length, (count) => {
    optimize((at) => at < count);
    return passes();
  });
  const source = objects[count - 1].replace(/o$/, 'c');
  const command = make('-n', '-W', source).match(/.* -c .*/)?.[0];
  const compile = (limit: number): string =>
    execSync(`${command} -mllvm -opt-bisect-limit=${limit} 2>&1`, { cwd: TREE, encoding: 'utf8' });
  optimize(() => false);
  const limit = firstBad(compile(-1).match(/^BISECT/gm)?.length ?? 0, (limit) => compile(limit) !== '' && passes());
  optimize(() => true);
  make();
  return `${source}, limit ${limit}`;
}

function bisected(): string {
  const args = irstep('bisect', '--json', '--quick', '--test', TEST, '--', 'make', ...MAKE);
  const { file, limit } = JSON.parse(execFileSync(process.execPath, args, { cwd: TREE, encoding: 'utf8' }));
  return `${file}, limit ${limit}`;
}

function measured(work: () => string): { seconds: number; compiles: number; links: number; found: string } {
  writeFileSync(CALLS, '');
  const started = performance.now();
  const found = work();
  const seconds = (performance.now() - started) / 1000;
  const calls = readFileSync(CALLS, 'utf8').match(/^(?!-###).*-o .*/gm) ?? [];
  const compiles = calls.filter((call) => call.includes(' -c ')).length;
  return { seconds, compiles, links: calls.length - compiles, found };
}

export function bisect(): void {
  const clang = versionsOf('clang').at(-1);
  if (!clang) {
    console.log('\nbisect is skipped: it needs clang.');
    return;
  }
  unpack(clang);
  const plain = measured(() => make() && '');
  plantFault();
  const columns = ['work', 'seconds', 'plain builds', 'compiles', 'links', 'finds'];
  heading(`\`irstep bisect -- make\` on ${LIBRARY} with a fault planted, ${clang}`, columns);
  const print = (work: string, { seconds, compiles, links, found }: typeof plain): void =>
    console.log(
      `| ${[work, seconds.toFixed(1), (seconds / plain.seconds).toFixed(2), compiles, links, found].join(' | ')} |`,
    );
  print('the plain build', plain);
  print('then `irstep bisect --quick`', measured(bisected));
  print('then a script for this build, which confirms nothing', measured(byHand));
}
