import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Cleaner } from '../../source/input/clean.js';
import { ANCHORS } from '../../source/trace/scan.js';
import { define, dumpAfter } from '../support/logs.js';
import { Random } from '../support/random.js';
import { brief, replayOf, SAMPLES } from '../support/traces.js';

const [FIRST, SECOND] = [
  dumpAfter('A') + define(['%a = mul i32 %0, 8', 'br label %out', 'out:', 'ret i32 %a']).replace('out:', '\nout:'),
  dumpAfter('B') + define(['%a = shl i32 %0, 3', 'br label %out', 'out:', 'ret i32 %a']).replace('out:', '\nout:'),
];
const LOG = FIRST + SECOND;
const LONG = `${'A long reply. '.repeat(40)}\n`;
const DIFF = `${FIRST}${dumpAfter('B')} \n define i32 @f() {\n-  ret i32 0\n+  ret i32 1\n }\n`;
const MIR = `--- |\n  ; ModuleID = 'm'\n  define void @f() {\n    ret void\n  }\n...\n---\nname: f\nbody: |\n  # note\n`;
const PHI = 'f ()\n{\n  <bb 2> :\n  # _1 = PHI <0(0)>\n  # DEBUG x => _1\n  return _1;\n}\n';
const JSON_TEXT = '[\n  {\n    "name": "a\u00a0b",\n    "events": []\n  }\n]\n';

const behind = (margin: string, text: string) =>
  text.replace(/(.*)\n/g, (_, line) => `${line === '' ? margin.trimEnd() : margin}${line}\n`);

function cleaned(bytes: Buffer, size: () => number) {
  const cleaner = new Cleaner(ANCHORS);
  const pieces: Buffer[] = [];
  for (let at = 0, end = size(); at < bytes.length; at = end, end += size())
    pieces.push(Buffer.from(cleaner.push(bytes.subarray(at, end))));
  return { text: Buffer.concat([...pieces, cleaner.end()]).toString(), verbatim: cleaner.verbatim };
}

describe('whole, byte by byte, or in random pieces', () => {
  test.each<[string, string | Buffer, string]>([
    ['an indent, among prose', `See:\n\n${behind('    ', LOG)}\nWhy?\n`, `See:\n\n${LOG}\nWhy?\n`],
    ['an indent that the first line has lost', behind('\t', LOG).trimStart(), LOG],
    ['quoting that differs by dump', behind('> > ', FIRST) + behind('>', SECOND) + FIRST, LOG + FIRST],
    ['quote marks that are spaced unevenly', behind('> > ', LOG).replaceAll('> >   br', '>>   br'), LOG],
    ['a quoted indent', behind('> ', behind('    ', LOG)), LOG],
    [
      'a reply inside a quoted dump',
      behind('> ', LOG).replace('>   br', `\n${LONG}Really.\n\n>   br`),
      LOG.replace('  br', '\n\n\n\n  br'),
    ],
    [
      'a wrapped line and an elision stay',
      behind('> ', LOG).replace('%0, 8', '%0,\n8\n\n[...]'),
      LOG.replace('%0, 8', '%0,\n8\n\n[...]'),
    ],
    ['a quoted diff', behind('> ', DIFF), DIFF],
    ["a GIMPLE phi is indented, and is not Go's `# package`", PHI, PHI],
    ['an indented .mir file', behind('    ', MIR), MIR],
    ['no-break spaces', behind('    ', `${LOG}à\n`).replaceAll(' ', '\u00a0'), `${LOG}à\n`],
    ['no-break spaces in a code page', Buffer.from(LOG.replaceAll('  ', '\xa0\xa0'), 'latin1'), LOG],
    ['CR alone, below prose', `Hi\n${behind('> ', LOG).replaceAll('\n', '\r')}`, `Hi\n${LOG}`],
    [
      'CR alone keeps lines with a percentage in them',
      `${LOG}\n50% done\n`.replaceAll('\n', '\r'),
      `${LOG}\n50% done\n`,
    ],
    ['progress bars', `\r 5%\r[2/9] cc\r\x1b[K${LOG.replace('  br', '50% ==>\r    \r  br')}`, LOG],
    ['colour inside a CRLF', LOG.replaceAll('\n', '\r\x1b[K\n'), LOG],
  ])('%s', (_, input, wanted) => {
    const random = new Random(8);
    for (const size of [() => Infinity, () => 1, () => 1 + random.below(90)])
      expect(cleaned(Buffer.from(input), size).text).toBe(wanted);
  });
});

test('what is clean is left as it is, to be read in place', () => {
  for (const text of [DIFF, MIR, JSON_TEXT, ...SAMPLES.map((path) => readFileSync(path, 'utf8'))])
    expect(cleaned(Buffer.from(text), () => 1000)).toEqual({ text, verbatim: true });
});

test('a mailed log gives its change', async () => {
  const mail = `On Monday, you wrote:\n> Before:\n>\n${behind('> ', FIRST)}\nSo far so good.\n\n${behind('> ', SECOND)}\n-- \nA.\n`;
  expect(brief((await replayOf(mail)).diff(1))).toEqual(['updated %a = shl i32 %0, 3']);
});

test('a new format brings the lines by which its margin is found', () => {
  const quoted = Buffer.from('> == after cse ==\n>   x = 1\n');
  expect(new Cleaner(ANCHORS).push(quoted).toString()).toBe(quoted.toString());
  expect(new Cleaner([...ANCHORS, { banner: /== after / }]).push(quoted).toString()).toBe('== after cse ==\n  x = 1\n');
});

test.each([
  ['> }', '}'],
  ['> define { i32, i1 }', ''],
])('when the input stalls after %j, %j is handed over', (unfinished, flushed) => {
  const cleaner = new Cleaner(ANCHORS);
  cleaner.push(Buffer.from(behind('> ', FIRST) + unfinished));
  expect(cleaner.flush().toString()).toBe(flushed);
});
