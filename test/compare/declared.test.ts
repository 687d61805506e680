import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import * as compilers from '../support/compilers.js';
import { mllvm } from '../support/compilers.js';
import { CLANGS, Recording } from '../support/recording.js';

const recording = new Recording(import.meta.url);
const runTool = recording.of(compilers.runTool);

const files = new Files();
afterAll(() => files.remove());

const compare = async (a: string, b: string) => (await json('compare', files.write(a), files.write(b)))[0];
const BODY = `define ptr @f(ptr %p) {
  %q = getelementptr %struct.S, ptr %p, i64 1
  call void @use(ptr @names, ptr @count, ptr @use)
  ret ptr %q
}
`;
const MODULE = `%struct.In = type { i8, i16 }
%struct.S = type { i32, %struct.In }
@text = private constant [3 x i8] c"no\\00", align 1
@unused = constant i32 1
@count = global i32 2
${BODY}
@names = constant [1 x ptr] [
  ptr @text ; the only one
]
declare void @use(ptr, ptr, ptr)
`;

test.each([
  ['the body of a type', '{ i32, %', '{ i64, %', 'type { i64, type { i8, i16 } }'],
  ['a type inside it', '{ i8, i16 }', '<{ i8, i16 }>', 'type { i32, type <{ i8, i16 }> }'],
  ['a constant', 'ptr @text ;', 'ptr null ;', '; @names = [1 x ptr] [ptr null]'],
  ['a constant that it points to', 'c"no', 'c"on', '; @text = [3 x i8] c"on\\00"'],
])('%s is a difference', async (_, before, after, shown) => {
  expect(await compare(MODULE, MODULE.replace(before, after))).toMatchObject({
    same: false,
    changes: [{ kind: 'updated', after: expect.stringContaining(shown) }],
  });
});

test.each([
  ['the name of a type', '%struct.S', '%struct.S.1'],
  ['the name of a type inside it', '%struct.In', '%"class.a b"'],
  ['a constant that is not used', 'constant i32 1', 'constant i32 7'],
  ['the first value of a variable', 'global i32 2', 'global i32 7'],
  ['alignment', 'align 1', 'align 8'],
])('%s is not a difference', async (_, before, after) => {
  const result = await compare(MODULE, MODULE.replaceAll(before, after));
  expect([result.same, result.uncompared]).toEqual([true, undefined]);
});

test('types and globals that a side does not define are listed as compared by name', async () => {
  const other = 'define void @g() {\n  ret void\n}\n';
  const paths = [MODULE + other, BODY + other].map((text) => files.write(text));
  expect((await irstep(['compare', ...paths, '-f', 'f'])).stdout).toBe(
    'f  ends the same, as far as the logs show\n' +
      'compared by name only, as B lacks the definitions: %struct.S, @names, @count, @use\n',
  );
  expect((await irstep(['compare', ...paths])).stdout).toContain(
    'in 1 of the matching functions, types or globals that a log',
  );
});

describe.runIf(CLANGS.length > 0)('in logs', () => {
  const source = (tag: string, word: string) => `struct ${tag} { struct ${tag} *next; long b; }; int puts(const char *);
    long field(struct ${tag} *s, int i) { return s[i].next->b + puts("same"); }
    void greet(void) { puts("${word}"); }`;

  test.each(CLANGS)(
    '%s: a changed string still differs in machine code, and a renamed type never differs',
    async (clang) => {
      const compile = ['-O2', '-c', '-xc', '-', '-o', '/dev/null', ...mllvm('-print-after-all')];
      const logs = [source('S', 'yes'), source('T', 'yet')].map((text) =>
        files.write(runTool(clang, compile, text).stderr),
      );
      const [field, greet] = await json('compare', ...logs, '--all');
      expect([field.same, field.uncompared]).toEqual([true, undefined]);
      expect(field.passes.filter(({ differing }: { differing: number | null }) => differing)).toEqual([]);
      expect(greet).toMatchObject({
        same: false,
        outcome: 'start',
        changes: [{ after: expect.stringContaining('yet') }],
      });
    },
  );
});

test('a table that a pass adds is taken from the next dump of the module', async () => {
  const code = (line: string) => `define i32 @f() {\n  ${line}\n  ret i32 %v\n}\n`;
  const [before, after] = ['%v = call i32 @f()', '%v = load i32, ptr @table'].map(code);
  const log = (value: number) =>
    `; *** IR Dump After OnePass on [module] ***\n; ModuleID = 'm'\n${before}` +
    `; *** IR Dump After TablePass on f ***\n${after}` +
    `; *** IR Dump After LastPass on [module] ***\n; ModuleID = 'm'\n@table = constant i32 ${value}\n${after}`;
  expect(await compare(log(1), log(2))).toMatchObject({ same: false, a: { name: 'TablePass' }, exact: true });
});
