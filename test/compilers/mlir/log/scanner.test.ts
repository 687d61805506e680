/** Banners, diagnostics, aliases, cut-off logs and plain files. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Replay, type Trace } from '../../../../source/index.js';
import { Feed } from '../../../support/feed.js';
import { agrees, changesIn, changesOf } from '../../../support/mlir-shapes.js';
import { logOf } from '../../../support/mlir-written.js';
import { bodyOf, open } from '../../../support/traces.js';

const LOG = readFileSync('samples/dot.mlir.log', 'utf8');
const BANNER = /^\/\/ -----\/\/ IR Dump (Before|After) (\S+) \((\S+)\) \/\/----- \/\/$/gm;
const BANNERS = [...LOG.matchAll(BANNER)].map(({ index }) => index);
const WHOLE = changesIn(await open(LOG));
const names = ({ functions }: Trace) => functions.map(({ name }) => name);

test('a change between two passes inside the inliner is attributed to the inliner', async () => {
  const timeline = (await open(LOG)).timeline('dot');
  expect(
    changesOf(timeline)
      .slice(0, 3)
      .map((change) => change.split(' ')[0]),
  ).toEqual(['Inliner', 'Canonicalizer', 'CSE']);
  const inliner = new Replay(timeline).seek('pass:3');
  expect(inliner.pass?.name).toBe('Inliner (inline)');
  expect(bodyOf(inliner).join()).not.toContain('@relu');
});

test('a function that the inliner removes has no pass whose result is unknown', () => {
  expect(WHOLE.relu).toEqual([]);
});

test.each([
  ['with options', '// -----// IR Dump $1 $2: $3{a=1 b={c d}} //----- //', '$1 ($2)'],
  ['with no argument', '// -----// IR Dump $1 $2 //----- //', '$1'],
  ['with an empty argument', '// -----// IR Dump $1 $2 () //----- //', '$1'],
  ['with an unknown argument', '// -----// IR Dump $1 $2: unknown<(anonymous namespace)::$2> //----- //', '$1'],
  ['with stars', '// *** IR Dump $1 $2 ***', '$1'],
  ["like LLVM's", '*** IR Dump $1 $2 ***', '$1'],
])('banners %s are read', async (_, banner, name) => {
  const trace = await open(LOG.replace(BANNER, banner));
  expect(trace.problems).toEqual([]);
  expect(changesIn(trace).dot).toEqual(WHOLE.dot.map((change) => change.replace(/^(\S+) \((\S+)\)/, name)));
});

test('diagnostics between dumps are messages, whatever they quote', async () => {
  const diagnostic = `dot.mlir:8:1: warning: odd
func.func @quoted(%a: f32) -> f32 {
^
dot.mlir:8:1: note: see current operation: 
"func.func"() <{function_type = () -> (), sym_name = "noted"}> ({
  "func.return"() : () -> ()
}) : () -> ()
dot.mlir:1:1: error: bad
module {
^
dot.mlir:9:3: remark: unrolled
`;
  const trace = await open(LOG.replace(BANNER, `${diagnostic}$&`));
  expect(trace.problems).toEqual([]);
  expect(changesIn(trace)).toEqual(WHOLE);
  expect(trace.messages).toContain('dot.mlir:8:1: warning: odd');
  const remarks = [...trace.otherRemarks, ...new Replay(trace.timeline('dot')).remarks()];
  expect(remarks).toHaveLength(BANNERS.length);
});

test('renumbering or inlining an alias is not a change, but redefining it is', async () => {
  const f = (map: string) =>
    `func.func @f(%arg0: index) -> index {\n  %0 = affine.apply ${map}(%arg0)\n  return %0 : index\n}`;
  const whole = (alias: string, map: string) => `${alias} = ${map}\nmodule {\n${f(alias).replace(/^/gm, '  ')}\n}`;
  const [one, two] = [1, 2].map((n) => `affine_map<(d0) -> (d0 + ${n})>`);
  const trace = await open(logOf(whole('#map', one), f(one), whole('#map3', one), whole('#map3', two)));
  expect(changesIn(trace).f.map((change) => change.split(' ')[0])).toEqual(['?', 'P3']);
});

test('an alias may take several lines, all of which count', async () => {
  const dump = (pass: string, value: number) => `// -----// IR Dump After ${pass} //----- //
#parts = #util.composite<8xi8, [
    dense<${value}> : vector<8xi8>,
]>
module {
  util.func @f() {
    %0 = util.buffer.constant : !util.buffer = #parts
    util.return
  }
}

`;
  const inline = `// -----// IR Dump After B //----- //
util.func @f() {
  %0 = util.buffer.constant : !util.buffer = #util.composite<8xi8, [
    dense<1> : vector<8xi8>,
]>
  util.return
}

`;
  const trace = await open(dump('A', 1) + inline + dump('B', 1) + dump('C', 2));
  expect([trace.messages, changesIn(trace).f.map((change) => change[0])]).toEqual([[], ['?', 'C']]);
});

test('a table in braces, with a line for each entry, is not a region', async () => {
  const pack = ['%0:2 = stream.resource.pack slices({', '  [0, 1] = %size', '}) : index'];
  const timeline = (await open(`util.func @f(%size: index) {\n${pack.join('\n')}\nutil.return\n}\n`)).timeline('f');
  const [{ instructions }] = new Replay(timeline).seek('end').show().blocks;
  expect([timeline.problems.all, instructions.length]).toEqual([[], 2]);
});

test('a log that is cut off inside any dump gives a warning, and attributes no change wrongly', async () => {
  for (const [at, start] of BANNERS.entries()) {
    const cut = Math.floor((start + (BANNERS[at + 1] ?? LOG.length)) / 2);
    if (at === 0) continue;
    const trace = await open(LOG.slice(0, cut));
    expect(trace.problems.map(({ code }) => code)).toEqual(['cut-off']);
    const reported = changesIn(trace).dot ?? [];
    expect(agrees(WHOLE.dot, [...reported, '?']), `${reported} at ${cut}`).toBe(true);
  }
});

test('stalls do not alter the timeline', async () => {
  const feed = await Feed.begin();
  const PIECE = 701;
  for (let at = 0; at < LOG.length; at += PIECE) {
    const trace = await feed.write(LOG.slice(at, at + PIECE));
    for (const source of trace.functions) trace.timeline(source);
  }
  expect(changesIn(await feed.end(''))).toEqual(WHOLE);
});

test('a compile that hangs shows its last dump, and the pass that is running', async () => {
  const feed = await Feed.begin();
  const trace = await feed.write(LOG.slice(0, LOG.indexOf('// -----// IR Dump After CSE')));
  expect(trace.latest).toMatchObject({ pass: 'CSE (cse)', isRunning: true });
  await feed.end('');
});

test('a plain file is read as it was written', async () => {
  const trace = await open(readFileSync('test/cases/mlir/twins.mlir', 'utf8'));
  expect(names(trace)).toEqual(['kern', 'kern#2', 'odd name {%0}', '(module)']);
  expect(bodyOf(new Replay(trace.timeline('odd name {%0}')).seek('end'))).toContain(' %a = arith.muli %x, %one : i32');
  expect(trace.problems).toEqual([]);
});

test('a plain file is split at "// -----", and a brace that is never closed is reported', async () => {
  const f = 'func.func @f() {\n  return\n}\n';
  const trace = await open(`${f}// -----\n${f}// -----\nfunc.func @g() {\n`);
  expect(names(trace)).toEqual(['f', 'f#2']);
  expect(trace.problems).toMatchObject([{ code: 'cut-off', place: { line: 9 } }]);
});
