import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { define, dumpAfter, moduleOf } from '../../support/logs.js';
import { brief, open, replayOf } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const path = (name: string) => `test/cases/llvm/${name}.log`;
const text = (name: string) => readFileSync(path(name), 'utf8');
const returning = (number: number, name = 'f') => define([`ret i32 ${number}`], name);
const banner = (words: string) => `*** ${words} ***\n`;
const machine = (pass: string, ...lines: string[]) =>
  `# *** IR Dump After ${pass} ***:\n# Machine code for function f: NoPHIs\n\nbb.0:\n${lines.map((line) => `  ${line}\n`).join('')}\n# End machine code for function f.\n\n`;
const passesOf = async (log: string, name = 'f') => (await open(log)).timeline(name).passes;
const namesIn = async (log: string) => (await open(log)).functions.map(({ name }) => name);
/** Only a log of every pass has this one. */
const everyMachinePass = machine('Local Stack Slot Allocation (localstackalloc)', 'RET 0');

describe('a banner with no whole function', () => {
  test('bare blocks are a partial pass, which the next dump covers', async () => {
    const trace = await open(text('region-pass'));
    expect(trace.timeline().passes.slice(1)).toMatchObject([
      { name: 'Structurize control flow (structurizecfg)', partial: true },
      { covers: ['Structurize control flow (structurizecfg)'] },
    ]);
    expect([trace.messages, trace.problems]).toEqual([[], []]);
  });

  test('bare blocks may begin with a debug record', async () => {
    const trace = await open(
      text('region-pass').replace('***\nentry:\n  %c.inv', '***\n    #dbg_value(i1 %c, !1)\n  %c.inv'),
    );
    expect([trace.timeline().passes[1].fragment?.()[0], trace.messages]).toEqual(['    #dbg_value(i1 %c, !1)', []]);
  });

  test('a module of IR, printed by a pass over machine code, is a partial pass', async () => {
    const log =
      everyMachinePass +
      banner('IR Dump After Machine Outliner (machine-outliner)') +
      moduleOf('m', returning(0), returning(0, 'OUTLINED_FUNCTION_0')) +
      machine('Hardening (h)', 'BL @OUTLINED_FUNCTION_0', 'RET 0');
    expect((await passesOf(log)).slice(-2)).toMatchObject([
      { name: 'Machine Outliner (machine-outliner)', partial: true },
      { name: 'Hardening (h)', covers: ['Machine Outliner (machine-outliner)'] },
    ]);
  });

  test('a banner with nothing after it is a partial pass of the function before it', async () => {
    const log = `${banner('IR Dump After Pass A (a)') + returning(0) + banner('IR Dump After Pass B (b)') + banner('IR Dump After Pass C (c)') + returning(1)}`;
    expect((await passesOf(log)).at(-1)).toMatchObject({ name: 'Pass C (c)', covers: ['Pass B (b)'] });
  });

  test('a loop before and after its pass is compared, if that is all there is', async () => {
    expect(await json('diff', path('loop-only'), '--at', 'pass:1')).toMatchObject({
      changes: [{ kind: 'moved', after: '%v = mul i32 %a, %a' }],
    });
    expect(await irstep(['check', path('loop-only')])).toMatchObject({ status: 0, stderr: '' });
  });

  test('the passes command warns when the log ends with a partial pass', async () => {
    const log = dumpAfter('A') + returning(0) + dumpAfter('B') + returning(1) + banner('IR Dump Before C on f');
    const { stderr } = await irstep(['passes', files.write(log + returning(1))]);
    expect(stderr).toContain('the log does not show the function after C');
  });
});

describe('passes that the log does not print', () => {
  test.each(['before-only', 'before-a-after-b'])(
    '%s: every command notes that unprinted passes may be the cause',
    async (name) => {
      for (const args of [['passes'], ['diff', '--at', 'pass:DCEPass'], ['history', 'v'], ['find', '--text', 'shl']]) {
        const [command, ...rest] = args;
        expect((await irstep([command, path(name), ...rest])).stdout).toContain('unprinted passes');
        expect((await irstep([command, path(name), ...rest, '--json'])).stdout).toContain('"unprinted":true');
      }
    },
  );

  test('check names unprinted passes as a possible cause of a fault', async () => {
    const log = text('before-only').replace('shl i32 %x', 'shl i32 %gone');
    expect((await irstep(['check', files.write(log)])).stdout).toContain('by DCEPass or unprinted passes');
  });

  test('a fault in the first dump is attributed to its pass or to unprinted ones', async () => {
    const log = files.write(dumpAfter('A') + define(['ret i32 %gone']));
    expect(await json('check', log)).toMatchObject([{ pass: 'A', unprinted: true }]);
  });

  const a = (number: number, name = 'f') => dumpAfter('A', name) + returning(number, name);
  const b = (number: number, name = 'f') => dumpAfter('B', name) + returning(number, name);
  const bookkeeping = dumpAfter('AnnotationRemarksPass') + returning(1);

  test.each([
    ['one pass follows itself', a(0) + a(1), { unprinted: true }],
    ['the log returns to a function', a(0) + a(0, 'g') + b(1) + b(0, 'g'), { unprinted: true }],
    [
      'a list of many passes is printed',
      [...'BCDEFGHIJ'].map((name, at) => dumpAfter(name) + returning(at)).join(''),
      { assumed: true },
    ],
    [
      'the first pass runs again and restores the first dump',
      [a(0), b(0).replace('ret i32 0', 'unreachable'), a(1)].join(''),
      { unprinted: true },
    ],
    ['there is no evidence either way', a(0) + b(1), { assumed: true }],
    ['a pass is printed that nobody would ask for', a(0) + a(1) + bookkeeping, {}],
    ['the dump before the pass is printed', a(0) + banner('IR Dump Before A on f') + returning(0) + a(1), {}],
  ])('where %s', async (_, log, wanted) => {
    const { unprinted, assumed } = (await passesOf(log))[1];
    expect({ unprinted, assumed }).toEqual(wanted);
  });

  test('in a quiet log, a deleted loop may be the work of an unprinted pass', async () => {
    const looping = (ret: number) =>
      define(['br label %2', '2:', 'br i1 true, label %2, label %3', '3:', `ret i32 ${ret}`]);
    const quiet = [...'ABCDEFGH'].map((name, at) => banner(`IR Dump After ${name} on f`) + looping(at)).join('');
    const passes = await passesOf(quiet + banner('IR Dump After SROAPass on f') + returning(0));
    expect(passes.filter(({ unprinted, assumed }) => unprinted || assumed).map(({ name }) => name)).toEqual([
      'SROAPass',
    ]);
  });

  test('a pass that LLVM never prints is a suspect where its instructions appear', async () => {
    const fixup = (...lines: string[]) => machine('X86 Byte/Word Instruction Fixup (x86-fixup-bw-insts)', ...lines);
    const covers = async (log: string) => (await passesOf(everyMachinePass + log)).at(-1)?.covers;
    expect(await covers(fixup('VZEROUPPER', 'RET 0'))).toEqual(['X86 vzeroupper inserter']);
    expect(await covers(fixup('RET 1'))).toBeUndefined();
  });

  test('under a filter, a call with other arguments may be the work of ArgumentPromotion', async () => {
    const calling = (argument: string) => define([`%2 = call i32 @g(${argument})`, 'ret i32 %2']);
    const log =
      banner('IR Dump At Start') +
      moduleOf('m', calling('ptr null'), returning(0, 'g')) +
      banner('IR Dump After ArgumentPromotionPass on (g) omitted because no change') +
      banner('IR Dump After A on f') +
      calling('i32 1') +
      banner('IR Dump After A on g filtered out');
    expect((await passesOf(log)).at(-1)).toMatchObject({ name: 'A', covers: ['ArgumentPromotionPass'] });
  });

  test('an attribute group that is rewritten under one number may be the work of a pass that LLVM calls unchanged', async () => {
    const module = (group: string) =>
      `${moduleOf('m', define(['call void @g() #0', 'ret i32 0']))}\nattributes #0 = { ${group} }\n`;
    const log =
      banner('IR Dump At Start') +
      module('cold') +
      banner('IR Dump After A on f omitted because no change') +
      banner('IR Dump After B on [module]') +
      module('cold nounwind');
    expect((await passesOf(log)).at(-1)).toMatchObject({ name: 'B', covers: ['A'] });
  });

  test('a dump of the whole module shows what happened to a function between its own passes', async () => {
    const whole = (pass: string, unit: string, f: number) =>
      dumpAfter(pass, unit) + moduleOf('m', returning(f), returning(0, 'g'));
    const passes = await passesOf(whole('A', 'f', 0) + whole('B', 'g', 1) + whole('C', 'f', 1));
    expect(passes.map(({ name }) => name)).toEqual(['A', '(between dumps)', 'C']);
  });

  test('a rename that first shows before a pass is not the work of the pass before', async () => {
    const named = (name: string) => define([`%${name} = add i32 %0, 1`, `ret i32 %${name}`]);
    const replay = await replayOf(
      dumpAfter('A') + named('x') + banner('IR Dump Before B on f') + named('y') + dumpAfter('B') + named('y'),
    );
    expect(replay.history('y').at(-1)).toMatchObject({ role: 'renamed', pass: { name: '(between dumps)' } });
  });
});

describe('a pass is not called unchanged', () => {
  const start = (...functions: string[]) => banner('IR Dump At Start') + moduleOf('m', ...functions);

  test('if the function gains attributes', async () => {
    const [{ changes }] = await json('passes', path('attrs'), '--diff');
    expect(changes).toMatchObject([{ entity: 'signature', after: expect.stringContaining('willreturn memory(none)') }]);
  });

  test('if the content of a metadata node changes', async () => {
    const module = (limit: number) =>
      `${moduleOf('m', define(['%2 = load i32, ptr null, !range !0', 'ret i32 %2']))}\n!0 = !{i32 0, i32 ${limit}}\n`;
    const log = dumpAfter('A') + module(9) + dumpAfter('B') + module(5);
    expect((await irstep(['diff', files.write(log), '--at', 'pass:B'])).stdout).toContain('!{i32 0, i32 5}');
  });

  test('if it changes an attribute group, and the next dump has only the function', async () => {
    const attributed = 'define void @f() #0 {\n  ret void\n}\n';
    const module = (group: string) => `${moduleOf('m', attributed)}\nattributes #0 = { ${group} }\n`;
    const dumpBefore = (pass: string, unit: string) => banner(`IR Dump Before ${pass} on ${unit}`);
    const log =
      dumpBefore('A', '[module]') +
      module('"a"') +
      dumpAfter('A', '[module]') +
      module('"a" "b"') +
      dumpBefore('B', 'f') +
      attributed;
    expect(await json('passes', files.write(log))).toMatchObject([{ name: 'A', updated: 1 }]);
  });

  test('if LLVM reports a change that irstep leaves out', async () => {
    const calling = (group: number) => define([`call void @g() #${group}`, 'ret i32 0']);
    const log = files.write(start(calling(1)) + banner('IR Dump After A on f') + calling(2));
    expect((await irstep(['passes', log, '--all'])).stdout).toMatch(/A +hidden change/);
    expect((await irstep(['passes', log])).stderr).not.toContain('no pass changed');
    expect((await irstep(['diff', log, '--at', 'pass:A'])).stdout).toContain('LLVM says that this pass changed');
  });

  test("if a filter keeps the function out of LLVM's comparison", async () => {
    const log =
      start(returning(0), returning(0, 'g')) +
      banner('IR Dump After A on [module] omitted because no change') +
      banner('IR Dump After B on f filtered out');
    expect([(await passesOf(log))[0].partial, (await passesOf(log, 'g'))[0].partial]).toEqual([true, undefined]);
  });
});

describe('where one compile ends and the next begins', () => {
  test('a module that is compiled twice under one name', async () => {
    expect(await namesIn(text('compiled-twice'))).toEqual(['kern', 'kern#2']);
  });

  test('a pipeline that runs its first pass again is one compile', async () => {
    const log = text('compiled-twice').replaceAll('mul i32 %x, 3', 'shl nuw i32 %x, 3');
    expect(await namesIn(log)).toEqual(['kern']);
  });

  test('a filtered log, which names no module', async () => {
    const compile = (number: number) =>
      dumpAfter('Annotation2MetadataPass', '[module]') + returning(number) + dumpAfter('A') + returning(7);
    expect(await namesIn(compile(0) + compile(1))).toEqual(['f', 'f#2']);
  });

  test('a function that is printed before its module is', async () => {
    const compile = (id: string, name: string) =>
      dumpAfter('EntryExitInstrumenterPass', name) +
      returning(0, name) +
      dumpAfter('AlwaysInlinerPass', '[module]') +
      moduleOf(id, returning(0, name));
    const trace = await open(compile('a.c', 'a') + compile('b.c', 'b') + compile('c.c', 'b'));
    expect(trace.functions.map(({ name, module }) => `${name} ${module}`)).toEqual(['a a.c', 'b b.c', 'b#2 c.c']);
  });

  test('a pass of the code generator with a name of one word', async () => {
    const log = everyMachinePass + banner('IR Dump After ResetMachineFunction on f omitted because no change');
    expect(await namesIn(log + machine('Last (l)', 'RET 1'))).toEqual(['f']);
  });
});

describe('globals with no name', () => {
  const global = (number: number, value: number) => `@${number} = global i32 ${value}\n`;
  const loading = (number: number, name = 'f') => define([`%2 = load i32, ptr @${number}`, 'ret i32 %2'], name);
  const modules = (...contents: string[]) =>
    contents.map((content, at) => dumpAfter(`P${at + 1}`, '[module]') + moduleOf('m', content)).join('');

  test('a function keeps its passes when its number shifts', async () => {
    const log = `${modules(returning(7, '0') + returning(1, '1'), returning(1, '0'))}${dumpAfter('P3', '')}${returning(2, '0')}`;
    const trace = await open(log);
    expect(trace.functions.map(({ name, present }) => [name, present])).toEqual([
      ['0', false],
      ['1', true],
    ]);
    const replay = await replayOf(log, '1');
    expect([replay.seek('pass:P2').diff('pass:P1'), brief(replay.seek('end').diff('pass:P2'))]).toEqual([
      [],
      ['updated ret i32 2'],
    ]);
  });

  test('a function keeps its passes if it was first printed without its module', async () => {
    const log =
      dumpAfter('A', '') + returning(7, '0') + dumpAfter('A', '') + returning(1, '1') + modules(returning(1, '0'));
    const replay = await replayOf(log, '1');
    expect([replay.timeline.passes.map(({ name }) => name), replay.diff(1)]).toEqual([['A', 'P1'], []]);
  });

  test('a shifted number is no change, but another global is', async () => {
    const both = global(0, 5) + global(1, 6);
    const shifted = await replayOf(modules(both + loading(1), global(0, 6) + loading(0)));
    expect([shifted.diff('pass:1'), shifted.show().blocks[0].instructions[0].text]).toEqual([
      [],
      '%2 = load i32, ptr @0',
    ]);
    const replaced = await replayOf(modules(both + loading(1), both + loading(0)));
    expect(brief(replaced.diff('pass:1'))).toEqual(['updated %2 = load i32, ptr @0']);
  });
});

describe('a verifier', () => {
  test('names the pass before it, and check finds what it found', async () => {
    expect(await json('check', path('machine-verifier'))).toMatchObject([
      { code: 'compiler-crash', message: expect.stringContaining('rejected far after Branch relaxation pass') },
      { function: 'far', pass: 'Branch relaxation pass', message: expect.stringContaining('bb.2') },
    ]);
  });

  test('does not add a second run of a pass that was printed already', async () => {
    const report = text('machine-verifier');
    const dump = report
      .slice(0, report.indexOf('*** Bad'))
      .replace(/# After (.*)/, '# *** IR Dump After $1 (relax) ***:');
    const trace = await open(dump + report);
    expect(trace.timeline().passes.map(({ name }) => name)).toEqual(['Branch relaxation pass (relax)']);
    expect(trace.problems[0].message).toContain('after Branch relaxation pass (relax)');
  });

  test.each([
    ['LLVM ERROR: Broken function found after pass "gvn", compilation aborted!\n', 'after gvn'],
    ["Stack dump:\n2.\tRunning pass 'Module Verifier' on function '@f'\n", 'does not say which pass'],
  ])('is never the culprit: %j', async (report, message) => {
    const trace = await open(dumpAfter('A') + returning(0) + report);
    expect([trace.problems[0].message, trace.timeline().passes.length]).toEqual([expect.stringContaining(message), 1]);
  });
});

describe('logs that are whole', () => {
  test.each([
    ['amdgpu-cutoff', text('amdgpu-cutoff')],
    ['a closing fence', text('paste-fence-no-newline')],
    ['a last line of prose', `${dumpAfter('A') + returning(0)}Thanks`],
    ['paste-fragment', text('paste-fragment')],
  ])('%s is not cut off', async (_, log) => {
    expect((await open(log)).problems).toEqual([]);
  });

  test.each(['paste-fence-no-newline', 'paste-fragment'])('in %s, mul becomes shl', async (name) => {
    expect(brief((await replayOf(text(name))).diff(1))).toEqual(['updated %a = shl i32 %x, 3']);
  });
});

describe('dumps with lines left out', () => {
  test('a dump with an ellipsis is partial, and removes nothing', async () => {
    const { stdout, stderr } = await irstep(['passes', path('paste-elided'), '--all', '--json']);
    expect(JSON.parse(stdout)).toMatchObject([{ partial: true, removed: 0 }]);
    expect(stderr).not.toContain('parallel');
  });

  test('if two dumps leave out the same lines, the rest is compared', async () => {
    const log = text('paste-elided').replace(/ {2}store.*/, '  ...');
    expect(brief((await replayOf(log)).diff(1))).toEqual(['updated %a = shl i32 %x, 3']);
  });

  test('a dump that trails off does not spoil the next', async () => {
    const trace = await open(
      `${dumpAfter('A') + returning(0) + dumpAfter('B')}define i32 @f(i32 %0) {\n  ...\n${dumpAfter('C') + returning(1)}`,
    );
    expect(trace.problems.map(({ code }) => code)).toEqual(['incomplete-dump']);
    expect(trace.timeline().passes.at(-1)).toMatchObject({ name: 'C', covers: ['B'] });
  });
});

test('a log of diffs is refused, with the flag to use', async () => {
  expect(await irstep(['passes', path('changed-diff')])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/line 14: .* make it with -print-changed or/),
  });
});

test('a .mir file opens as one snapshot', async () => {
  const trace = await open(readFileSync('test/programs/cases/dead.mir', 'utf8'));
  const shown = await irstep(['show', 'test/programs/cases/dead.mir']);
  expect([trace.functions.length, trace.messages.filter((line) => line !== '---'), shown.stdout]).toEqual([
    1,
    [],
    expect.stringContaining('%1:gr32 = MOV32ri 7'),
  ]);
});
