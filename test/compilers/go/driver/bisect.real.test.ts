import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { byBreadth } from '../../../support/breadth.js';
import { irstep } from '../../../support/cli.js';
import { goUnderTest } from '../../../support/go.js';
import { Project } from '../../../support/tools.js';

const { hasGo, releases } = goUnderTest();
const SPAN = 'example.test/ledger/span';

function ledger() {
  const project = new Project();
  cpSync('test/programs/bisect/ledger', project.directory, { recursive: true });
  return project;
}

async function bisect(project: Project, options: string[], check: string | undefined, command: string[]) {
  const tested = check === undefined ? [] : ['--test', `cd ${project.directory} && ${check}`];
  const words = ['bisect', '--json', ...options, ...tested, '--', 'env', '-C', project.directory, ...command];
  const { status, stdout, stderr } = await irstep(words);
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

/** By hand: the first pass that breaks the program, as those that Go's help lists are left on one by one. */
function scan(project: Project, go: string) {
  const tryGo = (...args: string[]) => spawnSync(go, args, { cwd: project.directory, encoding: 'utf8' });
  const { stdout, stderr } = tryGo('tool', 'compile', '-d=ssa/help');
  const names = /genssa,?([\s\S]*?)\n\n/.exec(stdout + stderr)?.[1].match(/\w+/g) ?? [];
  const chosen = byBreadth(names.slice(names.indexOf('nilcheckelim')), names);
  const optional = chosen.filter(
    (name) => tryGo('tool', 'compile', `-d=ssa/${name}/off`, '-o', '/dev/null', 'sum/sum.go').status === 0,
  );
  return optional.find((_, at) => {
    const off = optional.slice(at + 1).map((name) => `ssa/${name}/off`);
    project.run([go, 'build', `-gcflags=${SPAN}=-d=${off.join(',')}`, '-o', `${project.scratch}/scan`]);
    return spawnSync(`${project.scratch}/scan`).status !== 0;
  });
}

describe.runIf(hasGo)('irstep bisect with Go', { timeout: 300_000 }, () => {
  test.each(releases)('1.$minor names the package, pass and function, and leaves the plain build', async ({ go }) => {
    const project = ledger();
    const found = await bisect(project, ['--quick'], './ledger', [go, 'build']);
    expect(found).toMatchObject({ status: 0, file: SPAN, function: 'Kind', limit: null, others: [] });
    expect(found.pass).toBe(scan(project, go));
    expect(found.changes).not.toEqual([]);
    expect(readdirSync(project.directory).sort()).toEqual(['go.mod', 'ledger', 'main.go', 'span', 'sum']);
    project.run([go, 'build', '-o', `${project.scratch}/plain`]);
    expect(readFileSync(project.path('ledger')).equals(readFileSync(`${project.scratch}/plain`))).toBe(true);
  });

  const [{ go }] = releases;

  test('a test that runs go gets the trial, and no function is named where several may matter', async () => {
    const found = await bisect(ledger(), ['--quick'], `${go} test -vet=off ./span`, [go, 'build', './span']);
    expect(found).toMatchObject({ status: 0, file: SPAN, pass: 'prove', function: null });
    expect(found.notes.join()).toMatch(/cannot tell which function matters.*Kind, Unused/);
  });

  test('says when the pass must change two functions', async () => {
    const project = ledger();
    const source = readFileSync(project.path('span/span.go'), 'utf8');
    const twin = /\/\/go:noinline\nfunc Kind.*?\n}\n/s.exec(source)?.[0].replace('Kind', 'Twin');
    const either = 'func Either() bool { return Kind(Forged()) == "forged" || Twin(Forged()) == "forged" }';
    project.write('span/span.go', `${source}\n${twin}\n${either}\n`);
    project.write('main.go', `package main\n\nimport "${SPAN}"\n\nfunc main() { if !span.Either() { panic(0) } }\n`);
    const found = await bisect(project, ['--quick'], './ledger', [go, 'build']);
    expect(found).toMatchObject({ pass: 'prove', function: 'Twin' });
    expect(found.notes.join()).toContain('Twin is not enough');
  });

  test("keeps the user's flags for the compiler", async () => {
    const command = ['GOFLAGS=-gcflags=./span=-d=ssa/prove/off', go, 'build', '-gcflags', './sum=-N'];
    expect(await bisect(ledger(), [], './ledger', command)).toMatchObject({ status: 1, reason: 'always-good' });
  });

  test('leads with the line that checkptr finds', async () => {
    const project = ledger();
    const source = readFileSync(project.path('span/span.go'), 'utf8');
    const wide = '\tsink = (*[64]*int)(unsafe.Pointer(h))\n\treturn *(';
    project.write('span/span.go', `${source.replace('\treturn *(', wide)}\nvar sink *[64]*int\n`);
    const { cause } = await bisect(project, [], './ledger', [go, 'build']);
    expect(cause).toMatchObject({ kind: 'source', location: { file: project.path('span/span.go'), line: 15 } });
  });

  test('refuses a command that runs the program', async () => {
    const { status, stderr } = await bisect(ledger(), [], undefined, [go, 'test', './...']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('go test -c')]);
  });
});
