import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { define, dumpAfter, logOfBodies, moduleOf } from '../../support/logs.js';
import { bodyOf, brief, open, replayOf } from '../../support/traces.js';

const returning = (number: number, name = 'f') => define([`ret i32 ${number}`], name);
const banner = (text: string) => `*** ${text} ***\n`;
const LOOP = '\n; Preheader:\n  br label %2\n\n; Loop:\n2:\n  br label %2\n';

/** Each pass in brief: `*` if it changed the function, `?` if it is partial, and what it covers. */
async function passesOf(log: string, name = 'f') {
  const replay = await replayOf(log, name);
  return replay.timeline.passes.map(
    ({ name, from, to, partial, covers }) =>
      name + (replay.seek(to).diff(from).length > 0 ? '*' : '') + (partial ? '?' : '') + (covers ? `(${covers})` : ''),
  );
}

describe('banners', () => {
  const start = banner('IR Dump At Start') + moduleOf('m', returning(0), returning(0, 'g'));

  test.each([
    [
      'omitted and ignored',
      banner('IR Dump After A on f omitted because no change') +
        banner('IR Pass PassManager<Function> on f ignored') +
        banner('IR Dump After B on [module] omitted because no change'),
      ['A', 'B'],
    ],
    [
      'a run that both -print-before and -print-before-changed announce',
      (banner('IR Dump Before A on f') + returning(0)).repeat(2) + banner('IR Dump After A on f') + returning(1),
      ['A*'],
    ],
    ['numbered', dumpAfter('12-A') + returning(1), ['A*']],
    ['an SCC', dumpAfter('InlinerPass', '(g, f)') + returning(0, 'g') + returning(1), ['InlinerPass*']],
    ['a template with spaces', dumpAfter('Require<a, b on c>').replace(' on c', '') + returning(0), ['Require<a, b>']],
    [
      'the code generator',
      `${banner('IR Dump After CodeGen Prepare (codegenprepare)') + returning(1)}Printing <null> Function\n`,
      ['CodeGen Prepare (codegenprepare)*'],
    ],
    [
      'text after the banner',
      `*** IR Dump After Long Name (short) *** (function: g)\n${moduleOf('m', returning(0), returning(1, 'g'))}`,
      [],
    ],
    [
      'a loop',
      dumpAfter('LICMPass', 'loop %x in function f') + LOOP + dumpAfter('B') + returning(1),
      ['LICMPass?', 'B*(LICMPass)'],
    ],
    [
      'a loop of LLVM 14',
      dumpAfter('LCSSAPass') +
        returning(0) +
        dumpAfter('LICMPass', 'Parallel Loop at depth 1 containing: %2<header>') +
        LOOP +
        dumpAfter('B') +
        returning(1),
      ['LCSSAPass', 'LICMPass?', 'B*(LICMPass)'],
    ],
    [
      'a loop with its function',
      `${dumpAfter('LICMPass', 'loop %x in function f')} (loop: %x)\n${returning(1)}`,
      ['LICMPass*'],
    ],
    [
      'a deleted loop',
      dumpAfter('A') + returning(0) + banner('IR Pass LoopDeletionPass invalidated') + dumpAfter('B') + returning(1),
      ['A', 'LoopDeletionPass?', 'B*(LoopDeletionPass)'],
    ],
    [
      'a deleted loop with the module',
      dumpAfter('LoopDeletionPass', 'loop %x in function f (invalidated)') +
        moduleOf('m', returning(1), returning(0, 'g')),
      ['LoopDeletionPass*'],
    ],
    ['filtered out', banner('IR Dump After A on f filtered out') + dumpAfter('B') + returning(1), ['A?', 'B*(A)']],
    ['before and after', banner('IR Dump Before A on f') + returning(0) + dumpAfter('A') + returning(1), ['A*']],
    [
      'before only',
      banner('IR Dump Before A on f') + returning(0) + banner('IR Dump Before B on f') + returning(1),
      ['A*', 'B?'],
    ],
    [
      'a change that no printed pass made',
      banner('IR Dump Before A on f') + returning(1) + dumpAfter('A') + returning(1),
      ['(between dumps)*', 'A'],
    ],
    [
      'a banner that cannot be read',
      dumpAfter('A') + returning(0) + dumpAfter('B').replace(' Dump', ' Dmup') + returning(1),
      ['A', '(between dumps)*'],
    ],
    ['two flags at once', dumpAfter('A') + returning(1) + banner('IR Dump After A on f') + returning(1), ['A*']],
    [
      'one pass twice',
      banner('IR Dump After A on f') + returning(1) + banner('IR Dump After A on f') + returning(2),
      ['A*', 'A*'],
    ],
    ['a warning in between', `${dumpAfter('A')}x.c:1:1: warning: unused\n    1 | define x\n${returning(1)}`, ['A*']],
  ])('%s', async (_, log, passes) => {
    expect(await passesOf(start + log)).toEqual(passes);
  });

  test('a loop whose banner names no function is attributed to the function that has its lines', async () => {
    const looping = define(['br label %2', '2:', 'br label %2'], 'g');
    const log =
      dumpAfter('A') +
      returning(0) +
      dumpAfter('LICMPass', 'Loop at depth 1 containing: %2<header>') +
      LOOP +
      dumpAfter('B', 'g') +
      looping;
    expect([await passesOf(log), await passesOf(log, 'g')]).toEqual([['A'], ['LICMPass?', 'B']]);
  });

  test('ArgumentPromotion on a callee is a partial pass of its callers', async () => {
    const caller = (argument: string) => define([`%2 = call i32 @g(${argument})`, 'ret i32 %2']);
    const log =
      dumpAfter('A', '[module]') +
      moduleOf('m', caller('ptr null'), define(['ret i32 0'], 'g', 'ptr %0')) +
      dumpAfter('ArgumentPromotionPass', '(g)') +
      returning(0, 'g') +
      dumpAfter('B') +
      caller('i32 1');
    expect(await passesOf(log)).toEqual(['A', 'ArgumentPromotionPass?', 'B*(ArgumentPromotionPass)']);
  });

  test('a partial pass keeps its fragment and the line of its banner', async () => {
    const { timeline } = await replayOf(
      dumpAfter('A') + returning(0) + dumpAfter('LICMPass', 'loop %x in function f') + LOOP,
    );
    expect(timeline.passes[1].line).toBe(5);
    expect(timeline.passes[1].fragment?.()).toEqual(LOOP.trim().split('\n'));
  });
});

describe('functions and modules', () => {
  const listed = async (log: string) =>
    (await open(log)).functions.map(({ name, present, module }) => [name, present, module]);

  test('functions appear and are deleted', async () => {
    const log =
      dumpAfter('A', '[module]') +
      moduleOf('m', returning(0), returning(0, 'g')) +
      dumpAfter('B', '[module]') +
      moduleOf('m', returning(0), returning(0, '"h \\22"')) +
      banner('IR Deleted After C on f');
    expect(await listed(log)).toEqual([
      ['f', false, undefined],
      ['g', false, undefined],
      ['h "', true, undefined],
    ]);
  });

  test('a function that the last dump lacks is deleted only if that dump reaches the attribute groups', async () => {
    const log = `${dumpAfter('A', '[module]') + moduleOf('m', returning(0), returning(0, 'g')) + dumpAfter('B', '[module]') + moduleOf('m', returning(0))}`;
    expect((await listed(log))[1][1]).toBe(true);
    expect((await listed(`${log}\nattributes #0 = { nounwind }\n`))[1][1]).toBe(false);
  });

  test('two modules may have functions of one name', async () => {
    const log = ['a.c', 'b.c']
      .map((id, at) => dumpAfter('A', '[module]') + moduleOf(id, returning(0)) + dumpAfter('B') + returning(at + 1))
      .join('');
    expect(await listed(log)).toEqual([
      ['f', true, 'a.c'],
      ['f#2', true, 'b.c'],
    ]);
    expect(bodyOf(await replayOf(log, 'f#2'))).toEqual(['1:', ' ret i32 2']);
  });

  test('a plain .ll file is one snapshot', async () => {
    const replay = await replayOf(`; a comment\ndefine i32 @f(i32, i32) { ret i32 %1 }\n`);
    expect([replay.step, replay.timeline.passes, replay.show().signature, bodyOf(replay)]).toEqual([
      1,
      [],
      'define i32 @f(i32 %0, i32 %1)',
      ['2:', ' ret i32 %1'],
    ]);
  });

  test('a crash names the pass that was running', async () => {
    const trace = await open(
      `${dumpAfter('A') + returning(0)}Stack dump:\n1.\tRunning pass "gvn" on function "f"\n; *** Dump of IR Before Last Pass GVNPass Started ***\n${returning(0)}`,
    );
    expect(trace.problems).toMatchObject([{ code: 'compiler-crash', message: 'the compiler crashed in GVNPass on f' }]);
    expect(trace.timeline().passes.at(-1)).toMatchObject({ name: 'GVNPass', crashed: true });
  });

  test('dumps that break into each other are skipped, and parallel compiles named as the cause', async () => {
    const trace = await open(
      `${dumpAfter('A') + returning(0) + dumpAfter('B')}define i32 @f(i32 %0) {\n  ret i${dumpAfter('A', 'g') + returning(7, 'g')}32 1\n}\n${dumpAfter('C') + returning(2)}`,
    );
    expect(trace.problems).toMatchObject([
      { code: 'interleaved', message: expect.stringContaining('parallel compiles'), place: { line: 7 } },
    ]);
    expect(trace.timeline('f').passes.at(-1)).toMatchObject({ name: 'C', covers: ['B'] });
  });
});

describe('lines', () => {
  test('only comments, shifting numbers and debug information are left out', async () => {
    const log = define([
      '%2 = load i32, ptr @"a;b", !dbg !7, !range !12 ; why',
      '  #dbg_value(i32 %2, !9, !DIExpression(), !7)',
      'tail call void @llvm.dbg.value(metadata i32 %2, metadata !9), !dbg !7',
      'call void asm "; } %2 !5 #3", ""() #3',
      'ret i32 %2',
    ]);
    expect(bodyOf(await replayOf(log))).toEqual([
      '1:',
      ' %2 = load i32, ptr @"a;b", !range',
      ' call void asm "; } %2 !5 #3", ""()',
      ' ret i32 %2',
    ]);
    const withDebug = new Replay((await open(log, { debugInfo: true })).timeline()).seek('end');
    expect(bodyOf(withDebug).slice(1, 3)).toEqual([
      ' %2 = load i32, ptr @"a;b", !dbg !7, !range',
      ' #dbg_value(i32 %2, !9, !DIExpression(), !7)',
    ]);
  });

  test('a shifted metadata number is no change, but lost metadata is', async () => {
    const load = (suffix: string) => [`%2 = load i32, ptr null${suffix}`, 'ret i32 %2'];
    expect(await passesOf(logOfBodies(load(', !range !1'), load(', !range !22'), load('')))).toEqual([
      'P1',
      'P2',
      'P3*',
    ]);
  });

  test('a named type is not confused with a value of the same name', async () => {
    const lines = (x: string) => [
      `%${x} = alloca %T`,
      `%p = getelementptr inbounds %T, ptr %${x}, i32 0`,
      `call void (%T, ...) @g(ptr byval(%T) %${x}, { %T, [2 x %T] } undef)`,
      `%v = load %T, %T* %${x}`,
      'ret i32 0',
    ];
    const replay = await replayOf(logOfBodies(lines('T'), lines('"a b"')));
    expect(brief(replay.diff('pass:1'))).toEqual(['renamed %"a b" = alloca %T']);
    expect(replay.check()).toEqual([]);
    expect(replay.find('a b')).toHaveLength(1);
  });
});

describe('Machine IR', () => {
  const machine = (pass: string, properties: string, body: string) =>
    `# *** IR Dump After ${pass} (p) ***:\n# Machine code for function f: ${properties}\n\n${body}\n# End machine code for function f.\n\n`;

  test('instruction selection is one step that replaces everything', async () => {
    const replay = await replayOf(dumpAfter('A') + returning(0) + machine('ISel', 'IsSSA', 'bb.0:\n  RET 0'));
    expect(brief(replay.diff())).toEqual([
      'updated # Machine code for function f: IsSSA',
      'removed 1:',
      'removed ret i32 0',
      'added bb.0:',
      'added RET 0',
    ]);
  });

  test('slot indexes and block numbers are no changes, and a bundle stays whole', async () => {
    const body = (a: string, b: string, n: number) =>
      `${a}bb.0.entry:\n${b}  successors: %bb.${n}(0x80000000); %bb.${n}(100.00%)\n${a}  BUNDLE {\n${b}    IT 0\n${b}  }\n\n${a}bb.${n}:\n${a}  RET 0`;
    const replay = await replayOf(
      machine('A', 'NoPHIs', body('', '', 4)) + machine('B', 'NoPHIs', body('16B\t', '\t', 1)),
    );
    expect(replay.diff('pass:1')).toEqual([]);
    expect(bodyOf(replay)).toEqual(['bb.0:', ' BUNDLE {\n  IT 0\n}', 'bb.1:', ' RET 0']);
    expect(replay.controlFlow()[0].successors).toEqual(['bb.1']);
  });

  test('a register with several definitions has one history, and is a fault only in SSA form', async () => {
    const [once, twice] = ['', '  %1.sub:gr32 = INC %1:gr32 :: (load from `%struct.S* @g`)\n'].map(
      (more) => `bb.0:\n  %1:gr32 = MOV 1\n${more}  RET %1:gr32`,
    );
    const replay = await replayOf(machine('A', 'IsSSA', once) + machine('B', 'NoPHIs', twice));
    expect(replay.history('%1').map(({ text }) => text.slice(0, 17))).toEqual(['%1:gr32 = MOV 1', '%1.sub:gr32 = INC']);
    expect(replay.check()).toEqual([]);
    expect((await replayOf(machine('A', 'IsSSA', twice))).check()).toMatchObject([{ code: 'multiple-definitions' }]);
  });
});

describe('an attribute group or metadata node whose content changes under the same number', () => {
  const body = (result: string) =>
    define(['%v = load i32, ptr %0, !range !0', 'call void @g() #0', `ret i32 ${result}`], 'f', 'ptr %0');
  const whole = (group: string, end: number, result = '%v') =>
    `${moduleOf('m', body(result))}\nattributes #0 = { ${group} }\n\n!0 = !{i32 0, i32 ${end}}\n`;
  const start = dumpAfter('VerifierPass', '[module]') + whole('cold', 9);
  const middle = dumpAfter('A') + body('%v') + dumpAfter('B') + body('%v');

  test.each([
    ['a group', whole('nounwind', 9), '{ nounwind }'],
    ['a node', whole('cold', 5), 'i32 5}'],
  ])('%s is shown, as the work of any pass since the last dump of the module', async (_, last, content) => {
    const log = start + middle + dumpAfter('M', '[module]') + last;
    expect(await passesOf(log)).toEqual(['VerifierPass', 'A', 'B', '(between dumps)*(A,B,M)', 'M']);
    const replay = await replayOf(log, 'f');
    const { from, to, remark } = replay.timeline.passes[3];
    expect(replay.seek(to).diff(from)).toMatchObject([{ after: expect.stringContaining(content) }]);
    expect(remark).toContain('-print-module-scope');
  });

  test("is kept apart from the module pass's own change", async () => {
    const log = start + middle + dumpAfter('M', '[module]') + whole('nounwind', 9, '1');
    expect(await passesOf(log)).toEqual(['VerifierPass', 'A', 'B', '(between dumps)*(A,B,M)', 'M*']);
  });

  test('is not reported if the content is the same', async () => {
    const log = start + middle + dumpAfter('M', '[module]') + whole('cold', 9);
    expect(await passesOf(log)).toEqual(['VerifierPass', 'A', 'B', 'M']);
  });

  test('is not attributed to the next pass that a quiet log prints', async () => {
    const quiet = (pass: string, text: string) => banner(`IR Dump After ${pass} on [module]`) + text;
    const earlier = [...'ABCDEFGH'].map((pass, at) => quiet(pass, whole('cold', 9, String(at)))).join('');
    const { passes } = (await replayOf(earlier + quiet('M', whole('nounwind', 9, '7')), 'f')).timeline;
    expect(passes.filter(({ unprinted }) => unprinted).map(({ name }) => name)).toEqual(['M']);
  });
});

describe('runs of one loop pass in a row', () => {
  const start = banner('IR Dump At Start') + moduleOf('m', returning(0));
  const loop = (label: number) => `\n; Preheader:\n  br label %${label}\n\n; Loop:\n${label}:\n  br label %${label}\n`;
  const named = 'IR Dump After L on loop %<unnamed loop> in function f';
  const old = (label: number) => `IR Dump After L on Loop at depth 1 containing: %${label}<header><latch>`;
  const omitted = (text: string) => banner(`${text} omitted because no change`);

  test.each([
    ['are two in LLVM 19', banner(named) + loop(2) + banner(named) + loop(5), ['L?', 'L?']],
    ['are two in LLVM 19 if the second changes nothing', banner(named) + loop(2) + omitted(named), ['L?', 'L']],
    ['are two in LLVM 14', banner(old(2)) + loop(2) + banner(old(5)) + loop(5), ['L?', 'L?']],
    ['are two in LLVM 14 if the second changes nothing', banner(old(2)) + loop(2) + omitted(old(5)), ['L?', 'L']],
    ['are one if -print-after prints it too', banner(old(3)) + loop(2) + banner(old(2)) + loop(2), ['L?']],
    ['are one if only -print-after prints it', banner(old(2)) + loop(2) + omitted(old(2)), ['L?']],
  ])('%s', async (_, runs, passes) => {
    const log = start + omitted('IR Dump After LCSSAPass on f') + runs;
    expect(await passesOf(log)).toEqual(['LCSSAPass', ...passes]);
  });
});

describe('unnamed functions, such as @0', () => {
  const machine = (pass: string, name: string, number: number) =>
    `# ${banner(`IR Dump After ${pass} (x)`).trim()}:\n# Machine code for function ${name}: IsSSA\n\nbb.0:\n  RET ${number}\n\n# End machine code for function ${name}.\n\n`;
  const names = ['0', 'g', '1', '2'];
  const printed = (name: string) => (name === 'g' ? name : '');
  const module = moduleOf('m', ...names.map((name, at) => returning(at, name)));

  test('keep their machine code, also after a pass over the module', async () => {
    const turn = (name: string, at: number) =>
      banner('IR Dump After IR pass (x)') +
      returning(at, name) +
      machine('X86 Instruction Selection', printed(name), at) +
      machine('Early pass', printed(name), 10 + at);
    const late = (name: string, at: number) => machine('Late pass', printed(name), 20 + at);
    const [first, outliner] = ['Module pass (x)', 'Machine Outliner (machine-outliner)'].map(
      (pass) => banner(`IR Dump After ${pass}`) + module,
    );
    const trace = await open(first + names.map(turn).join('') + outliner + names.map(late).join(''));
    expect(trace.functions.map(({ name }) => name)).toEqual(names);
    for (const [at, name] of names.entries()) {
      const replay = new Replay(trace.timeline(name));
      const results = replay.timeline.passes.filter((pass) => /^(?:Early|Late)/.test(pass.name));
      const texts = results.map(({ to }) => replay.seek(to).show().blocks[0].instructions[0].text);
      expect(texts).toEqual([`RET ${10 + at}`, `RET ${20 + at}`]);
    }
    expect(trace.problems).toEqual([]);
  });

  test('get a warning under module scope', async () => {
    const trace = await open(dumpAfter('A', '[module]') + module + dumpAfter('B', '') + module);
    expect(trace.problems).toMatchObject([{ code: 'unnamed-functions' }]);
  });
});

describe('the optimizer of LLVM 12 and before', () => {
  const legacy = (pass: string, text: string) => banner(`IR Dump After ${pass}`) + text;
  const looping = define(['br label %2', '2:', 'br i1 true, label %2, label %3', '3:', 'ret i32 0']);
  const start = legacy('Module Verifier', looping) + legacy('Rotate Loops', LOOP.replace('2:', '<badref>:'));

  test('prints nothing of a pass that deletes its loop, so the next pass is not named alone', async () => {
    const trace = await open(start + legacy('SROA', returning(0)));
    expect(trace.timeline('f').passes.at(-1)).toMatchObject({ covers: ['Rotate Loops'], unprinted: true });
    expect(trace.messages).toEqual([]);
  });
});
