import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep } from '../../../support/cli.js';
import { goUnderTest, runIn } from '../../../support/go.js';

const files = new Files();
afterAll(() => files.remove());
const { hasGo, releases } = goUnderTest();

const NAMES = 'test/programs/go/names';
const [MAIN, LIB] = ['example.com/m', 'example.com/m/lib'];
const BUILD = 'build -o /dev/null';

describe.runIf(hasGo).each(releases)('Go 1.$minor', ({ go }) => {
  test.each([
    ['main', 'main', MAIN, BUILD],
    ['example.com/m.main', 'main', MAIN, 'build ./...'],
    ['main.func1', 'main.func1', MAIN, BUILD],
    ['init.0', 'init.0', MAIN, BUILD],
    ['Point.Set', '(*Point).Set', MAIN, 'run . -x y'],
    ['main.Point.Get', 'Point.Get', MAIN, 'vet'],
    ['(*Point).Get', '(*Point).Get', MAIN, BUILD],
    ['Named.Get', 'Named.Get', MAIN, BUILD],
    ['(*Tree[T]).Get', '(*Tree[go.shape.string]).Get', MAIN, BUILD],
    ['main.Tree[Elem].Get', '(*Tree[go.shape.string]).Get', MAIN, BUILD],
    ['Tree.Get', '(*Tree[go.shape.string]).Get', MAIN, BUILD],
    ['Pair[K, V]', 'Pair[go.shape.int,go.shape.string]', MAIN, BUILD],
    ['Pair[K comparable, V any]', 'Pair[go.shape.int,go.shape.string]', MAIN, BUILD],
    ['Map[int]', 'Map[go.shape.int,go.shape.string]', MAIN, BUILD],
    ['Map[K, Point]', 'Map[go.shape.string,go.shape.struct { main.x int }]', MAIN, BUILD],
    ['Box[Count].Open', 'Box[go.shape.int].Open', MAIN, BUILD],
    ['Box[*Point].Open', 'Box[go.shape.*uint8].Open', MAIN, BUILD],
    ['lib.Id[...]', 'Id[go.shape.struct { main.x int }]', MAIN, BUILD],
    ['first[byte]', 'first[go.shape.uint8]', LIB, BUILD],
    ['twice', 'twice', LIB, BUILD],
    ['helper', 'helper[go.shape.int]', LIB, 'test -run X ./lib -v'],
    ['outer', 'outer', `${LIB}_test`, 'test ./lib'],
    ['Sum', 'Sum', LIB, 'test ./...'],
    ['strconv.Itoa', 'Itoa', 'strconv', BUILD],
  ])('-f %s is %s', async (typed, name, module, command) => {
    const log = files.write('');
    const { stdout } = await runIn(NAMES, typed, [go, ...command.split(' ')], '--json', '--save', log);
    // Go 1.19 ends each shape with its index.
    expect(JSON.parse(stdout.replace(/_\d(?=[,\]])/g, ''))).toMatchObject([{ name, module }]);
    expect((await irstep(['passes', log, '-f', typed])).stdout).toContain('regalloc');
  });

  test.each([
    ['Map[K, V]', /each shape; give -f one of (?=.*'Map\[go\.shape\.int)(?=.*'Map\[go\.shape\.string)/],
    ['Map[bool]', /nothing instantiates Map\[bool\] with those types; Go compiles 'Map\[go\.shape/],
    ['Map[Count]', /nothing instantiates/],
    ['lib.Unused', /is generic and is never instantiated/],
    ['Point.Get[int]', /is not generic/],
    ['(*Tree[T]).Gte', /no function "\(\*Tree\[T\]\)\.Gte"; similar names are '\(\*Tree\)\.Get'/],
    ['main.func7', /similar names are .*'main\.func1'/],
    ['strconv.Iota', /similar names are .*'strconv\.Itoa'/],
    ['runtime.memmove', /has no body in runtime/],
  ])('-f %s is refused before the command runs', async (typed, message) => {
    const output = `${files.directory}/unwritten`;
    const { status, stderr } = await runIn(NAMES, typed, [go, 'build', '-o', output]);
    expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
    expect(existsSync(output)).toBe(false);
  });

  test('a shape that is offered is taken', async () => {
    const build = [go, ...BUILD.split(' ')];
    const [, shape] = /one of '([^']*)'/.exec((await runIn(NAMES, 'Box.Open', build)).stderr) ?? [];
    expect(JSON.parse((await runIn(NAMES, shape, build, '--json')).stdout)).toMatchObject([{ name: shape }]);
  });

  test.each([
    ['a type error', 'func f() { oops() }', 'f', 'undefined: oops'],
    ['a type error in a generic', 'func f[T any]() { oops() }', 'f[T]', 'undefined: oops'],
    ['a bracket that hides the function', 'func g() {\nfunc f() {}', 'f', 'syntax error'],
    ['a missing import', 'import "no/such"\nfunc g() {}', 'f', 'no/such'],
  ])("%s gets Go's own message, once", async (_, code, typed, message) => {
    const directory = mkdtempSync(`${files.directory}/bad`);
    writeFileSync(`${directory}/go.mod`, 'module bad\ngo 1.19\n');
    writeFileSync(`${directory}/bad.go`, `package bad\n${code}\n`);
    const { stderr } = await runIn(directory, typed, [go, 'build']);
    expect(stderr.split('\n').filter((line) => line.includes(message))).toHaveLength(1);
    expect(stderr).toContain('before it printed any function');
  });
});
