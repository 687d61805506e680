import { describe, expect, test } from 'vitest';
import { Replay } from '../../source/index.js';
import { blocksOf } from '../../source/ir/state.js';
import { open, replayOf } from '../support/traces.js';

const locationsOf = (replay: Replay) =>
  replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ location }) => location));
const modelOf = (replay: Replay) =>
  blocksOf(replay.state).flatMap(({ instructions }) => instructions.map(({ body }) => body.location));
const at = (file: string, line: number, column = 0, more = {}) => ({ file, line, column, ...more });

const fn = (...lines: string[]) => `define i32 @f(i32 %a) {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
const ofFunction = (pass: string, text: string) => `; *** IR Dump After ${pass} on f ***\n${text}`;
const ofModule = (pass: string, text: string) =>
  `; *** IR Dump After ${pass} on [module] ***\n; ModuleID = 'x.c'\n${text}`;
const METADATA = `
!1 = !DIFile(filename: "x.c", directory: "/src")
!2 = distinct !DISubprogram(name: "f", scope: !1, file: !1, line: 1)
!3 = !DIFile(filename: "a, b:1)\\C3\\A9.h", directory: "/include")
!4 = distinct !DISubprogram(name: "g", linkageName: "_Z1gi", scope: !3, file: !3, line: 1)
!5 = distinct !DILexicalBlock(scope: !4, file: !3, line: 2, column: 1)
!6 = !DILexicalBlockFile(scope: !2, file: !3, discriminator: 0)
!7 = !DILocation(line: 6, column: 7, scope: !2)
!8 = !DILocation(line: 3, column: 2, scope: !5, inlinedAt: !7)
!9 = !DILocation(line: 0, scope: !6)
`;
const HEADER = 'a, b:1)é.h';

describe('LLVM IR', () => {
  test('metadata gives the file, directory, function and calls', async () => {
    const replay = await replayOf(
      fn('%b = add i32 %a, 1, !dbg !8', '%c = add i32 %b, 1', 'ret i32 %c, !dbg !9') + METADATA,
    );
    const inlinedAt = at('x.c', 6, 7, { directory: '/src', function: 'f' });
    expect(modelOf(replay)).toEqual([
      at(HEADER, 3, 2, { directory: '/include', function: '_Z1gi', inlinedAt }),
      undefined,
      at(HEADER, 0, 0, { directory: '/include', function: 'f' }),
    ]);
    expect(locationsOf(replay)).toEqual([at(HEADER, 3, 2, { inlinedAt: at('x.c', 6, 7) }), null, at(HEADER, 0)]);
  });

  test.each([
    [
      '!dbg !DILocation(line: 5, scope: !2, inlinedAt: !DILocation(line: 9, scope: !2))',
      at('x.c', 5, 0, { inlinedAt: at('x.c', 9) }),
    ],
    ['!dbg\n    !7', at('x.c', 6, 7)],
    ['!dbg !70', null],
    ['!dbg !2', null],
    ['!dbg !DILocation(line: 5, scope: !2, inlinedAt: !70)', null],
    ['!dbg !10', null],
    ['!dbg.not !7', null],
  ])('reads %j', async (attachment, expected) => {
    const cycle = '!10 = !DILocation(line: 1, scope: !2, inlinedAt: !10)\n';
    expect(locationsOf(await replayOf(fn(`ret i32 %a, ${attachment}`) + METADATA + cycle))).toEqual([expected]);
  });

  test('!dbg inside a string is not an attachment', async () => {
    const replay = await replayOf(fn('call void asm "x, !dbg !7", ""()', 'ret i32 %a') + METADATA);
    expect(locationsOf(replay)).toEqual([null, null]);
  });

  test.each([
    ['x.c:6:7', at('x.c', 6, 7)],
    ['x.c:0', at('x.c', 0)],
    [
      './a b:1;"c.h:1:38 @[ y.h:2 @[ x.c:4:26 ] ]',
      at('./a b:1;"c.h', 1, 38, { inlinedAt: at('y.h', 2, 0, { inlinedAt: at('x.c', 4, 26) }) }),
    ],
    ['C:\\src\\x.c:6:7', at('C:\\src\\x.c', 6, 7)],
    ['x.c:6:7 ; 0x55d0c0ffee00', at('x.c', 6, 7)],
    ['x.c:6:7 ; !9 = !{!"branch_weights", i32 1, i32 2} ; 0x55d0c0ffee00', at('x.c', 6, 7)],
    ['(%a, %a) ; x.c:6:7', at('x.c', 6, 7)],
    ['x.c:6:7 @[ y.c:1', null],
    ['this is wrong', null],
  ])('reads the comment %j', async (comment, expected) => {
    const replay = await replayOf(ofFunction('APass', fn(`ret i32 %a, !dbg !7 ; ${comment}`)));
    expect(locationsOf(replay)).toEqual([expected]);
    expect(replay.show().blocks[0].instructions[0].text).toBe('ret i32 %a');
  });

  test('a comment gets the directory from an earlier dump, and a surviving instruction keeps its function', async () => {
    const replay = await replayOf(
      ofModule('APass', fn('ret i32 %a, !dbg !7 ; x.c:6:7') + METADATA) +
        ofFunction('BPass', fn(`%b = add i32 %a, 1, !dbg !20 ; ${HEADER}:9:1`, 'ret i32 %b, !dbg !21 ; x.c:6:7')),
    );
    expect(modelOf(replay)).toEqual([
      at(HEADER, 9, 1, { directory: '/include' }),
      at('x.c', 6, 7, { directory: '/src', function: 'f' }),
    ]);
  });

  test('a dump with no metadata keeps the locations of surviving instructions, whatever its numbers', async () => {
    const replay = await replayOf(
      ofModule('APass', fn('%b = add i32 %a, 1, !dbg !7', 'ret i32 %b, !dbg !7') + METADATA) +
        ofFunction('BPass', fn('%new = mul i32 %a, 3, !dbg !7', '%b = add i32 %a, 1, !dbg !8', 'ret i32 %b')),
    );
    expect(locationsOf(replay)).toEqual([null, at('x.c', 6, 7, { carried: true }), null]);
  });

  test.each([false, true])('a new location is in the state, and is no change (debugInfo: %s)', async (debugInfo) => {
    const dump = (pass: string, line: number) =>
      ofFunction(pass, fn(`%b = add i32 %a, 1, !dbg !${line} ; x.c:${line}:1`, 'ret i32 %b'));
    const replay = new Replay((await open(dump('APass', 1) + dump('BPass', 2), { debugInfo })).timeline());
    const { step, state } = replay.seek('pass:APass');
    expect(locationsOf(replay)[0]).toEqual(at('x.c', 1, 1));
    expect(locationsOf(replay.seek('end'))[0]).toEqual(at('x.c', 2, 1));
    expect(replay.diff(step)).toEqual([]);
    expect(replay.history('%b')).toHaveLength(1);
    expect(replay.timeline.events.slice(step).filter(({ quiet }) => !quiet)).toEqual([]);
    expect(blocksOf(replay.state)[0].instructions[0].changedAt).toBe(blocksOf(state)[0].instructions[0].changedAt);
  });

  test('a log says which flags give locations', async () => {
    const { timeline } = await replayOf(ofFunction('APass', fn('ret i32 %a')));
    expect(timeline.source.locationAdvice).toMatch(/-print-inst-debug-locs.*-print-module-scope/);
  });
});

describe('Machine IR', () => {
  test('has locations in comments', async () => {
    const text = `# Machine code for function f: IsSSA
bb.0:
  DBG_VALUE $edi, 0, !"p", !DIExpression(), debug-location !33; x.c:0 line no:3 indirect
  %0:gr32 = COPY $edi
  %1:gr32 = MOV32rm %0:gr32, debug-location !4 :: (load (s32) from %ir."a;b"); a b;c.h:1:38 @[ x.c:4:26 ]
  BUNDLE implicit %1:gr32, debug-location !DILocation(line: 5, scope: !60); x.c:5 {
    NOOP debug-location !6; x.c:6:1
  }
  RET 0, debug-location !7; x.c:7:2
# End machine code for function f.
`;
    const expected = [null, at('a b;c.h', 1, 38, { inlinedAt: at('x.c', 4, 26) }), at('x.c', 5), at('x.c', 7, 2)];
    expect(locationsOf(await replayOf(text))).toEqual(expected);
    const withDebugInfo = new Replay((await open(text, { debugInfo: true })).timeline()).seek('end');
    expect(locationsOf(withDebugInfo)).toEqual([at('x.c', 0), ...expected]);
  });
});
