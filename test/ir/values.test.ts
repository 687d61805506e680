import { expect, test } from 'vitest';
import { Replay } from '../../source/index.js';
import { type Part, Role } from '../../source/ir/body.js';
import { DEFAULT_TRAITS } from '../../source/ir/state.js';
import { NameKind, Shapes, SnapshotBuilder } from '../../source/match/snapshot.js';
import { matchStates } from '../../source/match/states.js';
import { type Written, writeSnapshot } from '../../source/match/transition.js';
import { definitionsOf } from '../../source/queries/uses.js';
import { Timeline } from '../../source/replay/timeline.js';
import { define } from '../support/logs.js';
import { brief, replayOf } from '../support/traces.js';

const TRAITS = { ...DEFAULT_TRAITS, language: 'toy' };

/** Reads a language with several results and block parameters: `^1(%0, %1):` and `%2, %3 = op %0 ^1`. */
function parse(lines: string[], shapes: Shapes) {
  const builder = new SnapshotBuilder((name) => (/^\^?\d/.test(name) ? NameKind.Positional : NameKind.Real));
  for (const line of lines) {
    const isHeader = line.endsWith(':');
    const pieces = line.split(/((?<=%)\w+|\^\w+)/);
    const names = pieces.filter((_, at) => at % 2 === 1);
    const parts = pieces.map((piece, at): Part => {
      if (at % 2 === 0) return piece;
      if (isHeader || pieces.slice(at).some((later) => later.includes(' = '))) return Role.Definition;
      return piece.startsWith('^') ? Role.Successor : Role.Value;
    });
    const opcode = isHeader ? '' : (/(?:^|= )([a-z]+)/.exec(line) as string[])[1];
    const shape = shapes.of(
      opcode,
      'plain',
      parts.filter((part) => part !== ''),
    );
    const references = names.map((name) => builder.named(name));
    if (isHeader) builder.addBlock(references[0], shape, references);
    else builder.addInstruction(undefined, shape, references);
  }
  const nothing = { shape: shapes.of('', 'plain', []), references: [] };
  const signature = { body: nothing, brief: nothing, named: false };
  return { traits: TRAITS, signature, blocks: builder.blocks, nodes: builder.nodes };
}

/** The history of a function that each of the passes P1, P2, ... leaves as the next of `versions`. */
function replayOfToy(...versions: string[][]) {
  const timeline = new Timeline({
    name: 'f',
    present: true,
    inferred: true,
    bytes: 0,
    countPasses: () => versions.length - 1,
    open(editor) {
      const shapes = new Shapes();
      let written: Written | undefined;
      for (const [at, lines] of versions.entries()) {
        if (at > 0) editor.beginPass({ name: `P${at}` });
        written = writeSnapshot(editor, written, parse(lines, shapes));
      }
      return { advance: () => false, progress: 1 };
    },
  });
  timeline.read(true);
  return new Replay(timeline).seek('end');
}

const life = (replay: Replay, name: string) => replay.history(name).map(({ role, text }) => `${role} ${text}`);

test('each result of an instruction keeps its identity through a renumbering', () => {
  const replay = replayOfToy(
    ['^0:', '%0 = dead', '%1, %2 = divmod', 'keep %1', 'print %2'],
    ['^0:', '%0, %1 = divmod', 'keep %0', 'print %1'],
  );
  expect(brief(replay.diff(1))).toEqual(['removed %0 = dead']);
  expect(replay.find('2').map(({ text }) => text)).toEqual(['%1, %2 = divmod']);
  expect(replay.check()).toEqual([]);
});

test('a use that changes from one result to the other is a change', () => {
  const using = (name: string) => ['^0:', '%0, %1 = divmod', `print %${name}`];
  expect(brief(replayOfToy(using('0'), using('1')).diff(1))).toEqual(['updated print %1']);
});

test('a block that loses a parameter keeps the others', () => {
  const replay = replayOfToy(['^0:', 'jump ^1', '^1(%0, %1):', 'print %1'], ['^0:', 'jump ^1', '^1(%0):', 'print %0']);
  expect(brief(replay.diff(1))).toEqual(['updated ^1(%0):']);
  const roles = (name: string) =>
    replay
      .seek(1)
      .history(name)
      .map(({ role }) => role);
  expect([roles('0'), roles('1')]).toEqual([
    ['added', 'removed'],
    ['added', 'updated'],
  ]);
});

test('a parameter is defined by its block, and goes with it', () => {
  const replay = replayOfToy(['^0:', 'jump ^1', '^1(%x):', 'print %x'], ['^0:', 'stop']);
  const { timeline } = replay;
  const [id] = timeline.nameIndex.holders('x');
  expect(definitionsOf(timeline, timeline.stateAt(1), id)).toMatchObject([{ id: timeline.stateAt(1).order[1] }]);
  expect(definitionsOf(timeline, replay.state, id)).toEqual([]);
  expect(life(replay, 'x')).toEqual(['added ^1(%x):', 'removed ^1(%x):']);
});

test.each([
  ['dominates the blocks after it', ['^0:', 'jump ^1', '^1(%x):', 'jump ^2', '^2:', 'print %x'], []],
  [
    'does not dominate a path that skips its block',
    ['^0:', 'fork ^1 ^2', '^1(%x):', 'jump ^2', '^2:', 'print %x'],
    ['not-dominated'],
  ],
  ['is defined once', ['^0:', '%y, %x = two', 'jump ^1', '^1(%x):', 'stop'], ['multiple-definitions']],
])('for check, a parameter %s', (_, lines, codes) => {
  expect(
    replayOfToy(lines)
      .check()
      .map(({ code }) => code),
  ).toEqual(codes);
});

test('two states of different traces are matched whatever their names are', async () => {
  const [named, numbered] = await Promise.all([
    replayOf(define(['%extra = mul i32 %a, 3', '%sum = add i32 %a, 1', 'ret i32 %sum'], 'f', 'i32 %a')),
    replayOf(define(['%2 = add i32 %0, 1', 'ret i32 %2'])),
  ]);
  const pairs = [...matchStates(named.state, numbered.state)].map(([a, b]) =>
    [named.timeline.names.at(a, 1), numbered.timeline.names.at(b, 1)].join('='),
  );
  expect(pairs.sort()).toEqual(['0=1', '=', 'a=0', 'sum=2']);
});
