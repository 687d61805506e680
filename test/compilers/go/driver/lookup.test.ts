import { expect, test } from 'vitest';
import { readAssembly } from '../../../../source/compilers/go/driver/assembly.js';
import { parseGoCommand, withGoflags } from '../../../../source/compilers/go/driver/command.js';
import { type Program, targetsOf } from '../../../../source/compilers/go/driver/lookup.js';
import { type GoPackage, gcflagsFor } from '../../../../source/compilers/go/driver/packages.js';
import { declarationsIn } from '../../../../source/compilers/go/driver/source.js';
import { irstep } from '../../../support/cli.js';
import { Project } from '../../../support/tools.js';

const parse = (command: string) => parseGoCommand({ program: 'go', args: command.split(' '), cwd: '/m' });

const packageAt = (importPath: string, more: Partial<GoPackage> = {}): GoPackage => ({
  id: importPath,
  importPath,
  flagPath: importPath,
  name: importPath.split('/').at(-1) ?? '',
  directory: `/${importPath}`,
  files: [],
  imports: [],
  isNamed: false,
  isStandard: false,
  isInMainModule: false,
  ...more,
});

test.each([
  ['build -o out -race -tags a,b ./x ./y', { packages: ['./x', './y'], flags: ['-race', '-tags=a,b'] }],
  ['run -exec wine a.go b.go c -race d.go', { packages: ['a.go', 'b.go'], flags: [] }],
  ['run . x.go', { packages: ['.'] }],
  ['test -run X ./x -v -trimpath -args -race y', { packages: ['./x'], flags: ['-trimpath'], hasTests: true }],
  ['test ./x -test.v -coverprofile c.out word', { packages: ['./x'], coverFlags: ['-cover'] }],
  ['vet -printf -tags t ./x', { packages: ['./x'], flags: ['-tags=t'] }],
  ['-C sub build --gcflags -N -gcflags= -toolexec=t', { go: { cwd: '/m/sub' }, gcflags: ['-N', ''], toolexec: 't' }],
])('go %s is taken apart', (command, parts) => expect(parse(command)).toMatchObject(parts));

test('a subcommand that builds nothing is refused', () =>
  expect(() => parse('generate ./...')).toThrow('but not "go generate"'));

// As `go help build` has it: the last flag whose pattern fits wins, and no pattern means the named packages.
test.each([
  ['-gcflags=-N', ['-N', '', '']],
  ['-gcflags=all=-N -gcflags=-l', ['-l', '-N', '-N']],
  ['-gcflags=std=-B -gcflags=./...=-d=x', ['-d=x', '-d=x', '-B']],
  ['-gcflags=./lib=-l', ['', '-l', '']],
  ['-gcflags=m/...=-l -gcflags=f.t=-N -gcflags=', ['', '-l', '']],
])('%s gives each package its flags', (flags, wanted) => {
  const packages = [packageAt('m', { isNamed: true }), packageAt('m/lib'), packageAt('fmt', { isStandard: true })];
  expect(packages.map((each) => gcflagsFor(each, parse(`build ${flags}`)))).toEqual(wanted);
});

test('GOFLAGS come before the flags of the command', () =>
  expect(withGoflags(parse('build -gcflags=-B'), `-mod=mod '-gcflags=all=-N -l' -toolexec=t`)).toMatchObject({
    gcflags: ['all=-N -l', '-B'],
    toolexec: 't',
  }));

test('declarations are distinguished from comments, strings, closures and types, however they are laid out', () => {
  const { functions, types } = declarationsIn(`package p; func a() {}
/*
func commented() {}
*/
var text, brace = \`
func quoted() {}\`, '{'
var f = func(x int) int { type local int; return x }
type ( A struct { b int }; B[T any] func()
  C = A )
  func (b *B[
    Élem,
  ]) größe(f func()) (n int) { return 0 } // func no() {}
func (A) m() interface{ M() }
func Map[M ~map[K]V, K, V interface{ comparable; f([]int) }](m M) struct{} { return struct{}{} }
func _() {}`);
  expect(types).toEqual(['A', 'B', 'C']);
  expect(functions.map(({ name, typeParameters, hasBody }) => [name, typeParameters.join(), hasBody])).toEqual([
    ['a', '', true],
    ['(*B).größe', 'Élem', true],
    ['A.m', '', false],
    ['Map', 'M,K,V', true],
  ]);
});

const SOURCES: Record<string, string> = {
  bufio: 'func (b *Reader) Read() {}\nfunc sum() {}\nfunc hidden() {}',
  'internal/bufio': 'func sum() {}',
  'gopkg.in/yaml.v3': 'func Marshal() {}',
  m: `type Count int
func main() {}
func sum() {}
func (t *Tree[T]) Get() {}
func Map[K comparable, V any]() {}
func Idle[T any]() {}`,
};
// Go 1.26 prints these, and between them the rest of each function.
const ASSEMBLY = `# m
main.main STEXT size=1247 args=0x0 locals=0x3a8 funcid=0x0 align=0x0
\t0x00cf 00207 (/m/main.go:18)\tLEAQ\tmain..dict.Map[main.Count,string](SB), AX
\t0x00e0 00224 (/m/main.go:18)\tCALL\tmain.Map[go.shape.int,go.shape.string](SB)
main.Map[go.shape.string,go.shape.[]uint8] STEXT dupok size=391 args=0x10 locals=0xe8 funcid=0x0 align=0x0
main.Map[go.shape.int,go.shape.string] STEXT dupok size=454 args=0x10 locals=0xf8 funcid=0x0 align=0x0
main.(*Tree[go.shape.int]).Get STEXT dupok size=98 args=0x18 locals=0x20 funcid=0x0 align=0x0
main.(*Tree[go.shape.int]).Get.func1 STEXT dupok size=108 args=0x0 locals=0x20 funcid=0x0 align=0x0
main.C.two STEXT size=149 args=0x10 locals=0x20 funcid=0x0 align=0x0
main.(*Tree[int]).Get STEXT dupok size=62 args=0x10 locals=0x20 funcid=0x17 align=0x0`;

/** The targets or the refusal, and how many compiles it took. */
async function lookUp(typed: string, assembly = ASSEMBLY) {
  let compiles = 0;
  const program: Program = {
    packages: [
      packageAt('internal/bufio', { isStandard: true }),
      packageAt('bufio', { isStandard: true }),
      packageAt('gopkg.in/yaml.v3', { name: 'yaml' }),
      packageAt('m', { name: 'main', isNamed: true, imports: ['bufio', 'gopkg.in/yaml.v3'] }),
    ],
    declarationsOf: ({ id }) => declarationsIn(SOURCES[id]),
    async assemblyOf() {
      compiles++;
      return { ...readAssembly(assembly.split('\n')), failed: assembly !== ASSEMBLY };
    },
  };
  const answer = await targetsOf(typed, program).then(
    (targets) => targets.map((target) => `${target.package.id} ${target.name}`).join(),
    (error: Error) => error.message,
  );
  return [answer, compiles];
}

test.each([
  ['sum', 'm sum', 0],
  ['bufio.sum', 'bufio sum', 0],
  ['Reader.Read', 'bufio (*Reader).Read', 0],
  ['(*bufio.Reader).Read', 'bufio (*Reader).Read', 0],
  ['yaml.Marshal', 'gopkg.in/yaml.v3 Marshal', 0],
  ['(*Tree[T]).Get', 'm (*Tree[go.shape.int]).Get', 1],
  ['m.Tree[Other].Get.func1', 'm (*Tree[go.shape.int]).Get.func1', 1],
  ['(*Tree[int]).Get', 'm (*Tree[go.shape.int]).Get', 1],
  ['Map[K, []byte]', 'm Map[go.shape.string,go.shape.[]uint8]', 1],
  ['_Cfunc_two', 'm _Cfunc_two', 1],
  ['Map[Count]', 'm Map[go.shape.int,go.shape.string]', 2],
  ['Map[K, V]', expect.stringContaining('once for each shape'), 1],
  ['Map[A, B, C]', expect.stringContaining('nothing instantiates'), 2],
  ['Idle[T]', expect.stringContaining('is never instantiated'), 1],
  ['smu', `no function "smu"; similar names are 'sum'`, 0],
  ['(*Tre[T]).get', `no function "(*Tre[T]).get"; similar names are '(*Tree).Get'`, 0],
  ['Marshall', `no function "Marshall"; similar names are 'gopkg.in/yaml.v3.Marshal'`, 0],
  ['bufio.hiden', `no function "bufio.hiden"; similar names are 'bufio.hidden'`, 0],
  ['hiden', `no function "hiden"; the functions are 'main', 'sum', '(*Tree).Get', 'Map', 'Idle'`, 0],
])('-f %s', async (typed, answer, compiles) => expect(await lookUp(typed)).toEqual([answer, compiles]));

test('a generic that the compiler crashes on is found by the name in the report', async () => {
  const report = "# m\n./main.go:3:6: internal compiler error: 'Idle[go.shape.int]': bad";
  expect(await lookUp('Idle', report)).toEqual(['m Idle[go.shape.int]', 1]);
});

test('a release of Go that cannot log is refused by name', async () => {
  const project = new Project({ go: '#!/bin/sh\necho go version go1.11.3 linux/amd64\n' });
  expect(await irstep(['run', '-f', 'sum', '--', project.path('go'), 'build'])).toMatchObject({
    status: 2,
    stderr: 'irstep: Go 1.11.3 is too old: run needs Go 1.12 or later\n',
  });
});
