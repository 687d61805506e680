import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openTrace, Replay, type Trace } from '../../source/index.js';
import { byBreadth } from '../support/breadth.js';
import { Files, irstep } from '../support/cli.js';
import { IRSTEP, pause } from '../support/pty.js';
import { Random } from '../support/random.js';
import { bodyOf, furnace, open, SAMPLES } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

/** All that a trace says: each function at the end of each pass. */
const contentsOf = (trace: Trace) =>
  trace.functions.map((source) => {
    const replay = new Replay(trace.timeline(source));
    return {
      name: source.name,
      present: source.present,
      passes: replay.timeline.passes.map(({ name, to }) => [name, replay.seek(to).show()]),
    };
  });

async function* dribbled(bytes: Buffer) {
  const random = new Random(4);
  for (let at = 0, size = 1; at < bytes.length; at += size, size = 1 + random.below(400))
    yield bytes.subarray(at, at + size);
}

const eachLine = (text: string, change: (line: string) => string) =>
  `${text.trimEnd().split('\n').map(change).join('\n')}\n`;
const powerShell = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');

const FORMS: Record<string, (text: string) => string | Buffer> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 and CRLF': powerShell,
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'no last newline': (text) => text.trimEnd(),
  'spaces after each line': (text) => eachLine(text, (line) => `${line}   `),
  gzip: (text) => gzipSync(text),
  'gzip of UTF-16, in two members': (text) =>
    Buffer.concat([gzipSync(powerShell(text).subarray(0, 999)), gzipSync(powerShell(text).subarray(999))]),
  'colour codes': (text) => eachLine(text, (line) => `\x1b[0;1;31m${line}\x1b[0m\x1b[K`),
  "GitHub's timestamps": (text) => eachLine(text, (line) => `2026-01-02T03:04:05.6789012Z ${line}`),
  "GitLab's, coloured, with CRLF": (text) =>
    eachLine(text, (line) => `\x1b[32m2026-01-02T03:04:05.678901Z 01E\x1b[0m ${line}\r`),
  "Jenkins's": (text) => eachLine(text, (line) => `03:04:05  ${line}`),
  'bracketed times': (text) => eachLine(text, (line) => `[03:04:05] ${line}`),
  "Markdown's indent": (text) => `Here it is:\n\n${eachLine(text, (line) => line && `    ${line}`)}`,
  'a tab before each line': (text) => eachLine(text, (line) => `\t${line}`),
  'mail quoting, among prose': (text) => `You wrote:\n${eachLine(text, (line) => `> ${line}`.trimEnd())}\nThanks.\n`,
  'mail quoting, twice': (text) => eachLine(text, (line) => `>>${line}`),
  'no-break spaces': (text) => eachLine(text, (line) => ` ${line}`).replaceAll(' ', '\u00a0'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'CR alone, and timestamps': (text) => eachLine(text, (line) => `[03:04:05] ${line}`).replaceAll('\n', '\r'),
  'a progress bar': (text) => `\r10%\r[2/3] cc\r${text}`,
  'build output above': (text) =>
    `[1/2] Building {x}.o\n{"reason": "compiler-artifact", "kind": ["lib"]}\nmake: warning: "clock skew\n${text}`,
};

describe.each(SAMPLES)('%s', (path) => {
  const text = readFileSync(path, 'utf8');

  let wanted: ReturnType<typeof contentsOf>;
  beforeAll(async () => {
    wanted = contentsOf(await open(text));
  });

  // Every form is tried with a third of the samples, and in the sweep with all.
  const forms = Object.keys(FORMS).filter((_, at) => (at + SAMPLES.indexOf(path)) % byBreadth(3, 1) === 0);

  test.each(forms)('with %s, from a file or in small pieces, is the same', async (form) => {
    const bytes = Buffer.from(FORMS[form](text));
    for (const trace of [await openTrace(files.write(bytes)), await openTrace(dribbled(bytes))]) {
      expect(contentsOf(trace)).toEqual(wanted);
      expect(trace.problems).toEqual([]);
      trace.close();
    }
  });
});

describe('shapes of JSON', () => {
  const functions = JSON.parse(readFileSync('samples/loop.json', 'utf8'));
  const lines = (items: unknown[]) => items.map((item) => JSON.stringify(item)).join('\n');
  const reversed = (_: string, value: unknown) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value as object).reverse()) : value;

  test.each([
    ['pretty-printed, keys reversed', JSON.stringify(functions, reversed, 4)],
    ['JSON Lines of functions', lines(functions)],
    ['JSON Lines of events under names', lines(functions.flatMap(({ events, ...rest }) => [rest, ...events]))],
    [
      'numbers as strings',
      JSON.stringify(functions, (_, value) => (typeof value === 'number' ? String(value) : value)),
    ],
  ])('%s', async (_, text) => {
    expect(contentsOf(await open(text))).toEqual(contentsOf(await open(functions)));
  });

  test.each([
    ['one function', JSON.stringify(functions[0])],
    ['a bare list of events', JSON.stringify(functions[0].events, null, 1)],
    ['JSON Lines of events', lines(functions[0].events)],
  ])('%s', async (_, text) => {
    const [got, wanted] = [await open(text), await open(functions)].map((trace) =>
      new Replay(trace.timeline()).seek('end'),
    );
    expect([got.step, bodyOf(got)]).toEqual([wanted.step, bodyOf(wanted)]);
  });
});

test('a log that needs cleaning only after megabytes is read from both the file and the spool', async () => {
  const log = readFileSync('samples/score.llvm.log', 'utf8');
  const trace = await openTrace(files.write(log.repeat(10) + log.repeat(80).replaceAll('\n', '\r\n')));
  const bodies = [0, 20, 178].map((at) => bodyOf(new Replay(trace.timeline(trace.functions[at])).seek('end')));
  expect([trace.functions.length, bodies[1], bodies[2]]).toEqual([180, bodies[0], bodies[0]]);
});

test('bytes that are not UTF-8 are Windows-1252, with a warning', async () => {
  const trace = await openTrace(
    Buffer.from(`\n${JSON.stringify({ ...furnace.function(), name: 'caf\xe9 \x80 \xc3\xa9' })}`, 'latin1'),
  );
  expect([trace.functions[0].name, trace.problems]).toMatchObject([
    'café € é',
    [{ code: 'not-utf8', place: { line: 2 } }],
  ]);
});

test.each([
  ['', 'the input is empty; irstep reads Furnace traces'],
  ['int main() {}\n', 'found text with no trace in it, starting "int main() {}"; irstep reads'],
  ['{"name": "irstep"}', 'found JSON with no events in it'],
  [Buffer.alloc(99), 'found binary data; irstep reads'],
  [Buffer.from('28b52ffd00', 'hex'), "zstd -dc '"],
  [Buffer.from('fd377a585a00', 'hex'), "it'\\''s' | irstep"],
  ["; ModuleID = 'm'\ndeclare void @f()\n", 'no function with a body'],
])('%j gets one line', async (contents, message) => {
  const { status, stderr } = await irstep(['list', files.write(contents, "it's")]);
  expect([status, stderr.split('\n').length, stderr]).toEqual([2, 2, expect.stringContaining(message)]);
});

describe('limits, under a heap of 100 MB', () => {
  const start = '[{"name": "f", "events": [';
  const types = (count: number, uses: number) =>
    Array.from({ length: count }, (_, at) => ({
      event: 'type',
      id: at + 2,
      kind: 'parametric',
      name: 'pair',
      parameters: Array(uses).fill(at + 1),
    }));
  const typed = (count: number, uses: number) =>
    JSON.stringify(
      furnace.function(...types(count, uses), furnace.define('x', 'one', [], count + 1), furnace.place('x')),
    );
  const bomb = () =>
    Buffer.concat([
      gzipSync(`${JSON.stringify(furnace.function())}`),
      ...Array(1000).fill(gzipSync(Buffer.alloc(8 << 20, ' '))),
    ]);

  test.each([
    ['nesting', () => start + '['.repeat(1e6), 2, 'nested past the limit of 200 levels'],
    ['a long event', () => `${start}{"event": "${'x'.repeat(20 << 20)}`, 2, 'longer than the limit of 16 MB'],
    [
      'a long line',
      () => `define i32 @f() {\n  ${'x'.repeat(20 << 20)}`,
      2,
      'line 2: a line is longer than the limit of 16 MB',
    ],
    ['endless other output', () => 'y\n'.repeat(33 << 20), 2, 'no trace in the first 64 MB'],
    ['a type that doubles', () => typed(100, 2), 0, 'expands past the limit'],
    ['a type inside 100,000 others', () => typed(100_000, 1), 0, 'nested past the limit'],
    ['a gzip bomb', bomb, 0, 'expands past the limit of 400 times'],
  ])('%s', (_, contents, wanted, message) => {
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--max-old-space-size=100', IRSTEP, 'show', files.write(contents())],
      { encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] },
    );
    expect([status, stderr]).toEqual([wanted, expect.stringContaining(message)]);
  });
});

test('a file that is written over while it is open is not misread; one that grows is fine', async () => {
  const log = readFileSync('samples/score.llvm.log', 'utf8');
  const trace = await openTrace(files.write(log, 'rewritten'));
  files.write(`${log}more\n`, 'rewritten');
  expect(trace.timeline('score').passes).toHaveLength(105);
  files.write(`a warning\n${log}`, 'rewritten');
  await pause(50);
  expect(() => trace.timeline('square')).toThrow('has been rewritten');
});
