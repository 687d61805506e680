import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { crateOfSymbol } from '../../../../source/compilers/rust/driver/bisector.js';
import { IRSTEP } from '../../../support/pty.js';
import { has, Project, run } from '../../../support/tools.js';

const LONG = { timeout: 300_000 };
const program = (name: string) => readFileSync(`test/programs/bisect/${name}`, 'utf8');

function bisect(project: Project, options: string[], command: string) {
  const words = [process.execPath, IRSTEP, 'bisect', '--json', ...options, '--', ...command.split(' ')];
  const { status, stdout, stderr } = run(project.command(words));
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

/** Compiles by hand, with -Z options allowed. */
const compile = (project: Project, command: string) =>
  run({ ...project.command(command), env: { RUSTC_BOOTSTRAP: '1', RUSTC_ICE: '0' } });

test.each([
  ['_ZN4calc4both17h49de7936aeef4772E', 'calc'],
  ['_RINvCs1a2B_7my_math3sumhECs9z_3app', 'my_math'],
  ['_ZN47_$LT$calc..Sum$u20$as$u20$core..ops..Drop$GT$4drop17h0123456789abcdefE', undefined],
  ['main', undefined],
])('%s is written in %s', (symbol, crate) => expect(crateOfSymbol(symbol)).toBe(crate));

describe.runIf(has('rustc'))('bisect of rustc', () => {
  const LIGHTS = 'rustc -O -Ccodegen-units=1 lights.rs';

  test.for(['', ' --cfg=guards'])('names the MIR pass that miscompiles safe code%s', LONG, (more, { skip }) => {
    const project = new Project({ 'lights.rs': program('lights.rs') });
    const passesWith = (options: string) => {
      expect(compile(project, `${LIGHTS}${more} ${options}`).status).toBe(0);
      return run(project.command('./lights')).status === 0;
    };
    if (passesWith('-Awarnings')) skip('this rustc does not have the bug');
    const found = bisect(project, ['--test', './lights', ...(more ? ['--quick'] : [])], LIGHTS + more);
    expect(found).toMatchObject({ status: 0, pass: 'SimplifyComparisonIntegral', function: 'drive' });
    expect(JSON.stringify(found.changes)).toContain('Eq(');
    expect(found.notes[0]).toContain('-Zmir-enable-passes=-SimplifyComparisonIntegral and no limit, the test passes');
    expect(passesWith('-Zmir-enable-passes=-SimplifyComparisonIntegral')).toBe(true);
    if (more) return;
    expect([found.limit - 1, found.limit].map((at) => passesWith(`-Zmir-opt-bisect-limit=${at}`))).toEqual([
      true,
      false,
    ]);
    expect(found.cause.evidence).toContainEqual(expect.stringContaining('no unsafe code'));
  });

  test("an LLVM pass keeps LLVM's numbers, and a failed check of unsafe code gives its line", LONG, () => {
    const project = new Project({ 'wrap.rs': program('wrap.rs') });
    const command = 'rustc -O -Ccodegen-units=1 wrap.rs';
    const found = bisect(project, ['--test', './wrap'], command);
    expect(found).toMatchObject({
      pass: 'EarlyCSEPass',
      cause: { kind: 'source', location: { file: 'wrap.rs', line: 3 } },
    });
    const statusAt = (limit: number) => {
      project.run(`${command} -Cllvm-args=-opt-bisect-limit=${limit}`);
      return run(project.command('./wrap')).status;
    };
    expect([statusAt(found.limit - 1), statusAt(found.limit)]).toEqual([0, 1]);
  });

  test('an error in the source is no pass, and a limit of its own is refused', LONG, () => {
    const project = new Project({ 'x.rs': 'fn main() { missing() }' });
    expect(bisect(project, [], 'rustc -O x.rs').message).toContain('before any optional pass had run');
    expect(bisect(project, [], 'rustc -O x.rs -Zmir-opt-bisect-limit=3').stderr).toContain('sets the limit itself');
  });
});

const manifest = (name: string, rest = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${rest}`;

/** `room` has undefined behaviour. */
const packageWith = (room: string) => ({
  'Cargo.toml': manifest('my-app', '[dependencies]\nbase = { path = "base" }\nsums = { path = "sums" }\n[workspace]\n'),
  'build.rs': 'fn main() { println!("cargo:rustc-env=MADE=x\\ncargo:rerun-if-changed=build.rs"); }',
  'src/main.rs': `fn main() { std::process::exit(sums::room(i32::MAX - base::count() - env!("MADE").len() as i32) as i32) }`,
  'base/Cargo.toml': manifest('base'),
  'base/src/lib.rs': '#[inline(never)] pub fn count() -> i32 { std::hint::black_box(1) }',
  'sums/Cargo.toml': manifest('sums'),
  'sums/src/lib.rs': `#[inline(never)] pub fn ${room} -> bool { let used: i32 = used.into(); unsafe { used.unchecked_add(100) >= used } }`,
});

describe.runIf(has('cargo'))('bisect of cargo', () => {
  const BUILD = 'cargo build --release';
  const PLAIN = packageWith('room(used: i32)');
  const built = (project: Project) =>
    ['my-app', ...readdirSync(project.path('target/release/deps')).map((name) => `deps/${name}`)].map((name) => [
      name,
      readFileSync(project.path(`target/release/${name}`), 'base64'),
    ]);

  function expectAsBuilt(project: Project, before: string[][]) {
    const changed = () =>
      built(project).filter(([name, bytes], at) => name !== before[at]?.[0] || bytes !== before[at][1]);
    expect(changed().map(([name]) => name)).toEqual([]);
    expect(run(project.command(BUILD)).stderr).not.toContain('Compiling');
  }

  test('names the crate under a test that runs cargo, and leaves the plain build', LONG, () => {
    const project = new Project(PLAIN);
    project.run(BUILD);
    const before = built(project);
    const test = 'ls -i --full-time target/release/deps/libbase*.rlib >> seen; cargo run --release';
    const found = bisect(project, ['--quick', '--test', test], BUILD);
    expect(found).toMatchObject({
      stderr: '',
      file: 'sums',
      pass: 'EarlyCSEPass',
      function: expect.stringContaining('room'),
    });
    expectAsBuilt(project, before);
    // Once the search has left `base`, that is not compiled again.
    expect(new Set(readFileSync(project.path('seen'), 'utf8').trim().split('\n').slice(-4)).size).toBe(1);
    const statusAt = (limit: number) => {
      const rustc = 'rustc -Copt-level=3 -Ccodegen-units=1 -Cembed-bitcode=no --edition=2021 -L.';
      project.run(`${rustc} --crate-type=lib --crate-name=sums sums/src/lib.rs -Cllvm-args=-opt-bisect-limit=${limit}`);
      project.write('hand.rs', 'fn main() { std::process::exit(sums::room(i32::MAX) as i32) }');
      project.run(`${rustc} hand.rs --extern sums`);
      return run(project.command('./hand')).status;
    };
    expect([statusAt(found.limit - 1), statusAt(found.limit)]).toEqual([0, 1]);
  });

  test('a generic function is found in the crate that uses it', LONG, () => {
    const project = new Project(packageWith('room(used: impl Into<i32>)'));
    expect(bisect(project, ['--quick', '--test', 'target/release/my-app'], BUILD)).toMatchObject({
      file: 'my_app',
      function: expect.stringContaining('4sums4room'),
      notes: [expect.stringContaining('written in the crate sums')],
    });
  });

  test('a test that builds something else is told so', LONG, () => {
    const found = bisect(new Project(PLAIN), ['--test', '! cargo run --profile dev'], BUILD);
    expect(found).toMatchObject({ status: 1, stderr: expect.stringContaining('which no trial limits') });
  });

  test('Ctrl+C leaves the plain build', LONG, async () => {
    const project = new Project(PLAIN);
    project.run(BUILD);
    const before = built(project);
    const test = 'target/release/my-app && touch reached && sleep 200';
    const args = [IRSTEP, 'bisect', '--test', test, '--', ...BUILD.split(' ')];
    const child = spawn(process.execPath, args, { cwd: project.directory, stdio: 'ignore' });
    const ended = once(child, 'exit');
    while (!existsSync(project.path('reached')) && child.exitCode === null) await setTimeout(20);
    child.kill('SIGINT');
    expect(await ended).toEqual([null, 'SIGINT']);
    expectAsBuilt(project, before);
  });

  test.each([
    ['cargo test --release', 'give "cargo test" to --test'],
    [`${BUILD} --bin nothing`, 'no bin target named `nothing`'],
  ])('refuses %s', LONG, (command, message) => {
    expect(bisect(new Project(PLAIN), [], command)).toEqual({ status: 2, stderr: expect.stringContaining(message) });
  });
});
