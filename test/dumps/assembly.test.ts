import { expect, test } from 'vitest';
import { LineTable, parseStatement } from '../../source/dumps/assembly.js';

test.each([
  ['\tandl\t$7, %ecx   # imm = 0x7', '#', 'instruction', 'andl\t$7, %ecx', 'imm = 0x7'],
  ['\tadd\tw0, w0, #1 // =1', '//', 'instruction', 'add\tw0, w0, #1', '=1'],
  ['.LBB0_6:   # Loop', '#', 'label', '.LBB0_6:', 'Loop'],
  ['"a # b":', '#', 'label', '"a # b":', ''],
  ['\t.type\tf,@function', '@', 'directive', '.type\tf,@function', ''],
  ['.Lset0 = .Ltmp1-f', '#', 'directive', '.Lset0 = .Ltmp1-f', ''],
  ['## %bb.2:', '##', 'comment', '', '%bb.2:'],
])('takes %j apart', (line, mark, kind, code, comment) => {
  expect(parseStatement(line, mark)).toEqual({ kind, code, comment });
});

test('follows the line table of DWARF 4, DWARF 5 and CodeView', () => {
  const table = new LineTable();
  const after = (directive: string): unknown => {
    table.read(directive);
    return table.location;
  };
  for (const file of ['.file 1 "caf\\303\\251.c"', '.file 0 "/src" "a.c" md5 0x1', '.cv_file 2 "C:\\\\b.c" "9B8C" 1'])
    table.read(file);
  expect(after('.loc 1 4 7 is_stmt 0')).toEqual({ file: 'café.c', line: 4, column: 7 });
  expect(after('.loc\t0 2')).toEqual({ file: 'a.c', directory: '/src', line: 2, column: 0 });
  expect(after('.cv_loc 0 2 9 3')).toEqual({ file: 'C:\\b.c', line: 9, column: 3 });
  expect(after('.loc 1 0 7')).toBeUndefined();
});
