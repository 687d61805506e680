import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { Headless } from '../../support/headless.js';
import { logOf } from '../../support/mlir-written.js';
import { open, replayOf } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const CASES = 'test/cases/mlir';

const func = (...lines: string[]) =>
  `func.func @f(%a: i32) {\n${lines.map((line) => `  ${line}\n`).join('')}  return\n}\n`;
const inModule = (aliases: string[], ...lines: string[]) =>
  `${aliases.join('\n')}\nmodule {\n${func(...lines).replace(/^(?=.)/gm, '  ')}}\n`;

async function changes(before: string, after: string) {
  const replay = await replayOf(logOf(before, after), 'f');
  return replay.diff(replay.timeline.passes[1].from).map(({ kind, before, after }) => `${kind} ${after ?? before}`);
}

describe('an alias against its inline form', () => {
  test('is no change where the inline form leaves out the name', async () => {
    const passes = await json('passes', `${CASES}/alias-or-inline.log`, '-f', 'blend', '--all');
    expect(passes[1]).toMatchObject({ name: 'Idle (idle)', changed: false });
  });

  test.each([
    ['a map', ['#map3 = affine_map<(d0) -> (d0 + 1)>'], '#map3(%a)', 'affine_map<(d0) -> (d0 + 1)>(%a)'],
    ['an attribute with its name', ['#p = #x.ports<1>'], '{p = #p}', '{p = #x.ports<1>}'],
    ['one without', ['#p = #x.ports<1>'], 'layout(#p)', 'layout(<1>)'],
    ['both in one line', ['#p = #x.ports<1>'], 'layout(#p) {p = #p}', 'layout(<1>) {p = #x.ports<1>}'],
    ['one in another', ['#i = #x.type<1>', '#o = #x.tag<base = #i>'], '{t = #o}', '{t = #x.tag<base = <1>>}'],
    ['one in a list in another', ['#i = #x.id<1>', '#o = #x.all<[#i]>'], 'of(#o)', 'of(<[#x.id<1>]>)'],
    ['one in a type', ['#b = #x.blocked<{n = [1]}>'], ': tensor<4xi32, #b>', ': tensor<4xi32, #x.blocked<{n = [1]}>>'],
    ['a type', ['!s32 = !x.int<s, 32>'], ': !x.ptr<!s32>', ': !x.ptr<!x.int<s, 32>>'],
    ['a type without its name', ['!s32 = !x.int<s, 32>', '!p = !x.ptr<!s32>'], ': !p', ': <!x.int<s, 32>>'],
    ['a type in an attribute', ['!t = !x.int<1>', '#c = #x.one<1> : !t'], '#c', '#x.one<1> : !x.int<1>'],
    ['a name in a string', ['#p = #x.name<"#p">'], '{p = #p}', '{p = #x.name<"#p">}'],
    [
      'a location that is an attribute',
      ['#loc1 = loc("a":1:2)', '#loc2 = loc("n"(#loc1))'],
      '{at = #loc2} loc(#loc1)',
      '{at = loc("n"("a":1:2))} loc("a":1:2)',
    ],
    [
      'distinct attributes, which each printing numbers anew',
      ['#d = #x.group<id = distinct[7]<>>', '#e = #x.group<id = distinct[4]<>>'],
      '{g = [#d, #e, #d]}',
      '{g = [#x.group<id = distinct[0]<>>, #x.group<id = distinct[1]<>>, #x.group<id = distinct[0]<>>]}',
    ],
  ])('is no change for %s', async (_, aliases, short, long) => {
    const [aliased, inline] = [inModule(aliases, `x.op ${short}`), func(`x.op ${long}`)];
    expect(await changes(aliased, inline)).toEqual([]);
    expect(await changes(inline, aliased)).toEqual([]);
    const [a, b] = [aliased, inline].map((text) => files.write(logOf(text)));
    expect((await irstep(['compare', a, b, '-f', 'f'])).status).toBe(0);
  });

  test.each([
    ['other content', ['#p = #x.ports<1>'], 'layout(#p)', 'layout(<2>)'],
    ['other content further in', ['#i = #x.type<1>', '#o = #x.tag<base = #i>'], '#o', '#x.tag<base = <2>>'],
    ['another name', ['#m = #x.thread<y>'], '{m = #m}', '{m = #x.block<y>}'],
    ['another name further in', ['#m = #x.all<[#x.thread<y>]>'], '#m', '#x.all<[#x.block<y>]>'],
    ['another type', [], ': !x.ref<i32>', ': !x.heap<i32>'],
    ['another location as an attribute', [], '{at = loc("a":1:2)}', '{at = loc("a":3:4)}'],
    ['another distinct attribute', [], '[distinct[0]<>, distinct[0]<>]', '[distinct[0]<>, distinct[1]<>]'],
  ])('is a change with %s', async (_, aliases, short, long) => {
    const [aliased, inline] = [inModule(aliases, `x.op ${short}`), func(`x.op ${long}`)];
    expect(await changes(aliased, inline)).toEqual([expect.stringContaining(`updated x.op ${long}`)]);
    const [a, b] = [aliased, inline].map((text) => files.write(logOf(text)));
    expect((await irstep(['compare', a, b, '-f', 'f'])).status).toBe(1);
  });
});

test('redefining an alias is a change, and a comment gives the new definition', async () => {
  const [before, after] = [1, 2].map((n) => inModule([`#b = #x.blocked<${n}>`, '#s = #x.slice<#b>'], 'x.op #s'));
  expect(await changes(before, after)).toEqual(['updated x.op #s ; #s = #x.slice<#x.blocked<2>>']);
});

const WIDE = '#ttg.blocked<{sizePerThread = [8], threadsPerWarp = [32], warpsPerCTA = [4], order = [0]}>';
const NARROW = WIDE.replace('[8]', '[1]');
const SEARCHED = `${CASES}/alias-search.log`;

describe('show', () => {
  const module = inModule(
    ['!t = !x.int<1>', '#b = #x.blocked<1>', '#idle = #x.blocked<2>', '#loc = loc("a":1:2)', '#s = #x.slice<#b, #loc>'],
    'x.op #s : !t loc(#loc)',
  );

  test('begins with the definitions that the function uses, directly or through other aliases, except locations', async () => {
    const path = files.write(module);
    expect((await irstep(['show', path, '-f', 'f'])).stdout).toBe(
      `!t = !x.int<1>\n#b = #x.blocked<1>\n#s = #x.slice<#b, #loc>\n${func('x.op #s : !t')}`,
    );
    expect((await json('show', path, '-f', 'f')).aliases).toEqual([
      { name: '!t', value: '!x.int<1>' },
      { name: '#b', value: '#x.blocked<1>' },
      { name: '#s', value: '#x.slice<#b, #loc>' },
    ]);
  });

  test('follows a renumbering inside a definition', async () => {
    const [first, second] = ['#b', '#b1'].map((b) =>
      inModule([`${b} = #x.blocked<1>`, `#s = #x.slice<${b}>`], 'x.op #s'),
    );
    const replay = await replayOf(logOf(first, second), 'f');
    expect(replay.show().aliases?.at(-1)).toEqual({ name: '#s', value: '#x.slice<#b1>' });
    expect(replay.diff('start')).toEqual([]);
  });

  test('prints a hand-written definition of several lines in full', async () => {
    const trait = '#trait = {\n  maps = [#m],\n  doc = "a // b"\n}';
    const path = files.write(`#m = affine_map<(i) -> (i)> // one\n${trait}\n${func('x.op #trait')}`);
    expect((await irstep(['show', path, '-f', 'f'])).stdout).toBe(
      `#m = affine_map<(i) -> (i)>\n${trait}\n${func('x.op #trait')}`,
    );
  });
});

describe('a search for text', () => {
  test('names the pass that gave an alias its content', async () => {
    expect(await json('find', SEARCHED, '--text', String.raw`sizePerThread = \[8\]`)).toMatchObject([
      { pass: 'Widen (widen)', role: 'updated', note: `appears in #blocked = ${WIDE}` },
    ]);
  });

  const found = async (pattern: string, ...dumps: string[]) =>
    (await replayOf(logOf(...dumps), 'f')).findText(pattern).map(({ pass, note }) => [pass?.name, note]);

  test('looks through aliases in aliases, and does not report a dump that only spells them out', async () => {
    const nested = (n: number) => inModule([`#b = #x.blocked<${n}>`, '#s = #x.slice<#b>'], 'x.op #s');
    const dumps = [nested(1), nested(2), func('x.op #x.slice<#x.blocked<2>>'), nested(2), nested(3)];
    expect(await found('blocked<2', ...dumps)).toEqual([
      ['P1 (p1)', 'appears in #b = #x.blocked<2>'],
      ['P4 (p4)', 'disappears'],
    ]);
    expect(await found('op #x.slice<#x.blocked<3', ...dumps)).toEqual([
      ['P4 (p4)', 'appears with its aliases spelled out'],
    ]);
  });

  test("follows an alias's name through a dump that spells it out", async () => {
    const named = (operation: string) => inModule(['#mma = #x.tile<1>'], `${operation} : tensor<4xi8, #mma>`);
    const spelled = (operation: string, n: number) => func(`${operation} : tensor<4xi8, #x.tile<${n}>>`);
    const dumps = [func('x.op : i8'), named('x.op'), spelled('x.op', 1), named('x.op'), spelled('x.op', 2)];
    for (const pattern of ['#mma', 'i8, #mma>'])
      expect(await found(pattern, ...dumps)).toEqual([
        ['P1 (p1)', 'appears'],
        ['P4 (p4)', 'disappears'],
      ]);
  });

  test('finds an alias that only the signature or a label uses', async () => {
    const typed = (n: number, m: number) =>
      `#a = #x.a<${n}>\n#b = #x.b<${m}>\nfunc.func @f(%a: tensor<1xi8, #a>) {\n  return\n^bb1(%b: tensor<1xi8, #b>):\n  return\n}\n`;
    const dumps = [typed(1, 1), typed(2, 1), typed(2, 2)];
    expect(await found('a<2', ...dumps)).toEqual([['P1 (p1)', 'appears in #a = #x.a<2>']]);
    expect(await found('b<2', ...dumps)).toEqual([['P2 (p2)', 'appears in #b = #x.b<2>']]);
  });
});

describe('a diff', () => {
  const printed = async (before: string, after: string) => {
    const { stdout } = await irstep(['diff', files.write(logOf(before, after)), '-f', 'f', '--at', 'pass:2']);
    return stdout.trimEnd().split('\n').slice(1);
  };

  test('shows the old and the new definition of an alias, one above the other', async () => {
    expect((await irstep(['diff', SEARCHED, '--at', 'pass:widen'])).stdout).toContain(`  aliases in these lines:
-   #old.blocked = ${NARROW}
+   #blocked     = ${WIDE}
  bb0:
-   %0 = tt.splat %arg0 : i32 -> tensor<1024xi32, #old.blocked>
+   %0 = tt.splat %arg0 : i32 -> tensor<1024xi32, #blocked>
`);
    expect((await json('diff', SEARCHED, '--at', 'pass:widen')).aliases).toEqual({
      before: [{ name: '#blocked', value: NARROW }],
      after: [{ name: '#blocked', value: WIDE }],
    });
  });

  test('gives old lines the new numbers, and defines what an added line uses', async () => {
    const before = inModule(['#b = #x.b<1>'], 'x.op 1, #b');
    const after = inModule(['#b = #x.b<2>', '#b1 = #x.b<1>'], 'y.new #b', 'x.op 2, #b1');
    expect(await printed(before, after)).toEqual([
      '  aliases in these lines:',
      '+   #b  = #x.b<2>',
      '    #b1 = #x.b<1>',
      '  bb0:',
      '+   y.new #b',
      '-   x.op 1, #b1',
      '+   x.op 2, #b1',
    ]);
  });

  test('shows a change inside an alias of an alias', async () => {
    const [before, after] = [1, 2].map((n) => inModule([`#b = #x.b<${n}>`, '#s = #x.s<#b>'], 'x.op #s'));
    expect((await printed(before, after)).slice(1, 5)).toEqual([
      '-   #old.b = #x.b<1>',
      '+   #b     = #x.b<2>',
      '-   #old.s = #x.s<#old.b>',
      '+   #s     = #x.s<#b>',
    ]);
  });

  test('spells out what the new line has inline', async () => {
    expect(await printed(inModule(['#b = #x.b<1>'], 'x.op 1, #b'), func('x.op 2, #x.b<1>'))).toEqual([
      '  bb0:',
      '-   x.op 1, #x.b<1>',
      '+   x.op 2, #x.b<1>',
    ]);
  });
});

describe('the stepper', () => {
  const module = (n: number) => inModule([`#b = #x.b<${n}>`, '#c = #x.c<0>'], 'x.one #c', 'x.two #b', 'x.three #b');
  const stepper = async () => new Headless(await open(logOf(module(1), module(2))), undefined, { function: 'f' });

  test("has the definitions of the cursor's line first, and lists the users of one", async () => {
    const ui = await stepper();
    ui.press('j');
    expect(ui.frame).toMatch(/Aliases +1 in this line, of 2.*\n.*#c = #x.c<0>/);
    ui.press('j');
    expect(ui.frame).toMatch(/Aliases.*\n.*#b = #x.b<1>/);
    ui.press('Tab', 'Tab', 'Enter');
    expect(ui.frame).toMatch(/Users of #b.*\n.*x.two #b.*\n.*x.three #b/);
  });

  test('hides the Aliases pane after #', async () => {
    const ui = await stepper();
    ui.press('Tab', 'Tab', '#');
    expect([ui.frame.includes('Aliases'), ui.state.focus.name]).toEqual([false, 'function']);
  });

  test('shows a changed word that would be cut off, although the whole diff does not fit', async () => {
    const lines = (last: string) => [1, 2, 3, 4, 5, 6].map((n) => `x.op${n} %a {${'flag, '.repeat(14)}${last}}`);
    const trace = await open(logOf(func(...lines('first')), func(...lines('second'))));
    expect(new Headless(trace, undefined, { at: 'pass:2' }).frame).toMatch(
      /- +x.op1 .*first\}.*\n.*\+ +x.op1 .*second\}/,
    );
  });

  test('finds the content of an alias, and has both versions below the change', async () => {
    const ui = await stepper();
    ui.press('/', ...'b<2', 'Enter');
    expect(ui.frame).toMatch(/\+ +x.two #b.*\n.*- +#old.b = #x.b<1>.*\n.*\+ +#b += #x.b<2>/);
  });
});

test.each(['find', 'history'])('%s says how to ask about an alias', async (command) => {
  const { stderr } = await irstep([command, `${CASES}/alias-search.log`, '#blocked']);
  expect(stderr).toContain('for an alias, "show" gives its definition and "find --text" its uses');
});
