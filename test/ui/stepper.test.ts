import { describe, expect, test } from 'vitest';
import { dealt } from '../support/breadth.js';
import { KEY, Pty } from '../support/pty.js';

const [LOOP, LLVM] = ['samples/loop.json', 'samples/score.llvm.log'];

/** A scene sends its keys in one write, and ends when the screen shows each of the texts that they must lead to. */
const SCENES: [name: string, file: string, keys: string, ...shows: (string | RegExp)[]][] = [
  ['opening', LOOP, '', 'step 52/', '%sum.slot = local'],
  ['steps', LOOP, `3l${KEY.right}${KEY.left}`, 'step 57/', '+   int %item = element %items, %i'],
  ['raw-events', LOOP, '.ll', 'event 54: define %i, not placed'],
  ['pass', LOOP, ']]]][', 'FoldConstants', '+0 -1 ~1'],
  ['edges', LOOP, ':pass:MergeBlocks\r\t\t', /body -> \+test \(back\), -next/, '-next -> test'],
  ['mark', LOOP, `:pass:2\rm${KEY.end}`, 'since the mark at step'],
  ['start', LOOP, KEY.home, 'step 0/', 'no blocks at this step'],
  ['completion', LOOP, 'G/su', 'sum.slot', 'sum.next'],
  ['search', LOOP, '/scale\rnnN', '%scale 2/4: added'],
  ['search-miss', LOOP, '/sacled\r', 'no such name or text: sacled; near names: scaled'],
  ['search-text', LLVM, '/@square\rn', 'text "@square" 2/2', 'InlinerPass'],
  ['reused-number', LLVM, ':pass:SROAPass\r/5', /5 +now +%5 = phi/, /at step \d+ +%5 = alloca/],
  ['functions', LOOP, 'f', 'double  (removed)'],
  ['function-picked', LOOP, 'fmai\r', 'function 3/3'],
  ['passes', LOOP, 'p', /DeadCode +unchanged/, /Inline +\+1 -1 ~1 +size 13/],
  ['history', LOOP, '/15\rH', 'removed by FoldConstants; uses replaced with int 8'],
  ['history-jump', LOOP, '/scaled\rHjj\r', 'FoldConstants', '+   int %scaled = mul %item, int 8'],
  ['value-steps', LOOP, '/scaled\r>>>><', '%scaled updated', '+   int %scaled = mul %item, int 8'],
  ['blame', LOOP, 'G9jb', /FoldConstants +int %scaled/],
  ['users', LOOP, 'Gju', 'Users of %i  1/3'],
  ['follow-operand', LOOP, 'G3j;\r', /› +int %i = phi/],
  ['follow-call', LOOP, '13j\r', 'double (removed)'],
  ['follow-back', LOOP, `13j\rl${KEY.backspace}`, 'function 1/3', /› +int %scale = call/],
  ['dominators', LLVM, ':pass:SROAPass\rdd', 'Dominator tree', /\. 3 -> 8, 7/],
  ['graph', LLVM, ':pass:SROAPass\rd', 'Graph of', '[3]'],
  ['side-by-side', LLVM, ':pass:EarlyCSEPass\r|', 'Before', 'After'],
  ['assembly', 'samples/weeks.log.gz', 'GA7j', /› *= *11 +imulq/, 'IMUL64rri32'],
  ['arrows', LLVM, ':pass:SROAPass\ra', /►3:/],
  ['fault', 'samples/buggy.json', '!', 'fault 1/1 by Sink', /› +int %result/],
  ['wrap', 'samples/gcd.machine.log', `w${KEY.pageDown}`, 'machine code', /^(?![\s\S]*› # Machine)/],
  ['go', 'samples/sum.go.log', ':pass:lower\r/v22\r', 'v22 1/'],
  ['help', LOOP, '?', 'next fault that check finds'],
];

const SIZES = [
  { columns: 80, rows: 24 },
  { columns: 160, rows: 50 },
];

describe.each(SIZES)('at $columns by $rows', (size) => {
  const { columns, rows } = size;

  test.each(dealt(SCENES, size, SIZES))('%s', async (name, file, keys, ...shows) => {
    const pty = Pty.irstep([file], size);
    await pty.opened();
    const showsAll = (screen: string) =>
      shows.every((each) => (typeof each === 'string' ? screen.includes(each) : each.test(screen)));
    const screen = await pty.type(keys, showsAll);
    await pty.close();
    await expect(`${screen}\n`).toMatchFileSnapshot(`screens/${name}-${columns}x${rows}.txt`);
  });
});

test('the value under the cursor is underlined at its definition and its uses', async () => {
  const pty = Pty.irstep([LOOP], { columns: 160, rows: 50 });
  await pty.until('quit');
  const screen = await pty.type('Gj', /› +int %i = phi/);
  const underlined = screen
    .split('\n')
    .flatMap((text, row) =>
      [...text.slice(0, 100).matchAll(/%[\w.]+/g)]
        .filter(({ index }) => pty.terminal.buffer.active.getLine(row)?.getCell(index)?.isUnderline())
        .map(([name]) => name),
    );
  expect(underlined).toEqual(['%i', '%i', '%i', '%i']);
  await pty.close();
});
