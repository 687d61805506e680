import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { brief, open } from '../../support/traces.js';

// These logs follow cmd/compile's Compile, Func.Fatalf and printFunc.
const DUMP = `F func(int) int
  b1:
    (3) v2 = Arg <int> {n}
    Plain -> b2
  b2: <- b1
    Ret v2
`;
const HALF = DUMP.slice(0, DUMP.indexOf('  b2:'));
const START = `# example.com/p\ngenerating SSA for F\ncompiling F\n${DUMP}`;
const begin = (name: string) => `  pass ${name} begin\n`;
const pass = (name: string) => `${begin(name)}  pass ${name} end [1 ns]\n${DUMP}`;
const crashed = (name: string) => `  pass ${name} end crashed\n`;
const report = (name = 'F') => `./p.go:3:6: internal compiler error: '${name}': bad\n`;
const PANIC = 'panic: runtime error: index out of range\n\ngoroutine 1 [running]:\ncmd/compile/internal/ssa.opt()\n';
const DONE = 'genssa F\n# ./p.go\n       \t00000 (3)\tTEXT\texample.com/p.F(SB)\n       \t00001 (?)\tEND\n';

test('the dump that a crash left is the result of its pass', async () => {
  const trace = await open(readFileSync('test/cases/go/go-crashed.log', 'utf8'));
  const replay = new Replay(trace.timeline());
  expect(trace.problems).toMatchObject([{ message: 'the compiler crashed in opt on F', place: { line: 17 } }]);
  expect(trace.crashedIn?.name).toBe('F');
  expect(trace.messages).toEqual(["./p.go:3:6: internal compiler error: 'F': v3, arg 0 of v4, is missing"]);
  expect(brief(replay.seek('end').diff(1))).toEqual(['removed (4) v3 = Add64 <int> v2 v2']);
  expect(replay.check()).toMatchObject([{ message: expect.stringContaining('v3'), pass: { name: 'opt' } }]);
});

const IN_OPT = 'the compiler crashed in opt on F';
const OUTSIDE = 'the compiler crashed outside the passes that the log shows';

test.each([
  ['a crash with no dump', begin('opt') + report(), [IN_OPT], ['opt crashed partial']],
  ['a report with no newline', begin('opt') + crashed('opt') + DUMP + report().trim(), [IN_OPT], ['opt crashed']],
  ['a panic', begin('opt') + PANIC, [IN_OPT], ['opt crashed partial']],
  ['a stack overflow', `${begin('opt')}fatal error: stack overflow\n`, [IN_OPT], ['opt crashed partial']],
  ['a kill', `${begin('opt')}go build p: /go/pkg/tool/compile: signal: killed\n`, [IN_OPT], ['opt crashed partial']],
  ['a failed check of a pass', pass('opt') + crashed('opt') + DUMP + report(), [IN_OPT], ['opt crashed']],
  [
    'a crash of the printer',
    `${begin('opt')}${crashed('opt')}${HALF}    (4) ${crashed('opt')}${HALF}${PANIC}`,
    [IN_OPT],
    ['opt crashed partial'],
  ],
  [
    'a crash in code generation',
    pass('trim') + crashed('trim') + DUMP + report(),
    ['the compiler crashed after trim, outside any pass, on F'],
    ['trim'],
  ],
  ['a crash before the passes', PANIC, ['the compiler crashed before its first pass on F'], []],
  [
    'a crash on another function, in the middle of a dump',
    `${pass('opt')}${begin('cse')}  pass cse end [1 ns]\n${HALF}${report('G')}`,
    ['the compiler crashed on G, before it had finished F'],
    ['opt'],
  ],
  ['a panic after the assembly', pass('opt') + DONE + PANIC, [OUTSIDE], ['opt']],
  [
    'a crash, and then another package',
    `${begin('opt')}${report()}${START.replace('/p', '/q').replaceAll('F', 'G')}genssa G\n`,
    [IN_OPT],
    ['opt crashed partial'],
  ],
  [
    'a cut in the dump that a crash left',
    begin('opt') + crashed('opt') + HALF,
    [IN_OPT, 'the input is cut off here, in F at opt; the dumps before it are whole'],
    ['opt crashed partial'],
  ],
  ['a panic of a test', `${pass('opt')}${DONE}panic: boom\n\ngoroutine 1 [running]:\nmain.F()\n`, [], ['opt']],
  ['an error after the passes', `${pass('trim')}./p.go:3:6: stack frame too large (>1GB)\n`, [], ['trim']],
])('%s gets the right warning and passes', async (_, ending, problems, passes) => {
  const trace = await open(START + ending);
  const told = trace
    .timeline('F')
    .passes.map(({ name, crashed, partial }) => [name, crashed && 'crashed', partial && 'partial'].filter(Boolean));
  expect(trace.problems.map(({ message }) => message)).toEqual(problems);
  expect(told.map((words) => words.join(' '))).toEqual(passes);
});

test('a crash before the first dump is reported as the error', () =>
  expect(open(`generating SSA for F\nbuildssa-body\n${report()}`)).rejects.toThrow(
    'line 3: the compiler crashed before its first pass on F',
  ));

test("errors and vet's remarks are messages; trees and assembly are not", async () => {
  const errors = ['./main.go:5:24: undefined: oops', '../x/y.go:1:2: too many arguments', '\thave (int)', 'vet: bad'];
  const trace = await open(`.   DCL # p.go:5:2\n${START}${DONE}# example.com/e\n${errors.join('\n')}\n`);
  expect([trace.messages, trace.problems]).toEqual([errors, []]);
});
