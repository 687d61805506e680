import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseEntry } from '../../../source/compilers/furnace/event-parser.js';
import { NameTable } from '../../../source/compilers/furnace/namespace.js';
import { Cursor } from '../../../source/input/json/cursor.js';

const KEYS = 'event name opcode parameters operands type basic_block index position kind value'.split(' ');

function parse(text: string): unknown[] {
  const entries: unknown[] = [];
  for (const json = new Cursor(Buffer.from(text)); json.next(); ) entries.push(parseEntry(json));
  return entries;
}

/** The fields that a reader would find. */
function fieldsOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fieldsOf);
  if (typeof value !== 'object' || value === null) return value;
  return [...KEYS, 'id'].map((key) => fieldsOf((value as Record<string, unknown>)[key]));
}

function expectAsJsonParse(text: string): void {
  const [entries, expected] = [parse(text), JSON.parse(`[${text}]`)];
  expect(fieldsOf(entries)).toEqual(fieldsOf(expected));
  expect(JSON.stringify(entries)).toBe(JSON.stringify(expected));
}

test('random entries parse and are quoted as with JSON.parse', () => {
  const { entry } = fc.letrec((tie) => ({
    entry: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.nat(), fc.string({ maxLength: 20 }), fc.jsonValue({ maxDepth: 1, stringUnit: 'binary' })),
      fc.array(tie('entry'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...KEYS, 'operands', 'id'), tie('entry'), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(fc.array(entry), fc.constantFrom('', '\t', ' \r\n'), (entries, indent) =>
      expectAsJsonParse(JSON.stringify(entries, null, indent).slice(1, -1)),
    ),
    { numRuns: 500 },
  );
});

test.each([
  '{"n\\u0061me" : "a\\"]}", "kind":"\\\\", "opcode":"", "event":"é"}',
  '{"name":"a","name":"b"},{"__proto__":1,"":2}',
  '{"kind":"a"},{"kind":"ab"},{"kind":"a\\"b"},{"kind":"a"}',
  '{"index":1e2,"type":1.0,"value":12345678901234567890123,"position":-0},0,7',
])('%s parses as with JSON.parse', (text) => {
  // The second time, its words are known.
  expectAsJsonParse(`${text},${text}`);
});

test('NameTable behaves like a Map', () => {
  const change = fc.tuple(fc.string({ maxLength: 2 }), fc.option(fc.nat(), { nil: undefined }));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 300, size: 'max' }), (changes) => {
      const table = new NameTable();
      for (const [name, id] of changes) table.set(name, id);
      for (const [name, id] of new Map(changes)) expect(table.get(name)).toBe(id);
      expect(table.get('absent')).toBeUndefined();
    }),
  );
});
