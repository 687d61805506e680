import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { compilerNameOf } from '../source/compile/go-name.js';
import { Files } from './support/cli.js';
import { isInstalled } from './support/compilers.js';
import { IRSTEP } from './support/pty.js';
import { available, open } from './support/traces.js';

const compiled = (heading: string, name: string, path = heading) => `# ${heading}
generating SSA for ${name}
compiling ${name}
${name} func()
  b1:
    (?) v1 = InitMem <mem>
    Ret v1
genssa ${name}
# ./file.go
       \t00000 (3)\tTEXT\t${path}.${name}(SB), ABIInternal
       \t00001 (?)\tEND
`;

test("the plain name is the user's function, and the others are named with their packages", async () => {
  const trace = await open(
    compiled('app/lib', 'main') +
      compiled('runtime', 'main') +
      compiled('app [app.test]', 'main', 'main') +
      compiled('app.test', 'main', 'x'),
  );
  expect(trace.functions.map(({ name }) => name)).toEqual(['main', 'app/lib.main', 'runtime.main', 'app.test.main']);
  const typed = [undefined, 'main', 'main.main', 'app.main', 'lib.main', 'runtime.main'];
  expect(typed.map((name) => trace.select(name).module)).toEqual(['app', 'app', 'app', 'app', 'app/lib', 'runtime']);
  expect(() => trace.select('other.main')).toThrow('no function "other.main"');
});

test('a generic has spaces in its name, and is found without its type arguments', async () => {
  const log = readFileSync('test/cases/go/go-generic.log', 'utf8');
  for (const text of [log, log.slice(log.indexOf('compiling'))]) {
    const trace = await open(text);
    expect([trace.timeline('F').name, trace.problems]).toEqual(['F[go.shape.struct { X int }]', []]);
  }
  const shapes = ['(*L[go.shape.int]).Push', '(*L[go.shape.string]).Push'];
  const both = await open(shapes.map((name) => compiled('x/list', name)).join(''));
  expect(() => both.select('list.L.Push')).toThrow(`fits 2 functions: ${shapes.join(', ')}`);
});

describe.runIf(available('TOOLS', 'go', isInstalled('go')))('with go', () => {
  const files = new Files();
  afterAll(() => files.remove());
  for (const folder of ['lib', 'bad']) mkdirSync(`${files.directory}/${folder}`);
  files.write('module example.com/m\ngo 1.19\n', 'go.mod');
  files.write('package lib\nfunc Id[T any](x T) T { return x }\nfunc Sum(a int) int { return a + a }\n', 'lib/l.go');
  files.write('package lib\nfunc helper[T any](x T) T { return x }\nvar _ = helper(1)\n', 'lib/l_test.go');
  files.write('package main\nimport "example.com/m/lib"\nfunc main() { lib.Sum(oops) }\n', 'bad/main.go');
  files.write(
    `package main
import "example.com/m/lib"
type T struct{ n int }
func (t *T) Set() { t.n = 1 }
func (t T) Get() int { return t.n }
type Box[E any] struct{ e E }
func (b Box[E]) Open() E { return b.e }
func Two[E any](e E) E { return e }
var keep func()
func main() { keep = func() { println(lib.Id(T{}).n, Two(1), Two(""), Box[int]{}.Open()) } }
`,
    'main.go',
  );
  const inModule = <Result>(work: () => Result) => {
    const before = process.cwd();
    process.chdir(files.directory);
    try {
      return work();
    } finally {
      process.chdir(before);
    }
  };
  const run = (name: string, ...args: string[]) =>
    spawnSync(IRSTEP, ['run', '--json', '-f', name, '--', 'go', ...args], { cwd: files.directory, encoding: 'utf8' });

  test.each([
    ['main', 'build', /^main$/],
    ['main.func1', 'build', /^main\.func1$/],
    ['example.com/m.main', 'build -o out .', /^main\.main$/],
    ['T.Set', 'run . -x y', /^main\.\(\*T\)\.Set$/],
    ['main.T.Get', 'install -v', /^main\.T\.Get$/],
    ['lib.Sum', 'build ./...', /^(example\.com\/m\/)?lib\.Sum$/],
    ['lib.Id', 'build -tags x', /^Id\[go\.shape\.struct \{.*\]$/],
    ['Box.Open', 'build', /^Box\[go\.shape\.int\w*\]\.Open$/],
    ['helper', 'test -run X ./lib -v', /^helper\[go\.shape\.int\w*\]$/],
    ['fmt.Println', 'build', /^fmt\.Println$/],
  ])('-f %s with go %s is given the name that the compiler knows', (typed, command, known) => {
    expect(inModule(() => compilerNameOf(typed, { program: 'go', args: command.split(' ') }))).toMatch(known);
  });

  test('the shapes of a generic are offered', () => {
    expect(run('Two', 'build').stderr).toMatch(/one of (?=.*'Two\[go\.shape\.int)(?=.*'Two\[go\.shape\.string)/);
  });

  test('a generic with one shape opens by its plain name', () => {
    expect(JSON.parse(run('Id', 'build', '-o', '/dev/null').stdout)).toMatchObject([
      { name: expect.stringMatching(/^Id\[go\.shape\.struct/), module: 'example.com/m' },
    ]);
  });

  test("main is the user's, not the runtime's", () => {
    expect(JSON.parse(run('main', 'build', '-o', '/dev/null').stdout)[0]).toMatchObject({
      name: 'main',
      module: 'example.com/m',
    });
  });

  test('an error is shown, though another package printed the function', () => {
    const { stdout, stderr } = run('main', 'build', '-o', '/dev/null', './bad');
    expect(stderr).toContain('undefined: oops');
    expect(stdout).not.toContain('example.com/m/bad');
  });
});
