import { expect, test } from 'vitest';
import { measureAccuracy } from '../support/accuracy.js';
import * as compilers from '../support/compilers.js';
import { ADDRESS_CLANG, clangCompile } from '../support/compilers.js';
import { logOfBodies } from '../support/logs.js';
import { canAsk, Recording, zlibExamples } from '../support/recording.js';

const recording = new Recording(import.meta.url);
const addressedLog = recording.of(compilers.addressedLog);
const namedLog = recording.of(compilers.namedLog);

/** `@1` at the end of a line is its address. */
function measure(...bodies: string[][]) {
  const log = logOfBodies(...bodies).replace(/ @(\d+)$/gm, ' ; 0x$1');
  return measureAccuracy(log, log);
}

const [A, B, C] = ['call void @a()', 'call void @b()', 'call void @c()'];

test('a move costs two lines in every diff, and only a text diff loses the instruction', async () => {
  expect(
    await measure([`${A} @1`, `${B} @2`, `${C} @3`, 'ret i32 0 @4'], [`${B} @2`, `${C} @3`, `${A} @1`, 'ret i32 0 @4']),
  ).toEqual({
    survivors: 4,
    identity: { irstep: { lost: 0, wrong: 0, mixedUp: 0 }, blanked: { lost: 1, wrong: 0, mixedUp: 0 } },
    size: { irstep: 2, named: 2, blanked: 2, numbered: 2 },
    reused: 0,
  });
});

test('a moved block costs two lines for each of its instructions', async () => {
  const entry = 'br i1 true, label %x, label %y @1';
  const [x, y] = [
    ['x:', `${A} @2`, 'ret i32 1 @3'],
    ['y:', `${B} @4`, 'ret i32 2 @5'],
  ];
  expect((await measure([entry, ...x, ...y], [entry, ...y, ...x])).size).toMatchObject({ irstep: 4, named: 4 });
});

test('pairs are judged by the addresses, which irstep does not see', async () => {
  const { identity } = await measure(
    [`${A} @1`, `${A} @2`, `${B} @3`, `${C} @4`, 'ret i32 0 @5'],
    [`${A} @2`, `${A} @1`, `${B} @6`, 'ret i32 0 @5'],
  );
  expect(identity.irstep).toEqual({ lost: 2, wrong: 3, mixedUp: 2 });
  expect(identity.blanked).toEqual(identity.irstep);
});

test('a reused address is counted', async () => {
  const { reused } = await measure([`${A} @1`, 'ret i32 0 @2'], ['ret i32 0 @2'], [`${B} @1`, 'ret i32 0 @2']);
  expect(reused).toBe(1);
});

test.runIf(canAsk(ADDRESS_CLANG)).each(['test/programs/calls.c', ...zlibExamples('zpipe')])(
  'on %s, irstep loses far fewer instructions than a text diff, and its diffs are no longer',
  async (file) => {
    const compile = clangCompile(ADDRESS_CLANG, file);
    const { survivors, identity, size, reused } = await measureAccuracy(
      await addressedLog(compile),
      await namedLog(compile),
    );
    expect(reused).toBe(0);
    expect(survivors).toBeGreaterThan(1000);
    expect(identity.irstep.lost / survivors).toBeLessThan(0.005);
    expect(identity.irstep.lost).toBeLessThan(identity.blanked.lost / 2);
    expect(identity.irstep.mixedUp).toBeLessThanOrEqual(identity.blanked.mixedUp);
    expect(size.irstep / size.named).toBeLessThanOrEqual(1.1);
  },
);
