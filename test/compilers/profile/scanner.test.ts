import { PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { Trace } from '../../../source/trace/trace.js';
import { scanToStall } from '../../support/feed.js';
import { codeAt, messagesOf, openWith, passesIn, profileFile } from '../../support/profiles.js';

const AFTER = { banner: '^== after (.+)' };
const BEFORE = [
  { pattern: '^== before (.+)', when: 'before' },
  { pattern: '^== done', when: 'last' },
];
const FUNCTIONS = { function: '^func (\\w+)', end: '^}' };
const MODULES = { banner: BEFORE, ...FUNCTIONS, allFunctions: true };

const lines = (text: string) => `${text.replaceAll(' | ', '\n')}\n`;
const func = (name: string, ...body: string[]) => `func ${name} {\n${body.map((line) => `  ${line}\n`).join('')}}\n`;
const read = async (profile: unknown, log: string) => passesIn(await openWith(profile, log));

describe('which pass a dump belongs to', () => {
  test('after its pass; what the first pass changed is not known', async () => {
    const trace = await openWith(AFTER, lines('compiling | == after parse | a | b | == after dce | a'));
    expect(passesIn(trace)).toEqual({ input: ['parse: a; b', 'dce: a'] });
    expect(trace.timeline().passes.map(({ first }) => first)).toEqual([true, undefined]);
    expect(trace.problems).toEqual([]);
  });

  test('before its pass: the next dump is the result', async () => {
    const trace = await openWith({ banner: BEFORE }, lines('== before dce | a | b | == before fold | a | == done | c'));
    expect(passesIn(trace)).toEqual({ input: ['dce: a', 'fold: c'] });
    expect(codeAt(trace, 'input', trace.timeline().passes[0].from)).toBe('a; b');
    expect(trace.timeline().passes.map(({ line }) => line)).toEqual([1, 4]);
  });

  test('before its pass, with no dump after the last: that pass has no result', async () => {
    const log = lines('== before dce | a | b | == before fold | a');
    const trace = await openWith({ banner: [BEFORE[0]] }, log);
    expect([passesIn(trace), trace.problems]).toEqual([{ input: ['dce: a', 'fold: ?'] }, []]);
    expect(messagesOf(await openWith({ banner: BEFORE }, log))).toEqual([
      expect.stringMatching(/cut off here at fold/),
    ]);
  });

  test('on both sides: a change between two passes belongs to neither', async () => {
    const log = lines('== before dce | a | b | == after dce | a | == before fold | c | == after fold | d');
    expect(await read({ banner: [BEFORE[0], AFTER.banner] }, log)).toEqual({
      input: ['dce: a', '(between dumps): c', 'fold: d'],
    });
  });

  test('a banner may mark the input, have a fixed pass, or have other characters than ASCII', async () => {
    const banner = [{ pattern: '^input$', when: 'first' }, { pattern: '^RA$', pass: 'allocate' }, '^── (\\S+) ──$'];
    const trace = await openWith({ banner }, lines('input | a | ── déjà ── | b | RA | c | input | d | RA | e'));
    expect(passesIn(trace)).toEqual({ input: ['déjà: b', 'allocate: c'], 'input#2': ['allocate: e'] });
    expect(trace.timeline('input').passes[0].first).toBeUndefined();
  });

  test('a pass that prints nothing shares the next change', async () => {
    const trace = await openWith(AFTER, lines('== after parse | a | == after gvn | == after dce | b'));
    expect(trace.timeline().passes[2]).toMatchObject({ name: 'dce', covers: ['gvn'] });
  });
});

describe('functions', () => {
  test('several in a dump, two of them with one name', async () => {
    const dump = (pass: string, end: string) =>
      `== after ${pass}\n${func('f', 'a')}note\n${func('f', end)}${func('g', end)}`;
    expect(await read({ ...AFTER, ...FUNCTIONS }, dump('parse', 'b') + dump('fold', 'c'))).toEqual({
      f: ['parse: a', 'fold: a'],
      'f#2': ['parse: b', 'fold: c'],
      g: ['parse: b', 'fold: c'],
    });
  });

  test.each(['^== (?<function>\\w+) after (\\w+)', '^== (?<function>\\w+) (after) (?<pass>\\w+)'])(
    'named by the banner %s',
    async (banner) => {
      const log = lines('== f after f | a | == g after f | b | == f after dce | c');
      expect(await read({ banner }, log)).toEqual({ f: ['f: a', 'dce: c'], g: ['f: b'] });
    },
  );

  test('made and removed by a pass, where each dump has them all', async () => {
    const [f, g, h] = [func('f', 'a'), func('g', 'b'), func('h', 'c')];
    const trace = await openWith(MODULES, `== before outline\n${g}${f}== before dce\n${g}${f}${h}== done\n${f}${h}`);
    expect(passesIn(trace)).toEqual({
      g: ['outline: b', 'dce: removed'],
      f: ['outline: a', 'dce: a'],
      h: ['outline: c', 'dce: c'],
    });
    expect(trace.functions.map(({ present }) => present)).toEqual([false, true, true]);
    expect(trace.timeline('h').passes[0].makesFunction).toBe(true);
  });

  test('the lines outside them are listed as one more', async () => {
    const dump = (pass: string, last: string) => `== after ${pass}\nconst x\n${func('f', 'a')}${last}\n`;
    const profile = { ...AFTER, ...FUNCTIONS, outside: '(module)' };
    expect((await read(profile, dump('parse', 'const y') + dump('fold', 'const z')))['(module)']).toEqual([
      'parse: const x; const y',
      'fold: const x; const z',
    ]);
  });
});

describe('a function that is compiled twice', () => {
  const NESTING = { banner: '^== (?<function>\\w+): (\\w+)', start: ': parse$', finish: ': emit$' };
  const HEADED = { ...AFTER, start: '^begin (.*)', finish: '^finished (.*)' };

  test('in two runs whose logs are joined', async () => {
    const run = (code: string) => `== before dce\n${func('f', 'a', code)}== done\n${func('f', code)}`;
    expect(await read(MODULES, run('b') + run('c'))).toEqual({ f: ['dce: b'], 'f#2': ['dce: c'] });
  });

  test('once inside the other', async () => {
    const log = lines('== f: parse | a | == f: parse | b | == f: emit | c | == f: emit | d');
    expect(await read(NESTING, log)).toEqual({ f: ['parse: a', 'emit: d'], 'f#2': ['parse: b', 'emit: c'] });
  });

  test('a compile without its first banner may lack others too', async () => {
    const trace = await openWith(NESTING, lines('== f: gvn | a | == f: emit | b | == f: parse | c | == f: emit | d'));
    expect(['f', 'f#2'].map((name) => trace.timeline(name).passes[1].unprinted)).toEqual([true, undefined]);
  });

  test('under headings, between which a banner is the output of the program', async () => {
    const compile = (name: string, code: string) => `begin ${name} | == after p | ${code} | finished ${name}`;
    const log = lines([compile('f', 'a'), '== after all | 42', compile('f', 'b'), compile('', 'c')].join(' | '));
    const trace = await openWith(HEADED, log);
    expect(passesIn(trace)).toEqual({ f: ['p: a'], 'f#2': ['p: b'], '(anonymous)': ['p: c'] });
    expect(trace.problems).toEqual([]);
  });

  test('compiles that overlap under their headings are reported', async () => {
    const log = lines('begin f | begin g | == after p | a | finished f | finished g');
    expect(messagesOf(await openWith({ ...HEADED, overlapAdvice: 'use -j1' }, log))).toEqual([
      'the compile of f overlaps another, so dumps may be listed under the wrong function; use -j1',
    ]);
  });
});

describe("the program's own output", () => {
  test.each([
    [{ until: '^$' }, '== after p |  | a |  | hello | == after q | b |  | 42', ['p: a', 'q: b']],
    [{ until: '^$', untilAfter: ';$' }, '== after p | "a |  | b"; |  | hello', ['p: "a; b";']],
    [{ end: '^ret' }, '== after p | a | ret | hello | == after q | ret | 42', ['p: a; ret', 'q: ret']],
    [{ skip: '^note' }, '== after p | note | a | note | b | note', ['p: a; b']],
  ])('is left out by %j', async (fields, log, passes) => {
    const trace = await openWith({ ...AFTER, ...fields }, lines(log));
    expect(trace.problems).toEqual([]);
    expect(passesIn(trace)).toEqual({ input: passes });
  });
});

describe('a damaged log', () => {
  const dumps = [
    ['dce', func('f', 'a', 'b') + func('g', 'c', 'd')],
    ['fold', func('f', 'a') + func('g', 'c')],
  ];
  const LOG = `${dumps.map(([pass, code]) => `== before ${pass}\n${code}\n`).join('')}== done\n${func('f', 'x')}${func('g', 'y')}\n`;
  const WHOLE: Record<string, string[]> = { f: ['dce: a', 'fold: x'], g: ['dce: c', 'fold: y'] };
  const PROFILE = { ...MODULES, until: '^$' };

  test('cut at any byte, it says so, and shows nothing that is not in the whole log', async () => {
    const profile = profileFile(PROFILE);
    for (let length = LOG.indexOf('}') + 2; length < LOG.length; length++) {
      const trace = await openWith({}, LOG.slice(0, length), { profile });
      expect(messagesOf(trace), String(length)).toEqual([expect.stringContaining('cut off')]);
      for (const [name, passes] of Object.entries(passesIn(trace)))
        for (const [at, pass] of passes.entries())
          expect([WHOLE[name][at], WHOLE[name][at].replace(/ .*/, ' ?')], String(length)).toContain(pass);
    }
  });

  test('a function without its last line is left out', async () => {
    const log = `== after p\n${func('f', 'a', 'b')}== after q\nfunc f {\n  a\n== after r\n${func('f', 'b')}`;
    const trace = await openWith({ ...AFTER, ...FUNCTIONS }, log);
    expect(passesIn(trace)).toEqual({ f: ['p: a; b', 'q: ?', 'r: b'] });
    expect(messagesOf(trace)).toEqual([
      expect.stringMatching(/p.json: "end" matches no line of a dump of f, so that was left out$/),
    ]);
  });

  test('with no last newline, a dump is whole only if it ends as the one before', async () => {
    const log = lines('== after p | a | ret a | == after q | b | ret a').trimEnd();
    expect(await read(AFTER, log)).toEqual({ input: ['p: a; ret a', 'q: b; ret a'] });
    expect(await read(AFTER, log.slice(0, -2))).toEqual({ input: ['p: a; ret a', 'q: ?'] });
  });

  test.each([
    ['CRLF and a BOM', `\uFEFF${LOG.replaceAll('\n', '\r\n')}`],
    ['gzip', gzipSync(LOG)],
    ['colours', LOG.replace(/^==.*/gm, '\x1b[1m$&\x1b[0m')],
    ['an indent', LOG.replace(/^(?=.)/gm, '    ')],
    ['quoting', LOG.replace(/.*\n/g, '> $&')],
  ])('%s changes nothing', async (_, log) => {
    const trace = await openWith(PROFILE, log);
    expect(passesIn(trace)).toEqual(WHOLE);
  });

  test('a stalled pipe shows each function that is whole, and ends as the file does', async () => {
    const pipe = new PassThrough();
    const trace = await Trace.begin(pipe, { stallMilliseconds: 0, profile: profileFile(PROFILE) });
    const head = LOG.slice(0, LOG.indexOf('func g', LOG.indexOf('fold')) + 'func g {\n'.length);
    pipe.write(head);
    await scanToStall(trace, head.length);
    expect(trace.functions.map((source) => source.countPasses())).toEqual([1, 0]);
    expect(trace.latest).toMatchObject({ pass: 'fold', isRunning: true });
    pipe.end(LOG.slice(head.length));
    while (await trace.scanMore());
    expect([passesIn(trace), trace.problems]).toEqual([WHOLE, []]);
  });
});

describe('a file with no banner', () => {
  const FILE = `${func('f', 'a')}\n${func('g', 'b')}`.trimEnd();

  test.each([
    [FUNCTIONS, {}, []],
    [{ ...AFTER, ...FUNCTIONS, until: '^$' }, { isOneDump: true }, []],
    [{ ...AFTER, ...FUNCTIONS }, {}, [expect.stringMatching(/"banner" matches no line .* read as one dump$/)]],
  ])('is one dump under %j %j', async (profile, options, messages) => {
    const trace = await openWith(profile, FILE, options);
    expect(trace.functions.map(({ name }) => codeAt(trace, name, 'end'))).toEqual(['a', 'b']);
    expect(messagesOf(trace)).toEqual(messages);
  });
});

describe('languages', () => {
  const VALUES = { definition: '^(\\w+) =', reference: '\\b[a-z]\\b' };
  const languagesOf = async (profile: unknown, log: string) => {
    const timeline = (await openWith(profile, lines(log))).timeline();
    return timeline.passes.map(({ to }) => timeline.stateAt(to).traits.language);
  };

  test('the first whose conditions all hold reads a dump, even one that repeats the last', async () => {
    const languages = [
      { pass: '^low', text: '^mov', language: 'both' },
      { pass: '^low', language: 'by pass' },
      { text: '^mov', language: 'by text' },
    ];
    const log = '== after p | a | == after low | a | == after low | a | mov | == after q | a | mov';
    expect(await languagesOf({ ...AFTER, name: 'toy', languages }, log)).toEqual(['toy', 'by pass', 'both', 'by text']);
  });

  test('`pass` is the pass that left the dump, and not the one in its banner', async () => {
    const profile = { banner: BEFORE, language: 'high', languages: [{ pass: '^lower$', language: 'low' }] };
    expect(await languagesOf(profile, '== before p | a | == before lower | b | == done | c')).toEqual(['high', 'low']);
  });

  test('a language inherits the other fields, and `null` removes one', async () => {
    const log = lines('== after p | a = one | == after q | a = neg b');
    const faults = async (language: object) => {
      const trace = await openWith({ ...AFTER, ...VALUES, languages: [{ pass: 'q', ...language }] }, log);
      return new Replay(trace.timeline()).seek('end').check().length;
    };
    expect([await faults({ ssa: true }), await faults({ ssa: true, reference: null })]).toEqual([1, 0]);
  });
});
