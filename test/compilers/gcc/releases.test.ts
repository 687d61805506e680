import { chmodSync, utimesSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { caseOf, directoryOf, textsOf } from '../../support/gcc-cases.js';

const files = new Files();
afterAll(() => files.remove());

const NO_FAULT = { status: 0, stdout: expect.stringMatching(/^no faults/), stderr: '' };
const header = (name: string, number = 0) =>
  `\n;; Function ${name} (${name}, funcdef_no=${number}, decl_uid=${number + 100}, cgraph_uid=${number + 1}, symbol_order=${number})\n\n`;

const edgesOf = async (...args: string[]) =>
  (await json('cfg', ...args)).blocks.map(({ name, successors }) => `${name}>${successors.toSorted().join()}`);

describe('blocks with no header, or one in column 0', () => {
  test('GCC 5: a block may begin with a label', async () => {
    const directory = caseOf(files, 'gcc-5-labels');
    // As the lists at the top of the `cfg` dump have them.
    for (const pass of ['cfg', 'optimized'])
      expect(await edgesOf(directory, '--at', `pass:${pass}`)).toEqual(['2>3,4,5', '3>5', '4>5', '5>']);
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
  });

  test('GCC 4: a header is not indented', async () => {
    const directory = caseOf(files, 'gcc-4-blocks');
    expect(await edgesOf(directory)).toEqual(['2>3,4', '3>4', '4>']);
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
  });

  test('where a phi fits several unnumbered blocks, they are marked as guessed, and dominance is not checked', async () => {
    const body = `f (int k)
{
  <bb 2>:
  switch (k_2(D)) <default: <L0>, case 1: <L1>>

<L0>:
  _3 = g ();
  goto <bb 4> (<L2>);

<L1>:

  # _1 = PHI <_3(3), 0(9)>
<L2>:
  return _1;

}
`;
    const directory = directoryOf(files, { 'x.c.100t.pre': header('f') + body });
    expect((await irstep(['show', directory])).stdout.match(/<bb [39]> \[guessed\]:/g)).toHaveLength(2);
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
  });

  test('out of order, such a block has the number that a jump or a phi gives it, or else its label', async () => {
    const body = `f (int k)
{
top [100.00%]:
  switch (k_2(D)) <default: <L3> [25.00%], case 1: <L0> [25.00%], case 2: <L1> [25.00%], case 3: <L2> [25.00%]>

<L0> [25.00%]:
  on ();
  goto <bb 4> (<L3>); [100.00%]

<L1> [25.00%]:
  abort ();

<L2> [25.00%]:

  <bb 7> [25.00%]:

  # _1 = PHI <0(2), 1(3), 2(7)>
<L3> [75.00%]:
  return _1;

}
`;
    const directory = directoryOf(files, { 'x.c.100t.pre': header('f') + body });
    expect(await edgesOf(directory)).toEqual(['2>3,4,L1,L2', '3>4', 'L1>', 'L2>7', '7>4', '4>']);
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
  });
});

describe('the function of a remark', () => {
  const ownersOf = async (directory: string) =>
    (await json('remarks', directory)).flatMap((each) =>
      each.message.startsWith('not inlinable') ? `${each.function}: ${/-> (\w+)/.exec(each.message)[1]}` : [],
    );

  test('GCC 15 numbers functions by their cgraph_uid', async () => {
    expect(await ownersOf(caseOf(files, 'gcc-15-remarks'))).toEqual(['first: ping', 'second: pong']);
  });

  test('a remark keeps its pass even if that pass does not print the function', async () => {
    const directory = directoryOf(files, {
      'x.c.038t.ccp1': `${header('f')}void f ()\n{\n  <bb 2> :\n  return;\n\n}\n`,
      'x.c.090i.inline': 'x.c:1:1: missed:   not inlinable: f/0 -> ping/9, function body not available\n',
    });
    expect(await json('remarks', directory)).toMatchObject([{ function: 'f', pass: 'inline (ipa)', index: null }]);
  });

  test('overloads are told apart by the symbol table, and without it are given to neither', async () => {
    const overloads = ['_Z1fi', '_Z1fl', '_Z1fc'].map(
      (symbol, at) => `${header(symbol, at).replace(symbol, 'f')}void f ()\n{\n  <bb 2> :\n  return;\n\n}\n`,
    );
    const said = 'x.cc:1:1: missed:   not inlinable: void f(long int)/N -> ping/9, function body not available\n';
    const inline = (text: string, number: number) =>
      directoryOf(files, { 'x.cc.090i.inline': text.replaceAll('/N', `/${number}`) + overloads.join('') });
    for (const number of [1, 2]) {
      expect(await ownersOf(inline(`${said}\n_Z1fl/N (void f(long int))\n`, number))).toEqual(['_Z1fl: ping']);
      expect(await ownersOf(inline(said, number))).toEqual(['null: ping']);
    }
  });
});

describe('a function that a pass makes from another', () => {
  const lastPasses = async (directory: string, name: string) =>
    (await json('passes', directory, '-f', name, '--all')).map((pass) => pass.name);

  test('GCC 9: eipa_sra prints only the clone that replaces a function', async () => {
    const directory = caseOf(files, 'gcc-9-isra');
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
    expect((await lastPasses(directory, 'peek.isra.0'))[0]).toBe('eipa_sra');
    expect(await json('list', directory)).toMatchObject([
      { name: 'use', present: true },
      { name: 'peek', present: false },
      { name: 'peek.isra.0', present: true, cloneOf: 'peek' },
    ]);
  });

  test('GCC 7: a clone of a C++ function is printed under the name of the original', async () => {
    const directory = caseOf(files, 'gcc-7-clones');
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
    for (const original of ['_ZL4peekPKii', '_ZL4peekPKli']) {
      const clone = (await json('list', directory)).find(({ cloneOf }) => cloneOf === original).name;
      expect(await lastPasses(directory, original)).not.toContain('eipa_sra');
      expect((await lastPasses(directory, clone))[0]).toBe('eipa_sra');
    }
  });
});

test('GCC 7, where fixup_cfg3 is an early pass: the functions that are not emitted are removed', async () => {
  const listed = await json('list', caseOf(files, 'gcc-7-clones'));
  expect(listed.flatMap(({ name, present }) => (present ? [] : name)).sort()).toEqual(['_ZL4peekPKii', '_ZL4peekPKli']);
});

test('GCC 7 writes to the file of profile_estimate at the very end, which makes no other file stale', async () => {
  const directory = caseOf(files, 'gcc-7-clones');
  const later = Date.now() / 1000 + 1;
  utimesSync(`${directory}/clones.cpp.046t.profile_estimate`, later, later);
  expect(await irstep(['check', directory])).toEqual(NO_FAULT);
});

test("GCC 5: RTL's locations have no quotes", async () => {
  const { blocks } = await json('show', caseOf(files, 'gcc-5-avr'), '--at', 'pass:expand');
  const call = blocks.flatMap(({ instructions }) => instructions).find(({ text }) => text.includes('("off")'));
  expect(call.location).toMatchObject({ file: 'test/programs/gcc/route.c', line: 7 });
});

describe('a pass that is numbered after all others', () => {
  const passesOf = async (directory: string) => {
    expect(await irstep(['check', directory])).toEqual(NO_FAULT);
    return json('passes', directory, '--all');
  };

  test("GCC 5: a target's pass is not listed last, and undoes nothing", async () => {
    const passes = (await passesOf(caseOf(files, 'gcc-5-avr'))).map(({ name }) => name);
    expect(passes.at(-1)).toBe('dfinish (rtl)');
    const { changes } = await json('diff', caseOf(files, 'gcc-5-avr'), '--at', 'pass:avr-notes-free-cfg');
    expect(changes).toEqual([]);
  });

  /** The passes that change `fill`, as if a plugin had done the work of one. */
  async function changingWith(pass: string, only: RegExp) {
    const texts = Object.entries(textsOf('gcc-12-fill')).filter(([file]) => only.test(file));
    const moved = texts.map(([file, text]) => [file.endsWith(pass) ? `fill.c.400${pass[0]}.mine` : file, text]);
    const passes = await json('passes', directoryOf(files, Object.fromEntries(moved)));
    return passes.map(({ name, covers = [] }) => [name, ...covers].join(' or '));
  }

  test("a plugin's pass is put between the passes that its dump fits", async () => {
    expect(await changingWith('t.ivopts', /\.(?:ssa|ch2|ivopts|optimized)$/)).toEqual(['ch2', 'mine', 'optimized']);
  });

  test('where the next dump has the same text, either pass may have made it', async () => {
    const passes = await changingWith('r.combine', /r\.(?:ud_dce|combine|stv2|reload|dfinish)$/);
    expect(passes).toEqual(['stv2 (rtl) or mine (rtl)', 'reload (rtl)', 'dfinish (rtl)']);
  });
});

describe('a release that is too old', () => {
  const gimple = (body: string) => `\n;; Function f (f)\n\nf (a)\n{\n${body}\n\n}\n`;

  test.each([
    ['x.c.t13.cfg', gimple('<bb 0>:\n  return;'), 'GCC 4.1 or before'],
    [
      'x.c.013t.cfg',
      gimple('<bb 2>:\n  if (a > 9) goto <L0>; else goto <L0>;\n\n<L0>:;\n  return;'),
      'GCC 4.2 or before',
    ],
    ['x.c.013t.cfg', gimple('  # BLOCK 2\n  # PRED: ENTRY (fallthru)\n  return;\n  # SUCC: EXIT'), 'GCC 4.7 or before'],
    [
      'x.c.128r.expand',
      '\n;; Function f (f)\n\n(note 1 0 2 2 [bb 2] NOTE_INSN_BASIC_BLOCK)\n(insn 2 1 0 2 x.c:1 (use (pc)) -1 (nil))\n',
      'GCC 4.5 or before',
    ],
  ])('%s is refused, naming the release, and check reports no fault: %#', async (file, text, release) => {
    const { stdout, stderr } = await irstep(['check', directoryOf(files, { [file]: text })]);
    expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(release)]);
    expect(stdout).not.toMatch(/at step/);
  });

  test('run names the release', async () => {
    const notice =
      'gcc (GCC) 4.4.7\nCopyright (C) 2010 Free Software Foundation, Inc.\nsee the source for copying conditions';
    const script = `#!/bin/sh\ncase $1 in --version) echo '${notice}';; *) echo 'gcc version 4.4.7 (GCC)' >&2;; esac\n`;
    const gcc = files.write(script, 'old-gcc');
    chmodSync(gcc, 0o755);
    const { stderr } = await irstep(['run', '--', gcc, '-c', 'test/programs/gcc/route.c']);
    expect(stderr).toContain('is GCC 4.4.7, which is too old; run needs GCC 4.8 or later');
  });
});

describe('what a pass prints without -details', () => {
  const said = async (directory: string) =>
    (await json('remarks', directory)).flatMap(({ kind, message }) => (kind === 'analysis' ? message : []));

  test('GCC 16: the profile and the ranges are no remarks', async () => {
    expect(await said(caseOf(files, 'gcc-16-chatter'))).toEqual([]);
  });

  test('a line that says what the pass did is a remark, and with -details every line is', async () => {
    const lines = ['Folding predicate 1 != 0 to 1', 'Lattice has 3 entries'];
    const dump = (comment: string) => ({
      'x.c.038t.ccp1': `${header('f')}${lines.join('\n')}\nvoid f ()\n{\n;;   basic block 2, loop depth 0\n${comment}  return;\n\n}\n`,
    });
    expect(await said(directoryOf(files, dump('')))).toEqual([lines[0]]);
    expect(await said(directoryOf(files, dump(';;    prev block 0, next block 1, flags: (NEW)\n')))).toEqual(lines);
  });
});

test('both lines of attributes belong to the signature', async () => {
  const attributes = '__attribute__((always_inline))\n__attribute__((nonnull (1)))\n';
  const body = 'void f (int * p)\n{\n  <bb 2> :\n  return;\n\n}\n';
  const directory = directoryOf(files, { 'x.c.038t.ccp1': `${header('f')}Removing it\n${attributes}${body}` });
  expect((await irstep(['show', directory])).stdout).toContain(`${attributes}void f (int * p)`);
});

test('a name that GCC makes may begin with a dot, as those of OpenMP do', async () => {
  const body = `void f (struct s & .omp_data_i)
{
  unsigned int .section.1_2;

  <bb 2> :
  .section.1_2 = .omp_data_i_4(D)->in.count_1;
  g (.section.1_2);
  return;

}
`;
  const directory = directoryOf(files, { 'x.c.021t.ssa': header('f') + body });
  expect(await irstep(['check', directory])).toEqual(NO_FAULT);
  for (const name of ['.section.1_2', '.omp_data_i'])
    expect((await irstep(['history', directory, name])).status).toBe(0);
});

test('GCC 7: a signature may follow what -details says on the same line', async () => {
  const text = `${header('f')}    checking previously known:f ()\n{\n  <bb 2>:\n  return;\n\n}\n`;
  expect(await irstep(['check', directoryOf(files, { 'x.c.047t.local-pure-const1': text })])).toEqual(NO_FAULT);
});

test('GCC 8: the first instruction that is printed may be linked to one that is not', async () => {
  const text = `${header('f')}(note 4 1 2 2 [bb 2] NOTE_INSN_BASIC_BLOCK)\n(insn 2 4 0 2 (use (pc)) -1\n     (nil))\n`;
  expect(await irstep(['check', directoryOf(files, { 'x.c.269r.outof_cfglayout': text })])).toEqual(NO_FAULT);
});
