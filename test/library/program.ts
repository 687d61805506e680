// A user's program, written against release 0.1.0 of the library. It names every export and the members that can be
// reached from them. A change that needs an edit here breaks such users.
import assert from 'node:assert/strict';
import { createReadStream, readFileSync } from 'node:fs';
import {
  type Block,
  type BlockFacts,
  type BlockId,
  type Body,
  type ChangeKind,
  describeProblem,
  type Edit,
  type Event,
  type Fault,
  type FunctionSource,
  type Hit,
  type HitRole,
  type Id,
  InputError,
  type Instruction,
  type InstructionId,
  type OpenOptions,
  openTrace,
  type Part,
  type Pass,
  type PrintedChange,
  type PrintedFunction,
  type Problem,
  Replay,
  type State,
  type Timeline,
  type Trace,
  type Traits,
  type Unchecked,
} from 'irstep';

const same = <Value>(actual: Value, wanted: Value): void => assert.deepEqual(actual, wanted);
/** For a member whose value is the library's own business: it must be there, with its type. */
const numbers = (...values: number[]): void => assert.ok(values.every(Number.isFinite));
const booleans = (...values: boolean[]): void => assert.ok(values.every((value) => typeof value === 'boolean'));
const strings = (...values: string[]): void => assert.ok(values.every((value) => typeof value === 'string'));

const LOOP = 'samples/loop.json';
const bytes = readFileSync(LOOP);
const recorded: { event: string; name: string; new_name?: string }[] = JSON.parse(bytes.toString())[0].events;
const passStarts = recorded.flatMap(({ event, name }, step) => (event === 'transform_start' ? [{ name, step }] : []));

// Opening
const options: OpenOptions = { label: 'the sample', debugInfo: false };
for (const input of [new Uint8Array(bytes), createReadStream(LOOP)]) {
  const opened = await openTrace(input, options);
  same([opened.label, opened.functions.length], ['the sample', 3]);
  opened.close();
}
await assert.rejects(openTrace('no-such-file'), InputError);
const error: Error = new InputError('why');
same([error.name, error.message], ['InputError', 'why']);

// Trace and FunctionSource
const trace: Trace = await openTrace(LOOP);
const sources: readonly FunctionSource[] = trace.functions;
same(
  sources.map((each) => [each.name, each.present, each.countPasses(), each.inferred, each.module]),
  [
    ['total', true, 7, false, undefined],
    ['double', false, 2, false, undefined],
    ['main', true, 7, false, undefined],
  ],
);
numbers(sources[0].bytes);
booleans(sources[0].closed ?? true);
same(typeof sources[0].open, 'function');
same([trace.scanned, trace.size, trace.bytesRead, trace.crashedIn], [true, bytes.length, bytes.length, undefined]);
same([trace.messages, trace.problems, trace.problemsOf(), trace.problemsOf(sources[0])], [[], [], [], []]);
same(await trace.scanMore(), false);
same([trace.select('mai').name, trace.timeline(sources[1]).name, trace.timeline().name], ['main', 'double', 'total']);
same(trace.peek(sources[2]).name, 'main');

// Timeline and Pass
const timeline: Timeline = trace.timeline('total');
assert.equal(timeline.source, sources[0]);
same([timeline.length, timeline.complete, timeline.read(true)], [recorded.length, true, false]);
same(timeline.problems.all, []);
same(timeline.problems.has('cut-off'), false);
numbers(timeline.progress, timeline.weight, timeline.opening, timeline.changingStep(0, 1) ?? Number.NaN);
assert.ok(timeline.touches && timeline.nameIndex);
const passes: readonly Pass[] = timeline.passes;
same(
  passes.map(({ index, name, from, to }) => [index, name, from, to]),
  passStarts.map(({ name, step }, at) => [at + 1, name, step, passStarts[at + 1]?.step ?? recorded.length]),
);
assert.equal(timeline.passAt(passes[3].to), passes[3]);
same(timeline.passPositionAt(passes[3].to), 3);

// Event and Edit
function fieldsOf(edit: Edit): unknown[] {
  switch (edit.type) {
    case 'add':
    case 'remove':
      return [edit.block, edit.index, edit.instruction.id];
    case 'update':
      return [edit.block, edit.index, edit.instruction.body, edit.before.body];
    case 'define':
      return [edit.instruction];
    case 'move':
      return [edit.block, edit.index, edit.instruction, edit.from.block, edit.from.index];
    case 'add-block':
      return [edit.block, edit.index, edit.header.parts];
    case 'move-block':
      return [edit.block, edit.index, edit.from];
    case 'update-block':
      return [edit.block, edit.header];
    case 'remove-block':
      return [edit.block, edit.index, edit.instructions.length];
    case 'signature':
      return [edit.signature.body, edit.before.body];
    case 'traits':
      return [edit.traits.ssa];
    case 'rename':
      return [edit.id];
    case 'renumber':
      return [edit.count];
    case 'pass':
      return [edit.name];
    case 'note':
      return [edit.text];
  }
}
function checkEvents(events: readonly Event[]): void {
  assert.ok(events.length > 0);
  for (const event of events) {
    booleans(event.quiet);
    if (event.type === 'group') strings(event.text ?? '');
    for (const edit of event.type === 'group' ? event.edits : [event]) assert.ok(!fieldsOf(edit).includes(undefined));
  }
}
checkEvents(timeline.events);

// Replay
const replay = new Replay(timeline);
assert.equal(replay.timeline, timeline);
same([replay.step, replay.pass], [0, undefined]);
same([replay.forward().step, replay.forward(4).step, replay.back().step, replay.back(99).step], [1, 5, 4, 0]);
assert.throws(() => replay.seek('pass:None'), InputError);
same([replay.seek(17).state.step, replay.seek('pass:FoldConstants').pass?.name], [17, 'FoldConstants']);
const changes: PrintedChange[] = replay.diff('pass:Inline');
same<ChangeKind[]>(
  changes.map(({ kind }) => kind),
  ['removed', 'updated'],
);
same(
  changes.map(({ entity, before, after }) => [entity, before, after]),
  [
    ['instruction', 'int %15 = add int 4, int 4', null],
    ['instruction', 'int %scaled = mul %item, %15', 'int %scaled = shift_left %item, int 3'],
  ],
);
same(
  replay
    .seek('end')
    .diff()
    .map(({ kind, after }) => [kind, after]),
  [['renamed', 'loop:']],
);
same(replay.diff(replay.step), []);

const printed: PrintedFunction = replay.show();
same([printed.function, printed.step], ['total', recorded.length]);
strings(printed.signature);
same(
  printed.blocks.map(({ name, label }) => [name, label]),
  ['entry', 'loop', 'body', 'done'].map((name) => [name, `${name}:`]),
);
const scaled = printed.blocks[2].instructions.find(({ name }) => name === 'scaled');
same([scaled?.id, scaled?.text], [changes[1].id, changes[1].after]);

const facts: BlockFacts = replay.controlFlow()[2];
same(
  [facts.name, facts.successors, facts.predecessors, facts.reachable, facts.idom, facts.frontier, facts.loopDepth],
  ['body', ['loop'], ['loop'], true, 'loop', ['loop'], 1],
);

// Hit
const [hit]: Hit[] = replay.find('sum.next');
same([hit.step, hit.pass?.name], [1 + recorded.findIndex((event) => event.new_name === 'sum.next'), 'NameValues']);
strings(hit.text, hit.note ?? '');
same<HitRole[]>(
  replay.history('sum.next').map(({ role }) => role),
  ['added', 'updated', 'renamed'],
);
same(replay.history('15').at(-1)?.replacedBy, ['int 8']);
same<Id | undefined>(replay.findText('shift_left')[0].line, scaled?.id);

// State, Block, Instruction, Body and Traits
const state: State = timeline.stateAt(timeline.length);
same<readonly BlockId[]>(
  state.order,
  printed.blocks.map(({ id }) => id),
);
same(state.size, printed.blocks.flatMap(({ instructions }) => instructions).length);
numbers(state.edgesChangedAt, state.signature.body.parts.length, state.signature.brief.parts.length);
booleans(state.signature.named);
const block: Block | undefined = state.blocks.get(state.order[2]);
assert.ok(block);
const instruction: Instruction | undefined = block.instructions.find(({ id }) => id === scaled?.id);
assert.ok(instruction);
const id: InstructionId = instruction.id;
numbers(block.id, block.placedAt, block.header.parts.length, instruction.placedAt, instruction.changedAt);
same([instruction.branches, block.instructions.at(-1)?.branches], [false, true]);
const body: Body = instruction.body;
same([body.opcode, body.kind], ['shift_left', 'plain']);
function textOf(part: Part): string {
  if (typeof part === 'object') return part.kind === 'link' ? part.target : part.text;
  return typeof part === 'string' ? part : '';
}
assert.match(body.parts.map(textOf).join(''), /shift_left/);
const traits: Traits = state.traits;
same([traits.sigil, traits.ssa, traits.braces], ['%', true, false]);
strings(traits.language, traits.indent, traits.returnsOnFirstEdge ?? '');
booleans(traits.dominance, traits.ordered, traits.terminators, traits.phiBlockFirst, traits.phiPerEdge);

// The names of a state
const { names } = state;
assert.equal(timeline.names, names);
same([names.at(id, state.step), names.original(hit.line)], ['scaled', '7']);
same(
  names.tenures(hit.line).map(({ name, from, until }) => [name, from === hit.step, until === hit.step]),
  [
    ['7', false, true],
    ['sum.next', true, false],
  ],
);
assert.ok(names.renamedBetween(hit.step - 1, hit.step).has(hit.line));
assert.ok(names.renames.some((rename) => rename.step === hit.step && rename.id === hit.line));
numbers(names.count, names.changes.ids.length, names.changes.names.length);
same(replay.check(), []);
const unchecked: Unchecked[] = replay.unchecked();
same(unchecked, []);
trace.close();

// Fault
const buggy = await openTrace('samples/buggy.json');
const [fault]: Fault[] = new Replay(buggy.timeline()).check();
same([fault.pass?.name, fault.code], ['Sink', 'not-dominated']);
numbers(fault.step, fault.line, fault.resolvedAt ?? 0);
strings(fault.message);
buggy.close();

// Problem
const damaged = await openTrace(
  Buffer.from(JSON.stringify([{ name: 'f', present: true, events: [{ event: 'remove_instruction', name: 'x' }] }])),
);
damaged.timeline();
const [problem]: Problem[] = damaged.problems;
same([problem.count, problem.place.function, problem.place.event], [1, 'f', 1]);
numbers(problem.place.step ?? 0, problem.place.line ?? 0, problem.place.column ?? 0);
strings(problem.code);
assert.ok(describeProblem(problem).includes(problem.message));
assert.match(describeProblem({ code: 'mine', message: 'odd', place: { line: 3 }, count: 1 }), /line 3.*odd/);
damaged.close();

// What a log adds to a pass
const LOG = 'samples/score.llvm.log';
const logLines = readFileSync(LOG, 'utf8').split('\n');
const log = await openTrace(LOG);
const logged = log.timeline();
checkEvents(logged.events);
const sroa = logged.passes.find(({ name }) => name === 'SROAPass');
assert.ok(sroa?.line && logged.source.inferred);
assert.match(logLines[sroa.line - 1], /IR Dump After SROAPass/);
booleans(sroa.partial ?? false, sroa.first ?? false, sroa.crashed ?? false, sroa.unnamed ?? false);
strings(sroa.remark ?? '', ...(sroa.covers ?? []), ...(sroa.fragment?.() ?? []));
log.close();

console.log('all checks passed');
