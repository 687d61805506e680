import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Replay } from '../source/index.js';
import { Random } from './support/random.js';
import { bodyOf, furnace, open } from './support/traces.js';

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
