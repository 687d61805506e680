import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openTrace, Replay } from '../../../source/index.js';
import { Role, referenced } from '../../../source/ir/body.js';
import { chainOf } from '../../../source/ir/location.js';
import { blocksOf } from '../../../source/ir/state.js';
import { byTools, canAsk, Recording } from '../../support/recording.js';
import * as rustc from '../../support/rust-mir.js';
import { DEPOT, irstep, judgeDumps, ODDITIES, statementsIn } from '../../support/rust-mir.js';

const recording = new Recording(import.meta.url);
const dumpsOf = recording.ofPath(rustc.dumpsOf);

const ALL = ['-Zdump-mir=all', '-Zdump-mir-graphviz', '--emit=obj'];
const SPANS = '-Zmir-include-spans=yes';
const optimized = () => dumpsOf(DEPOT, '-O', '-g', SPANS, ...ALL);
const plain = () => dumpsOf(DEPOT, ...ALL);
const bare = () => dumpsOf(DEPOT, '-O', ...ALL);
const odd = () => dumpsOf(ODDITIES, SPANS, ...ALL);

const replayOf = async (directory: string, name: string) => new Replay((await openTrace(directory)).timeline(name));
const linesOf = (replay: Replay) =>
  replay.show().blocks.flatMap(({ label, instructions }) => [label, ...instructions.map(({ text }) => text)]);

const linksOf = (replay: Replay) =>
  blocksOf(replay.state)
    .flatMap(({ instructions }) => instructions.flatMap(({ body }) => body.parts))
    .flatMap((part) => (typeof part === 'object' && part.kind === 'link' ? part.target : []));

/** The tests name files and passes as rustc 1.95 does. */
const isRecentEnough = byTools(
  () => true,
  () => rustc.hasRustc(95),
);

describe.runIf(canAsk('rustc') && isRecentEnough())("rustc's MIR", () => {
  test.each([
    ['optimized, with spans', optimized],
    ['optimized', bare],
    ['unoptimized', plain],
    ['odd', odd],
  ])('%s: each dump has its statements and edges, each change its pass, and no fault', async (_, dumps) => {
    const { faults, compared } = await judgeDumps(dumps());
    expect(faults).toEqual([]);
    expect(compared).toBeGreaterThan(400);
  });

  test('a pass changes a function exactly when the statements before and after it differ', async () => {
    const directory = bare();
    const trace = await openTrace(directory);
    const textOf = (file: string) => statementsIn(readFileSync(`${directory}/${file}`, 'utf8')).join('\n');
    const withoutNumbers = (text: string) => text.replace(/\b(_|bb)\d+/g, '$1');
    for (const name of ['total', 'main', 'area']) {
      const timeline = trace.timeline(name);
      for (const { file = '', from, to } of timeline.passes.filter(({ file }) => !file?.includes('-000.'))) {
        const [before, after] = [file.replace(/after.mir$/, 'before.mir'), file].map(textOf);
        const changes = new Replay(timeline).seek(to).diff(from);
        if (before === after) expect(changes, file).toEqual([]);
        if (withoutNumbers(before) !== withoutNumbers(after)) expect(changes, file).not.toEqual([]);
      }
    }
  });

  test.each([optimized, bare, plain])('a pass that renumbers locals shows only its removals', async (dumps) => {
    const trace = await openTrace(dumps());
    let removals = 0;
    for (const source of trace.functions) {
      const timeline = trace.timeline(source);
      for (const { name, from, to, file } of timeline.passes) {
        if (!name.startsWith('SimplifyLocals')) continue;
        // With -g, a statement that is deleted may leave a note for the debugger.
        const changes = new Replay(timeline)
          .seek(to)
          .diff(from)
          .filter(({ after }) => !after?.startsWith('// DBG'));
        expect(
          changes.filter(({ kind }) => kind !== 'removed'),
          file,
        ).toEqual([]);
        removals += changes.length;
      }
    }
    expect(removals).toBeGreaterThan(0);
  });

  test('reordering locals and blocks rewrites no statement', async () => {
    const flags = ['-Zdump-mir=total & Reorder', '-Zmir-enable-passes=+ReorderLocals,+ReorderBasicBlocks'];
    const replay = await replayOf(dumpsOf(DEPOT, '-O', SPANS, ...flags), 'total');
    const first = linesOf(replay.seek('start').seek(1));
    expect(linesOf(replay.seek('end'))).not.toEqual(first);
    expect(replay.diff(1).filter(({ kind, entity }) => kind !== 'moved' || entity !== 'block')).toEqual([]);
  });

  test.each([optimized, bare])('a local keeps its history, and is found by its name in the source', async (dumps) => {
    const directory = dumps();
    const replay = await replayOf(directory, 'total');
    const numberAt = (dump: string) =>
      /debug sum => (_\d+)/.exec(readFileSync(`${directory}/depot.total.${dump}.after.mir`, 'utf8'))?.[1];
    const [first, last] = [numberAt('1-1-000.built'), numberAt('3-3-000.runtime-optimized')];
    expect(first).not.toBe(last);
    const history = replay.seek('end').history('sum');
    expect(history.slice(0, 2).map(({ text }) => text.split(/[(;]/)[0])).toEqual([
      `${first}{sum} = const 0_u32`,
      `${first}{sum} = Add`,
    ]);
    expect(replay.history(last as string)).toEqual(history);
    expect(linesOf(replay)).toContain(`${last}{sum} = const 0_u32; // u32`);
  });

  test('history of a source variable covers every local that held it', async () => {
    const { stdout, stderr } = await irstep('history', odd(), 'n', '-f', 'shadow');
    expect(stderr).toMatch(/3 values are called n at one time or another: in _1; in _2; in _0/);
    expect(stdout).toMatch(/^in _2:\n.* _2\{n\} = Div/m);
  });

  test('what a closure captures, and what a coroutine saves, is named too', async () => {
    const saved = linesOf((await replayOf(plain(), 'fetch::{closure#0}')).seek('end'));
    expect(saved.join('\n')).toMatch(/^\(\(\(\*_\d+\) as variant#3\)\.0: Guard\)\{guard\} = Guard/m);
    const captured = linesOf((await replayOf(plain(), 'total::{closure#0}')).seek(1));
    expect(captured.join('\n')).toContain('(*((*_1).0: &u32)){scale}');
  });

  test('a write defines a local, unless it is through a pointer', async () => {
    const defining = async (directory: string, name: string, at: string | number) => {
      const replay = (await replayOf(directory, name)).seek(at);
      const bodies = blocksOf(replay.state).flatMap(({ instructions }) => instructions.map(({ body }) => body));
      const texts = replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
      return texts.filter((_, at) => referenced(bodies[at], Role.Definition).length > 0);
    };
    expect((await defining(plain(), 'fetch::{closure#0}', 'end')).filter((text) => text[0] !== '_')).toEqual([]);
    expect((await defining(odd(), 'spin', 1)).map((text) => text.slice(0, 4))).toEqual(['_2 =', 'asm!', '_0 =']);
    expect(linesOf((await replayOf(odd(), 'pair')).seek(1)).join('\n')).toMatch(
      /Pair \{ _0: move _\d+, _1: move _\d+ \}/,
    );
  });

  test("a coroutine's transform is credited with what it does around the pass that it runs", async () => {
    const { passes } = (await openTrace(plain())).timeline('fetch::{closure#0}');
    const at = passes.findIndex(({ name }) => name === 'StateTransform');
    expect(passes.slice(at, at + 4).map(({ name }) => name)).toEqual([
      'StateTransform',
      'AbortUnwindingCalls',
      'StateTransform',
      'runtime',
    ]);
    expect(passes[at].to - passes[at].from).toBeGreaterThan(20);
  });

  test('bodies are named as in the source, and a const fn has a const-eval copy', async () => {
    const namesIn = async (directory: string) => (await openTrace(directory)).functions.map(({ name }) => name);
    expect(await namesIn(optimized())).toEqual(
      expect.arrayContaining([
        'Guard::drop',
        'double',
        'double::{const-eval}',
        'quote::promoted[0]',
        'LIMIT',
        'drop_in_place<Guard>',
      ]),
    );
    expect(await namesIn(odd())).toEqual(
      expect.arrayContaining(['stack::Stack::new', 'stack::size', 'queue::size', 'u16::weigh', 'u32::weigh']),
    );
    const trace = await openTrace(optimized());
    expect(trace.timeline('double').passes.map(({ name }) => name)).not.toContain('CtfeLimit');
    expect(trace.select('depot::total').name).toBe('total');
  });

  test('a shim that is dumped under the name of its function is kept apart from it', async () => {
    const lastOf = async (name: string) => linesOf((await replayOf(odd(), name)).seek('end')).join('\n');
    expect(await lastOf('third')).toContain('= Div(');
    expect(await lastOf('third::{shim}')).toContain('= third(');
  });

  test('calls link to their callees', async () => {
    const links = async (directory: string, name: string) => linksOf((await replayOf(directory, name)).seek(1));
    expect(await links(odd(), 'stack::size')).toEqual(['stack::Stack::new', 'stack::Stack::top']);
    expect(await links(odd(), 'queue::size')).toEqual(['stack::size']);
    expect(await links(odd(), 'pair')).toEqual(['u16::weigh']);
    expect(await links(plain(), 'total')).toEqual(expect.arrayContaining(['total::{closure#0}', 'LIMIT']));
    expect(await links(plain(), 'main')).toEqual(expect.arrayContaining(['total', 'fetch', 'quote']));
  });

  test('spans are locations, with the calls that they were inlined through', async () => {
    const source = readFileSync(DEPOT, 'utf8').split('\n');
    const lineOf = (text: string) => source.findIndex((line) => line.includes(text)) + 1;
    const { state } = (await replayOf(optimized(), 'total')).seek('end');
    const chains = blocksOf(state).flatMap(({ instructions }) =>
      instructions.map(({ body }) => chainOf(body.location).map(({ line }) => line)),
    );
    expect(chains).toContainEqual(['n * 2', 'double(*length)', 'area(parcel) * scale', 'sum += weigh'].map(lineOf));
    const { stdout } = await irstep('history', optimized(), `depot.rs:${lineOf('index += 1')}`, '-f', 'total');
    expect(stdout).toMatch(/\{index\} = Add/);
  });

  test('unwind edges are marked in cfg and in DOT', async () => {
    const at = ['-f', 'total', '--at', 'pass:built'];
    const [, from, to] =
      /(bb0)\w* -> (bb\d+)\w* \[label="unwind"/.exec(
        readFileSync(`${plain()}/depot.total.1-1-000.built.after.dot`, 'utf8'),
      ) ?? [];
    expect((await irstep('cfg', plain(), ...at)).stdout).toContain(`${from} -> bb1, ${to} (unwind)\n`);
    expect((await irstep('cfg', plain(), ...at, '--dot')).stdout).toContain(
      `"${from}" -> "${to}" [style=dashed, label="unwind"];`,
    );
  });
});
