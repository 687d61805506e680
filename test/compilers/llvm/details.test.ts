import { describe, expect, it } from 'vitest';
import { diffSteps } from '../../../source/queries/diff.js';
import { ChangePrinter } from '../../../source/text/changes.js';
import { textOf } from '../../../source/text/span.js';
import { define } from '../../support/logs.js';
import { parsed } from '../../support/parsed.js';

const load = (attachment: string) => define([`%v = load i32, ptr %p${attachment}`, 'ret i32 %v'], 'f', 'ptr %p');
const call = (group: string) => define([`call void @g()${group}`, 'ret i32 0']);
const LOAD = '%v = load i32, ptr %p';

describe("a function's attributes", () => {
  const plain = 'define void @f(i32 %x) {\n  ret void\n}\n';
  const withAttributes = (comment: string, group = 0) =>
    `; Function Attrs: ${comment}\n${plain.replace(' {', ` #${group} {`)}`;

  it('are the first line of its signature', () => {
    const { changes, replay } = parsed([plain, withAttributes('nounwind memory(none)')]);
    const signature = '; Function Attrs: nounwind memory(none)\ndefine void @f(i32 %x)';
    expect(replay.show().signature).toBe(signature);
    expect(changes).toEqual([[['define void @f(i32 %x)', signature]]]);
  });

  it('do not change with the number of their group', () => {
    expect(parsed([withAttributes('cold', 0), withAttributes('cold', 4)]).changes).toEqual([[]]);
  });

  it('include the quoted ones, which only the group has', () => {
    const { changes } = parsed([
      [withAttributes('cold'), 'attributes #0 = { cold "width"="0" }'],
      [withAttributes('cold'), 'attributes #0 = { cold "width"="128" }'],
    ]);
    expect(changes[0][0].map((text) => text?.split(') ; ')[1])).toEqual([
      'attributes = { "width"="0" }',
      'attributes = { "width"="128" }',
    ]);
  });

  it('do not hide the line on which an argument is renamed', () => {
    const { timeline } = parsed([withAttributes('cold'), withAttributes('cold').replace('%x', '%y')]).replay;
    const rows = new ChangePrinter(diffSteps(timeline, 1, timeline.length), false).rows(0);
    expect(rows.map(textOf)).toEqual(['~ define void @f(i32 %y)  (was %x)']);
  });
});

describe('the content of attribute groups and metadata', () => {
  const narrowed = () =>
    parsed([
      [load(', !range !0'), '!0 = !{i32 0, i32 9}'],
      [load(', !range !0'), '!0 = !{i32 0, i32 5}'],
    ]);

  it('is a change in the diff, and is not in show', () => {
    const { changes, lines, replay } = narrowed();
    const [before, after] = [9, 5].map((end) => `${LOAD}, !range ; !range = !{i32 0, i32 ${end}}`);
    expect(changes).toEqual([[[before, after]]]);
    expect(lines[0]).toBe(`${LOAD}, !range`);
    const rows = new ChangePrinter(diffSteps(replay.timeline, 1, replay.step), true).rows(0);
    expect(rows.map(textOf)).toEqual([`-   ${before}`, `+   ${after}`]);
  });

  it('is in the history', () => {
    expect(narrowed().replay.history('v').at(-1)?.note).toBe(
      'now !range = !{i32 0, i32 5}; had !range = !{i32 0, i32 9}',
    );
  });

  it('does not change when nodes are renumbered, nor when a dump lacks their definitions', () => {
    const { changes } = parsed([
      [load(', !tbaa !0'), '!0 = !{!1, !1, i64 0}\n!1 = !{!"int"}'],
      [load(', !tbaa !7'), '!3 = !{!"int"}\n!7 = !{!3, !3, i64 0}'],
      load(', !tbaa !2'),
      load(', !tbaa <0x55d0>'),
      [load(', !tbaa !2'), '!2 = !{!9, !9, i64 0}'],
      [load(', !tbaa !0'), '!0 = !{!1, !1, i64 0}\n!1 = !{!"int"}'],
    ]);
    expect(changes).toEqual([[], [], [], [], []]);
  });

  it('changes when a call gains or loses a group, whatever that holds', () => {
    const { changes } = parsed([call(''), call(' #1'), [call(' #2'), 'attributes #2 = { nounwind }'], call('')]);
    expect(changes).toEqual([
      [['call void @g()', 'call void @g() ; attributes = (a group that this dump does not list)']],
      [],
      [['call void @g() ; attributes = { nounwind }', 'call void @g()']],
    ]);
  });

  it('includes operands, and leaves out the locations in a loop node', () => {
    const text = define(['call void @scope(metadata !0)', 'br label %a, !llvm.loop !1', 'a:', 'ret i32 0']);
    const nodes = (scope: string, line: number, hint: string) =>
      `!0 = !{!"${scope}"}\n!1 = distinct !{!1, !2, !3}\n!2 = !DILocation(line: ${line}, scope: !9)\n!3 = !{!"${hint}"}`;
    const { changes } = parsed([
      [text, nodes('a', 1, 'x')],
      [text, nodes('b; !2', 2, 'x')],
      [text, nodes('b; !2', 2, 'y')],
    ]);
    expect(changes.map((pass) => pass.map(([, after]) => after))).toEqual([
      ['call void @scope(metadata) ; metadata = !{!"b; !2"}'],
      ['br label %a, !llvm.loop ; !llvm.loop = distinct !{self, !{!"y"}}'],
    ]);
  });

  it('is unknown if its definition is cut short', () => {
    const { changes } = parsed([
      [load(', !range !0'), '!0 = !{i32 0, i32 9}'],
      [load(', !range !0'), `!0 = !{i32 0, ${';'.repeat(100)}`],
      [load(', !range !0'), '!0 = !{i32 0, i32 9}'],
      [load(', !range !0'), '!0 = !{i32 0,\n!1 = !{i32 7}}'],
    ]);
    expect(changes).toEqual([[], [], []]);
  });

  it('stays short through cycles and shared nodes, and still shows a change at the far end', () => {
    const nodes = (leaf: number) =>
      Array.from({ length: 40 }, (_, at) => `!${at} = !{!${at + 1}, !${at + 1}}\n`).join('') +
      `!40 = !{!0, i32 ${leaf}}`;
    const { changes } = parsed([1, 1, 2].map((leaf) => [load(', !x !0'), nodes(leaf)] as const));
    expect(changes.map((pass) => pass.length)).toEqual([0, 1]);
    const [before, after] = changes[1][0] as string[];
    expect(after).not.toBe(before);
    expect(after.length).toBeLessThan(600);
  });
});

describe('debug information', () => {
  it.each([', !DIAssignID !4', ', !heapallocsite !4', ', !dbg !DILocation(line: 1, inlinedAt: !DILocation(line: 2))'])(
    'includes "%s"',
    (attachment) => {
      expect(parsed([load(''), load(attachment)]).changes).toEqual([[]]);
      expect(parsed([load(attachment)], { debugInfo: true }).lines[0]).toBe(LOAD + attachment);
    },
  );

  it.each([', heap-alloc-marker !4', ', debug-instr-number 2, debug-location !DILocation(line: 0, scope: !7)'])(
    'includes "%s" in Machine IR',
    (operand) => {
      const text = `# Machine code for function f: IsSSA\nbb.0:\n  CALL @g${operand} :: (load 4)\n# End machine code\n`;
      expect(parsed([text.trimEnd()]).lines).toEqual(['CALL @g :: (load 4)']);
    },
  );
});
