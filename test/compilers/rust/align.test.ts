import { expect, test } from 'vitest';
import { align } from '../../../source/compilers/rust/align.js';

/** Locals numbered from 0, each written as its type and, optionally, its span. No statement names them. */
const locals = (...declarations: string[]) =>
  declarations.map((declaration, number) => {
    const [type, span = ''] = declaration.split(' ');
    return { number, type, span, marks: new Set<number>() };
  });

test('a local with the number and type of a deleted one is new if its span differs', () => {
  expect(align(locals('i32 a.rs:1', 'bool a.rs:2'), locals('i32 a.rs:7'))).toEqual([undefined]);
  expect(align(locals('i32 a.rs:1', 'bool a.rs:2'), locals('i32 a.rs:1'))).toEqual([0]);
});

test('a local whose type was rewritten is followed by its number and span', () => {
  expect(align(locals('T a.rs:1'), locals('i32 a.rs:1'))).toEqual([0]);
});

test('if two locals swap places and another is deleted, the earlier of the two keeps its identity', () => {
  expect(align(locals('i32', 'bool', 'char'), locals('bool', 'i32'))).toEqual([undefined, 0]);
});

test('a thousand locals are followed when the first hundred are deleted', () => {
  const types = Array.from({ length: 1000 }, (_, at) => `T${at}`);
  expect(align(locals(...types), locals(...types.slice(100)))).toEqual([...types.keys()].slice(100));
});
