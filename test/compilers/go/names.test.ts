import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { open } from '../../support/traces.js';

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

test("the name that run was given chooses that function, and not the next package's", async () => {
  const asked = compiled('x/list', '(*L[go.shape.int]).Push').replace('\n', '\nirstep: asked for (*L[E]).Push\n');
  const trace = await open(asked + compiled('x/other', 'F'));
  expect([trace.select('(*L[E]).Push').name, trace.messages]).toEqual(['(*L[go.shape.int]).Push', []]);
});
