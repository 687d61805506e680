import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay } from '../../../source/index.js';
import { Files, irstep, json } from '../../support/cli.js';
import { directoryOf } from '../../support/gcc-cases.js';
import { brief } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const fresh = () => `${files.write('')}.dumps`;

/** A directory of passes over `f`, numbered one after another. Each is given as its name and its blocks. */
function written(...passes: [string, string][]) {
  const directory = fresh();
  mkdirSync(directory);
  for (const [at, [pass, body]] of passes.entries()) {
    const header = ';; Function f (f, funcdef_no=0, decl_uid=1, cgraph_uid=1, symbol_order=0)';
    writeFileSync(
      `${directory}/x.c.0${20 + at}t.${pass}`,
      `\n${header}\n\nint f (int a)\n{\n  int _1;\n\n${body}\n\n}\n\n`,
    );
  }
  return directory;
}

async function lastChanges(directory: string) {
  const replay = new Replay((await openTrace(directory)).timeline('f')).seek('end');
  return brief(replay.diff(replay.timeline.passes.at(-1).from));
}

describe('what is a change in GIMPLE', () => {
  const chain = (first: number, blocks: number[], count: number) => `  <bb ${blocks[0]}> [local count: ${count}]:
  _${first} = a_${first + 9}(D) + 1;
  _${first + 1} = _${first} + 1;
  _${first + 2} = _${first + 1} + 1;
  if (_${first + 2} > 0)
    goto <bb ${blocks[1]}>; [${count}.00%]
  else
    goto <bb ${blocks[2]}>; [INV]

  <bb ${blocks[1]}> :

  <bb ${blocks[2]}> :
  # _${first + 3} = PHI <_${first + 2}(${blocks[0]}), 0(${blocks[1]})>
  return _${first + 3};`;

  test('new SSA versions, counts and probabilities are not changes', async () => {
    const directory = written(['ssa', chain(2, [2, 5, 7], 10)], ['release_ssa', chain(1, [2, 3, 4], 90)]);
    expect(await lastChanges(directory)).toEqual([]);
  });

  test('a reused SSA version is a new value, and so is the same statement under a new version', async () => {
    const body = (lines: string) => `  <bb 2> :\n${lines}`;
    const before = body('  _1 = a_9(D) * 3;\n  _2 = g;\n  use (_2);\n  return 0;');
    const after = body('  _3 = g;\n  use (_3);\n  _1 = other ();\n  return _1;');
    expect((await lastChanges(written(['release_ssa', before], ['pre', after]))).sort()).toEqual([
      'added _1 = other ();',
      'added _3 = g;',
      'removed _1 = a_9(D) * 3;',
      'removed _2 = g;',
      'updated return _1;',
      'updated use (_3);',
    ]);
  });

  test('a phi may take a parameter from the entry, which is no block of the dump', async () => {
    const body = `  <bb 2> :
  # _1 = PHI <a_9(D)(0), _2(2)>
  _2 = _1 + -1;
  if (_2 > 0)
    goto <bb 2>; [INV]
  else
    goto <bb 3>; [INV]

  <bb 3> :
  return _2;`;
    expect((await irstep(['check', written(['ssa', body])])).stdout).toMatch(/^no faults/);
  });

  test('a use that is not dominated is attributed to its pass', async () => {
    const good = chain(1, [2, 3, 4], 10).replace('<bb 3> :', '<bb 3> :\n  _7 = 5;');
    const directory = written(['ssa', good], ['ccp1', good], ['dom2', good.replace('return _4', 'return _7')]);
    const { status, stdout } = await irstep(['check', directory]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^f: not-dominated at step \d+ by dom2/)]);
  });

  test('dominance is not checked where it is a guess whether a call returns', async () => {
    const body = `  <bb 2> :
  if (a_9(D) > 0)
    goto <bb 3>; [INV]
  else
    goto <bb 4>; [INV]

  <bb 3> :
  _1 = 1;
  goto <bb 5>; [INV]

  <bb 4> :
  die ();

  <bb 5> :
  return _1;`;
    expect((await irstep(['check', written(['ssa', body])])).stdout).toMatch(/^no faults/);
  });
});

describe('which functions are removed', () => {
  const body = (name: string) => `int ${name} ()\n{\n  <bb 2> :\n  return 0;\n\n}\n\n`;
  const header = (name: string) => `\n;; Function ${name} (${name}, funcdef_no=0, decl_uid=${name.charCodeAt(0)})\n\n`;
  const textOf = (file: string, name: string) =>
    file[3] === 'i' ? body(name) : header(name) + (file[3] === 't' ? body(name) : '(note 1 0 0 NOTE_INSN_DELETED)\n');
  /** Files, each with the one-letter names of its functions. The early passes remove `s`. */
  const EARLY = { '018i.visibility': 'sfg', '021t.ssa': 'sfg', '055i.remove_symbols': 'fg', '285r.combine': '' };

  test.each<[string, Record<string, string>, string]>([
    ['under -flto -c, those that the early passes removed', EARLY, 's'],
    ['with no IPA dumps, none', { '021t.ssa': 'sfg', '285r.combine': '' }, ''],
    [
      'in a whole compile, those that were inlined too',
      { ...EARLY, '094t.fixup_cfg3': 'g', '252t.optimized': 'g' },
      'sf',
    ],
    ['not one that waited while the compile was stopped', { ...EARLY, '094t.fixup_cfg3': 'f' }, 's'],
    [
      'nor when it was stopped in a later function',
      { '021t.ssa': 'fgh', '094t.fixup_cfg3': 'fg', '252t.optimized': 'f' },
      '',
    ],
    ['not one that a pass skips', { '021t.ssa': 'fg', '271r.loop2_invariant': 'f' }, ''],
    ['not one that GCC generated after the early passes', { ...EARLY, '021t.ssa': 'sfgc' }, 's'],
  ])('%s', async (_, dumps, removed) => {
    const directory = fresh();
    mkdirSync(directory);
    for (const [file, names] of Object.entries(dumps)) {
      const text = [...names].map((name) => textOf(file, name)).join('');
      writeFileSync(`${directory}/x.c.${file}`, text || '\n;; Combiner totals: 0 attempts\n');
    }
    const listed = await json('list', directory);
    expect(listed.flatMap(({ name, present }) => (present ? [] : name)).join('')).toBe(removed);
  });
});

describe('a directory', () => {
  const section = (name: string, notice = '') =>
    `\n;; Function ${name} (${name}, funcdef_no=0, decl_uid=${name.charCodeAt(0)})\n\n${notice}int ${name} ()\n{\n  <bb 2> :\n  return 0;\n\n}\n\n`;

  test('with an emergency dump names the function and the pass that crashed', async () => {
    const trace = await openTrace(
      directoryOf(files, {
        'x.c.021t.ssa': section('f') + section('g'),
        'x.c.034t.ccp1': section('f') + section('g', 'EMERGENCY DUMP:\n\n'),
      }),
    );
    expect(trace.crashedIn?.name).toBe('g');
    expect(trace.timeline('g').passes.at(-1)).toMatchObject({ name: 'ccp1', crashed: true });
    expect(trace.problems).toMatchObject([{ message: 'the compiler crashed in ccp1 on g' }]);
  });

  test.each([
    [['a'], ['f undefined']],
    [
      ['a', 'b', 'c'],
      ['f a.c', 'f#2 b.c', 'f#3 c.c'],
    ],
  ])('of the source files %j lists %j', async (stems, listed) => {
    const directory = directoryOf(files, Object.fromEntries(stems.map((stem) => [`${stem}.c.021t.ssa`, section('f')])));
    expect((await json('list', directory)).map(({ name, module }) => `${name} ${module}`)).toEqual(listed);
  });
});
