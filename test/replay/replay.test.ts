import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Pass, Replay } from '../../source/index.js';
import { summaryOf } from '../../source/queries/passes.js';
import { define, dumpAfter, logOfBodies } from '../support/logs.js';
import { Random } from '../support/random.js';
import { bodyOf, brief, furnace, open, replayOf } from '../support/traces.js';

type Entity = { name: string; opcode?: string; operands?: Entity[]; members?: Entity[] };

/** A plain replay, with objects that point at each other and no checkpoints. It shares no code with the engine. */
class Model {
  named = new Map<string, Entity>();
  blocks: Entity[] = [];

  get(name: string) {
    if (!this.named.has(name)) this.named.set(name, { name });
    return this.named.get(name) as Entity;
  }

  apply(event) {
    const entity = this.get(event.name);
    if (event.event === 'add_basic_block') this.blocks.push(Object.assign(entity, { members: [] }));
    if (event.event === 'remove_basic_block') this.blocks = this.blocks.filter((block) => block !== entity);
    if (event.event === 'add_instruction') this.get(event.basic_block).members?.splice(event.index, 0, entity);
    if (event.event === 'update_instruction')
      Object.assign(entity, { opcode: event.opcode, operands: event.operands.map(({ name }) => this.get(name)) });
    if (event.event === 'remove_instruction')
      for (const block of this.blocks) block.members = block.members?.filter((each) => each !== entity);
    if (event.new_name) this.named.set(event.new_name, Object.assign(entity, { name: event.new_name }));
    return this;
  }

  get placed() {
    return this.blocks.flatMap(({ members }) => members ?? []);
  }

  get lines() {
    const operand = ({ name, members }: Entity) => `${members ? 'label ' : ''}%${name}`;
    return this.blocks.flatMap(({ name, members = [] }) => [
      `${name}:`,
      ...members.map((each) => ` int %${each.name} = ${each.opcode} ${each.operands?.map(operand).join(', ')}`),
    ]);
  }
}

const replayed = (events: unknown[], step: number) =>
  events.slice(0, step).reduce((model: Model, event) => model.apply(event), new Model());

function randomEvents(random: Random, count: number) {
  const events: unknown[] = [...furnace.preamble];
  const model = replayed(events, events.length);
  const emit = (event: unknown) => model.apply(events[events.push(event) - 1]);
  const define = (name: string) =>
    emit(
      furnace.define(name, `op${random.below(3)}`, [
        furnace.value(random.pick(model.placed)?.name ?? name),
        furnace.label(random.pick(model.blocks).name),
      ]),
    );
  const place = (name: string, block = random.pick(model.blocks)) =>
    emit(furnace.place(name, random.below((block.members?.length ?? 0) + 1), block.name));
  while (events.length < count) {
    const fresh = `n${events.length}`;
    const [roll, old] = [random.below(100), random.pick(model.placed)?.name];
    if (roll < 30 || !old) define(fresh) && place(fresh);
    else if (roll < 50) define(old);
    else if (roll < 62) emit(furnace.remove(old));
    else if (roll < 76) emit(furnace.remove(old)) && place(old);
    else if (roll < 82) emit(furnace.rename(old, fresh));
    else if (roll < 85) emit({ event: 'rename_basic_block', name: random.pick(model.blocks).name, new_name: fresh });
    else if (roll < 90) emit(furnace.block(fresh));
    else if (roll < 92 && model.blocks.length > 1)
      emit({ event: 'remove_basic_block', name: random.pick(model.blocks).name });
    else emit(furnace.pass(`P${roll}`));
  }
  return events;
}

const EVENTS = 700;
const moves = fc.array(fc.tuple(fc.constantFrom('seek', 'forward', 'back'), fc.nat(EVENTS), fc.nat(70)), {
  minLength: 20,
  maxLength: 40,
});

async function randomReplay(seed: number) {
  const events = randomEvents(new Random(seed), EVENTS);
  return { events, replay: new Replay((await open({ name: 'f', present: true, events })).timeline()) };
}

// Checkpoints are about 64 events apart in functions this small, so most moves cross some.
test('any sequence of steps and seeks gives the state of a plain replay from zero', async () => {
  const property = fc.asyncProperty(fc.nat(), moves, async (seed, sequence) => {
    const { events, replay } = await randomReplay(seed);
    let step = 0;
    for (const [move, target, distance] of sequence) {
      step =
        move === 'seek'
          ? target
          : Math.max(0, Math.min(events.length, step + (move === 'forward' ? distance : -distance)));
      replay[move](move === 'seek' ? target : distance);
      expect(replay.step).toBe(step);
      expect(bodyOf(replay)).toEqual(replayed(events, step).lines);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a diff between any two steps names each entity once, and leaves the rest in their order', async () => {
  const property = fc.asyncProperty(fc.nat(), moves, async (seed, sequence) => {
    const { replay } = await randomReplay(seed);
    const listed = (step: number) =>
      replay
        .seek(step)
        .show()
        .blocks.flatMap((block) => block.instructions.map((each) => ({ ...each, block: block.id })));
    for (const [move, from, distance] of sequence) {
      const to = Math.max(0, Math.min(EVENTS, from + (move === 'back' ? -distance : distance)));
      const [before, after] = [listed(from), listed(to)];
      const changes = replay.diff(from).filter(({ entity }) => entity === 'instruction');
      const kindOf = new Map(changes.map(({ id, kind }) => [id, kind]));
      const textIn = (lines: typeof before, id: number) => lines.find((each) => each.id === id)?.text ?? null;
      expect(kindOf.size).toBe(changes.length);
      for (const change of changes)
        expect([change.before, change.after]).toEqual([textIn(before, change.id), textIn(after, change.id)]);
      const rest = (lines: typeof before) =>
        lines
          .filter(({ id }) => (kindOf.get(id) ?? 'renamed') === 'renamed')
          .map(({ id, block, text }) => [id, block, /op\d/.exec(text)?.[0]]);
      expect(rest(after)).toEqual(rest(before));
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});

/** A function of instructions with these names, and then a pass. */
async function afterPass(names: string[], ...events: unknown[]) {
  const built = names.flatMap((name, at) => [furnace.define(name, 'op'), furnace.place(name, at)]);
  return replayOf(furnace.function(...built, furnace.pass('Before'), furnace.pass('P'), ...events));
}

const changesOf = (replay: Replay) => brief(replay.diff('pass:1')).map((line) => line.replace(/int | = .*/g, ''));

test.each([
  ['w x y z', []],
  ['x y z w', ['moved %w']],
  ['z w x y', ['moved %z']],
])('taking out w x y z and putting back %s is the fewest moves', async (order, moves) => {
  const names = ['w', 'x', 'y', 'z'];
  const placed = order.split(' ').map((name, at) => furnace.place(name, at));
  const replay = await afterPass(names, ...names.map(furnace.remove), ...placed);
  expect(changesOf(replay)).toEqual(moves);
});

test('the instruction that was moved is the one reported, not the one that it passed', async () => {
  const { remove, place } = furnace;
  expect(changesOf(await afterPass(['x', 'y'], remove('x'), place('x', 1)))).toEqual(['moved %x']);
  expect(changesOf(await afterPass(['x', 'y'], remove('y'), place('y', 0)))).toEqual(['moved %y']);
});

test('a removed instruction is listed where it stood', async () => {
  const { remove, define } = furnace;
  const replay = await afterPass(['x', 'y', 'z'], define('x', 'new'), define('z', 'new'), remove('y'));
  expect(changesOf(replay)).toEqual(['updated %x', 'removed %y', 'updated %z']);
});

test('a rename that is undone is no change', async () => {
  const { rename } = furnace;
  expect(changesOf(await afterPass(['x', 'y'], rename('x', 't'), rename('t', 'x'), rename('y', 'z')))).toEqual([
    'renamed %z',
  ]);
});

test('a renamed argument is a change of the signature', async () => {
  const replay = await replayOf(
    ['x', 'y'].map((name) => dumpAfter('P') + define(['ret i32 0'], 'f', `i32 %${name}`)).join(''),
  );
  expect(brief(replay.diff('pass:1'))).toEqual(['renamed define i32 @f(i32 %y)']);
});

test('the counts of added and removed lines leave out labels', async () => {
  const replay = await replayOf(logOfBodies(['ret i32 0', 'x:', 'unreachable'], ['call void @g()', 'ret i32 1']));
  expect(summaryOf(replay.timeline, replay.timeline.passes[1])).toMatchObject({ added: 1, removed: 1, changed: 1 });
});

test('at every step, the size and the edges are those of a plain replay', async () => {
  const { events, replay } = await randomReplay(7);
  const model = new Model();
  for (const event of events) {
    model.apply(event);
    const edges = model.blocks.map(({ members = [] }) => {
      const targets = members.flatMap(({ operands = [] }) => operands.filter((each) => model.blocks.includes(each)));
      return [...new Set(targets.map(({ name }) => name))].sort();
    });
    const flow = replay.forward().controlFlow();
    const there = (name: string) => flow.some((block) => block.name === name);
    expect(flow.map(({ successors }) => [...new Set(successors.filter(there))].sort())).toEqual(edges);
    expect(replay.state.size).toBe(model.placed.length);
  }
});

test("a diff has no moves if it ends in unordered blocks, as before Go's schedule pass", async () => {
  const replay = await replayOf(readFileSync('samples/sum.go.log', 'utf8'));
  const { from, to } = replay.seek('pass:schedule').pass as Pass;
  const moves = (start: number, end: number) =>
    replay
      .seek(end)
      .diff(start)
      .filter(({ kind }) => kind === 'moved');
  expect(moves(from, to)).not.toEqual([]);
  expect(moves(to, from)).toEqual([]);
});
