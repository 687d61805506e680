import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { bodyOf, brief, furnace, open, replayOf } from '../../support/traces.js';

const { block, pass, define, place, remove, rename, value, label, int } = furnace;
const bodyAfter = async (...events: unknown[]) => bodyOf(await replayOf(furnace.function(...events)));

describe('the stream as specified', () => {
  test('prints each kind of type and operand', async () => {
    const replay = await replayOf(
      furnace.function(
        { event: 'type', id: 2, kind: 'parametric', name: 'list', parameters: [{ kind: 'monotype', name: 'str' }] },
        { event: 'type', id: 3, kind: 'parametric', name: 'map', parameters: [1, 2] },
        { event: 'set_return_type', return_type: 3 },
        { event: 'add_instruction', name: 'x', basic_block: 'entry', position: 0 },
        {
          ...define('x', 'call', [{ kind: 'function', name: 'main' }, { kind: 'argument', name: 'a' }, int(5)], 3),
          parameters: 'tail',
        },
        define('y', 'jump', [value('x'), label('entry')], 0),
        place('y', 1),
      ),
    );
    expect(replay.show().signature).toBe('map<int, list<str>> (int %a)');
    expect(bodyOf(replay)).toEqual([
      'entry:',
      ' map<int, list<str>> %x = call tail function "main", %a, int 5',
      ' jump %x, label %entry',
    ]);
    expect(replay.controlFlow()[0].successors).toEqual(['entry']);
  });

  test.each([
    [
      'names',
      [
        ['entry', int(0)],
        ['loop', value('x')],
      ],
    ],
    [
      'operands',
      [
        [label('entry'), int(0)],
        [label('loop'), value('x')],
      ],
    ],
    ['an object', { entry: int(0), loop: value('x') }],
  ])('reads the blocks of a phi as %s, and makes no edges of them', async (_, operands) => {
    const replay = await replayOf(furnace.function(block('loop'), define('x', 'phi', operands), place('x', 0, 'loop')));
    expect(bodyOf(replay)[2]).toBe(' int %x = phi %entry => int 0, %loop => %x');
    expect(replay.controlFlow().flatMap(({ successors }) => successors)).toEqual([]);
  });

  test('shows a new name in its users, without reporting them as changed', async () => {
    const replay = await replayOf(
      furnace.function(
        define('x', 'one'),
        place('x'),
        define('y', 'use', [value('x'), label('entry')]),
        place('y', 1),
        rename('x', 'z'),
        { event: 'rename_basic_block', name: 'entry', new_name: 'top' },
      ),
    );
    expect(bodyOf(replay)).toEqual(['top:', ' int %z = one', ' int %y = use %z, label %top']);
    expect(brief(replay.diff(8))).toEqual(['renamed top:', 'renamed int %z = one']);
    expect(bodyOf(replay.back(2))[2]).toBe(' int %y = use %x, label %entry');
  });
});

describe('the stream as Furnace really writes it', () => {
  test('keeps a definition past its removal, so a move needs no update', async () => {
    const replay = await replayOf(
      furnace.function(define('x', 'one'), place('x'), define('y', 'two'), place('y', 1), remove('x'), place('x', 1)),
    );
    expect(bodyOf(replay)).toEqual(['entry:', ' int %y = two', ' int %x = one']);
    expect(brief(replay.diff(8))).toEqual(['moved int %x = one']);
    expect(replay.history('x').map(({ role }) => role)).toEqual(['added', 'moved']);
  });

  test('resolves an operand that is defined later', async () => {
    const trace = await open(
      furnace.function(
        define('x', 'use', [value('y'), label('later')]),
        place('x'),
        define('y', 'one'),
        rename('y', 'z'),
        block('later'),
      ),
    );
    expect(bodyOf(new Replay(trace.timeline()).seek('end'))[1]).toBe(' int %x = use %z, label %later');
    expect(trace.problems).toEqual([]);
  });

  test('resolves an operand whose name comes from a later rename', async () => {
    const trace = await open(
      furnace.function(
        define('j', 'branch', [value('v'), label('exit')], 0),
        define('t', 'one'),
        place('t'),
        place('j', 1),
        block('tmp'),
        define('r', 'return', [value('v')], 0),
        { event: 'rename_basic_block', name: 'tmp', new_name: 'exit' },
        rename('t', 'v'),
        place('r', 0, 'exit'),
        rename('v', 'w'),
      ),
    );
    const replay = new Replay(trace.timeline()).seek('end');
    expect(bodyOf(replay)).toEqual(['entry:', ' int %w = one', ' branch %w, label %exit', 'exit:', ' return %w']);
    expect(replay.controlFlow().map(({ successors }) => successors)).toEqual([['exit'], []]);
    expect([replay.check(), trace.problems]).toEqual([[], []]);
  });

  test('shows null operands as detached, and takes the opcode from add_instruction', async () => {
    expect(await bodyAfter({ ...place('x'), opcode: 'add' }, { ...define('x', '', null), opcode: undefined })).toEqual([
      'entry:',
      ' int %x = add <DETACHED>',
    ]);
  });

  test("removes a block's instructions with the block", async () => {
    const replay = await replayOf(
      furnace.function(define('x', 'one'), place('x'), { event: 'remove_basic_block', name: 'entry' }),
    );
    expect(brief(replay.diff())).toEqual(['removed entry:', 'removed int %x = one']);
    expect(replay.find('x').at(-1)).toMatchObject({ step: 7, role: 'removed' });
  });

  test.each(['constructor', '__proto__', '8', 'Integer:<;2'])('takes %s as an ordinary name', async (name) => {
    const phi = JSON.parse(`{"${name}": ${JSON.stringify(value(name))}}`);
    expect(await bodyAfter(block(name), define(name, 'phi', phi), place(name, 0, name))).toEqual([
      'entry:',
      `${name}:`,
      ` int %${name} = phi %${name} => %${name}`,
    ]);
  });

  test('counts a repeated update and an empty pass as steps, but not as changes', async () => {
    const { timeline } = await replayOf(
      furnace.function(define('x', 'one'), place('x'), pass('A'), define('x', 'one'), pass('B'), define('x', 'two')),
    );
    expect(timeline.length).toBe(10);
    expect(timeline.changingStep(6, 1)).toBe(10);
  });
});

describe('inconsistent events', () => {
  test.each([
    ['unknown-block', 6, [define('x', 'one'), place('x', 0, 'nowhere')], ['entry:', 'nowhere:', ' int %x = one']],
    ['unknown-type', 5, [define('x', 'one', [], 9), place('x')], ['entry:', ' <unknown type 9> %x = one']],
    ['unknown-name', 5, [define('x', 'use', [value('y')]), place('x')], ['entry:', ' int %x = use %y']],
    ['unknown-event', 5, [{ event: 'explode' }, define('x', 'one'), place('x')], ['entry:', ' int %x = one']],
    ['unknown-event', 5, [7, define('x', 'one'), place('x'), null], ['entry:', ' int %x = one']],
    ['unknown-instruction', 5, [remove('x')], ['entry:']],
    ['unknown-operand', 5, [define('x', 'use', [3]), place('x')], ['entry:', ' int %x = use <unknown operand 3>']],
    ['bad-position', 6, [define('x', 'one'), place('x', 5)], ['entry:', ' int %x = one']],
    [
      'duplicate-name',
      7,
      [define('x', 'one'), place('x'), place('x', 1), define('x', 'two')],
      ['entry:', ' int %x = one', ' int %x = two'],
    ],
    [
      'missing-field',
      5,
      [{ ...define('x', ''), opcode: undefined }, place('x')],
      ['entry:', ' int %x = <missing opcode>'],
    ],
    ['never-defined', 5, [place('x')], ['entry:', ' %x = <not yet defined>']],
    [
      'recursive-type',
      6,
      [
        { event: 'type', id: 2, kind: 'parametric', name: 'list', parameters: [2] },
        define('x', 'one', [], 2),
        place('x'),
      ],
      ['entry:', ' list<<recursive type 2>> %x = one'],
    ],
  ])('%s is reported at event %i, and nothing is dropped', async (code, event, events, body) => {
    const trace = await open(furnace.function(...events));
    const replay = new Replay(trace.timeline()).seek('end');
    expect(trace.problems).toMatchObject([{ code, place: { function: 'f', event } }]);
    expect(bodyOf(replay)).toEqual(body);
    expect(replay.step).toBe(4 + events.length);
  });

  test('counts repeated warnings', async () => {
    const trace = await open(furnace.function(remove('x'), remove('y'), remove('z')));
    trace.timeline();
    expect(trace.problems).toMatchObject([{ count: 3, place: { event: 5 } }]);
  });

  test('does not count a pass inside a nested list', async () => {
    const trace = await open(furnace.function([pass('A')], pass('B')));
    expect(trace.functions[0].countPasses()).toBe(1);
  });
});

describe('the object dialect', () => {
  const entries = [
    { id: 1, kind: 'type', name: 'int' },
    { id: 2, kind: 'basic_block', name: 'entry', instruction_ids: [] },
    { id: 3, kind: 'function', name: 'old', argument_ids: [], return_type: 1, entry_id: 2, basic_block_ids: [2] },
    { id: 4, kind: 'constant', type: 1, value: '1' },
    { id: 5, kind: 'instruction', name: 'x', opcode: 'neg', type: 1, operand_ids: [4] },
    { id: 2, kind: 'basic_block', name: 'entry', instruction_ids: [5] },
    { kind: 'transform', function_id: 3, name: 'Pass' },
  ];

  test('gives an id that Ruby reuses to a new instruction', async () => {
    const replay = await replayOf([
      ...entries,
      { id: 2, kind: 'basic_block', name: 'entry', instruction_ids: [] },
      { id: 5, kind: 'instruction', name: null, opcode: 'neg', type: 1, operand_ids: null },
      { id: 5, kind: 'instruction', name: 'y', opcode: 'neg', type: 1, operand_ids: [4] },
      { id: 2, kind: 'basic_block', name: 'entry', instruction_ids: [5] },
    ]);
    expect(brief(replay.diff(replay.timeline.opening))).toEqual([
      'removed int %x = neg int 1',
      'added int %y = neg int 1',
    ]);
  });

  test('finds a use that an instruction gained while it was in no block', async () => {
    const y = { id: 6, kind: 'instruction', name: 'y', opcode: 'neg', type: 1, operand_ids: [4] };
    const holding = (...ids: number[]) => ({ ...entries[1], instruction_ids: ids });
    const replay = await replayOf([
      ...entries,
      y,
      holding(5, 6),
      holding(5),
      { ...y, operand_ids: [5] },
      holding(5, 6),
    ]);
    expect(replay.find('x').map(({ role, text }) => `${role} ${text}`)).toEqual([
      'added int %x = neg int 1',
      'used int %y = neg %x',
    ]);
  });

  test('follows a restated constant, a renamed function and the last module', async () => {
    const trace = await open([
      ...entries,
      { ...entries[3], value: '2' },
      { ...entries[2], name: 'new' },
      { id: 9, kind: 'module', function_ids: [] },
    ]);
    expect(trace.functions).toMatchObject([{ name: 'new', present: false }]);
    expect(bodyOf(new Replay(trace.timeline()).seek('end'))).toEqual(['entry:', ' int %x = neg int 2']);
  });
});
