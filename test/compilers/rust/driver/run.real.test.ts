import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openTrace } from '../../../../source/index.js';
import { treeOf } from '../../../support/fake-compiler.js';
import { IRSTEP, Pty } from '../../../support/pty.js';
import { dumpInto, hasRustc, irstep } from '../../../support/rust-mir.js';
import { has, Project } from '../../../support/tools.js';

const LIBRARY = `pub struct Till(pub u32);
impl Till {
    pub fn new() -> Till { Till(half(8)) }
    pub fn total(&self) -> u32 { let sum = self.0 + 1; sum }
}
pub fn half(n: u32) -> u32 { n / 2 }
`;
const RUSTC = ['rustc', '-O', '--crate-type=lib', 'till.rs'];
const PACKAGE = {
  'Cargo.toml': '[package]\nname = "till"\nversion = "0.1.0"\nedition = "2021"\n',
  'src/lib.rs': LIBRARY,
  'src/main.rs': 'fn half() -> u32 { till::half(2) }\nfn main() { half(); }\n',
};

function run({ directory, scratch }: Project, ...args: string[]) {
  const env = { ...process.env, TMPDIR: scratch, RUSTC_BOOTSTRAP: undefined };
  const result = spawnSync(process.execPath, [IRSTEP, 'run', '--mir', ...args], {
    cwd: directory,
    env,
    encoding: 'utf8',
  });
  expect(readdirSync(scratch)).toEqual([]);
  return result;
}

const passCounts = (stdout: string): Record<string, number> =>
  Object.fromEntries(JSON.parse(stdout).map(({ name, passes }: { name: string; passes: number }) => [name, passes]));

describe.runIf(has('cargo') && hasRustc())('run --mir', () => {
  test('a compile with an error in the source does not replace an earlier --save', () => {
    const project = new Project({ 'till.rs': LIBRARY });
    run(project, '--save', 'kept', '--', ...RUSTC);
    const before = treeOf(project.path('kept'));
    project.write('till.rs', `${LIBRARY}pub fn moved(text: String) -> String { drop(text); text }\n`);
    expect(run(project, '--save', 'kept', '--', ...RUSTC).stderr).toContain('kept is left as it was');
    expect(treeOf(project.path('kept'))).toEqual(before);
  });

  test("leaves only the user's own output, the same as without it, and says what it sets", () => {
    const project = new Project({ 'till.rs': LIBRARY });
    project.run(RUSTC);
    const plain = readFileSync(project.path('libtill.rlib'));
    project.write('libtill.rlib', '');
    const { status, stdout, stderr } = run(project, '--', ...RUSTC);
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringMatching(/^Till::new +\d\d passes/),
      expect.stringContaining('RUSTC_BOOTSTRAP'),
    ]);
    expect(readdirSync(project.directory)).toEqual(['libtill.rlib', 'till.rs']);
    expect(readFileSync(project.path('libtill.rlib')).equals(plain)).toBe(true);
  });

  test.each([[[]], [['-Cincremental=cache']]])('saves what dumping by hand gives, also with %j', async (flags) => {
    const project = new Project({ 'till.rs': LIBRARY });
    const byHand = dumpInto(project.path('hand'), project.path('till.rs'), [
      '-O',
      '--crate-type=lib',
      '-Zdump-mir=all',
      ...flags,
    ]);
    project.run([...RUSTC, ...flags]);
    expect(run(project, '--save', 'saved', '-f', 'half', '--', ...RUSTC, '--edition=2021', ...flags).status).toBe(0);
    for (const name of ['Till::new', 'Till::total']) {
      const traces = await Promise.all([byHand, project.path('saved')].map((each) => openTrace(each)));
      const [a, b] = traces.map((trace) => trace.timeline(name).passes.map((pass) => pass.name));
      expect(b).toEqual(a);
      expect((await irstep('compare', byHand, project.path('saved'), '-f', name)).status).toBe(0);
    }
  });

  test('-f and --only narrow what is dumped, by the names that irstep gives', () => {
    const project = new Project({ 'till.rs': LIBRARY });
    const narrowed = passCounts(run(project, '--json', '-f', 'Till::new', '--', ...RUSTC).stdout);
    expect([narrowed['Till::new'] > 50, narrowed['Till::total'], narrowed.half]).toEqual([true, 1, 1]);
    expect(passCounts(run(project, '--json', '--only', 'Till::new', '--', ...RUSTC).stdout)).toEqual({
      'Till::new': narrowed['Till::new'],
    });
  });

  test("under cargo, an up-to-date package's library and program are dumped apart, and stay up to date", () => {
    const project = new Project(PACKAGE);
    project.run('cargo build --offline');
    const counts = passCounts(run(project, '--json', '--', 'cargo', 'build', '--offline').stdout);
    for (const name of ['till::half', 'till-bin::half', 'till-bin::main'])
      expect(counts[name], name).toBeGreaterThan(30);
    const again = spawnSync('cargo', ['build', '--offline'], { cwd: project.directory, encoding: 'utf8' });
    expect(again.stderr).not.toContain('Compiling');
    expect(readdirSync(project.directory)).toEqual(['Cargo.lock', 'Cargo.toml', 'src', 'target']);
  }, 60_000);

  test('refuses another compiler, and a source on standard input', () => {
    const project = new Project();
    expect(run(project, '--', process.execPath).stderr).toContain("--mir is for Rust's MIR");
    expect(run(project, '--', 'rustc', '-').stderr).toContain('its source must be a file');
  });

  test('opens the stepper', async () => {
    const project = new Project({ 'till.rs': LIBRARY });
    const pty = Pty.shell(`cd '${project.directory}' && irstep run --mir -f total -- ${RUSTC.join(' ')}`, {
      columns: 120,
    });
    try {
      expect(await pty.until(/\{sum\} = Add.*RUSTC_BOOTSTRAP/s)).toContain('Till::total');
    } finally {
      await pty.close();
    }
  });
});
