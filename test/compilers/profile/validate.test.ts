import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROFILE_NAMES } from '../../../source/compilers/index.js';
import { profileFields, validateProfile } from '../../../source/compilers/profile/validate.js';
import { InputError, openTrace } from '../../../source/index.js';
import { messagesOf, openWith, profileFile } from '../../support/profiles.js';

const LOG = '== after p\nfunc f {\n  a\n}\n';
const banner = '^== after (.+)';

async function refusal(opening: Promise<unknown>) {
  const error = await opening.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return (error as Error).message.replace(/^.*profile \S*p\.json/, 'P');
}

test.each([
  ['{\n  "name": "x"\n  "banner": "y"\n}', /^P, line 3: not valid JSON: /],
  ['{\n  "name": "x",\n  "ssa": yes\n}\n', /^P, line 3: not valid JSON: Unexpected token 'y'$/],
  ['{\n  "banner": "(\\w+)"\n}', /^P, line 2: .* written twice/],
  ['{\n  "name": "x",\n}', /^P, line 3: .*no comma after the last item$/],
  ['// mine\n{}', /^P, line 1: .*no comments$/],
  [{ definition: '/(v\\d+) = /g' }, '"definition" stands between slashes'],
  ['{\n  "name": "x"\n\n', /^P, line 2: /],
  [' \n', 'P: the file is empty'],
  [[], 'P: it must be an object, but is []'],
  [{ baner: banner }, 'P: "baner" is not a field; did you mean "banner"?'],
  [{ names_last: true }, 'did you mean "namesLast"?'],
  [{ colour: true }, '"colour" is not a field; use one of name, '],
  [{ banner: [{ pattern: banner, wen: 'before' }] }, '"banner[0].wen" is not a field; did you mean "when"?'],
  [{ banner: { pattern: banner, when: 'befor' } }, '"banner.when" cannot be "befor"; did you mean "before"?'],
  [{ banner: [banner, { when: 'before' }] }, '"banner[1].pattern" is missing'],
  [{ banner: 3 }, '"banner" must be a pattern in a string, or an object, but is 3'],
  [{ ssa: 'true' }, '"ssa" must be true or false, but is "true"'],
  [{ label: ['a'] }, '"label" must be a pattern in a string, but is ["a"]'],
  [{ namesLast: 1 }, '"namesLast" must be true, false or a pattern'],
  [{ end: '' }, '"end" is empty'],
  [{ banner: '^== (.+' }, '"banner" is not a valid pattern: unterminated group'],
  [{ banner: '(?P<pass>.+)' }, 'a named group is written (?<name>...)'],
  ['{"reference": "\\bv"}', '"reference" holds a backspace'],
  [{ banner: '^== after' }, '"banner" needs a group around the name of the pass'],
  [{ banner: '^== (?<function>.+)' }, '"banner" needs a group around the name of the pass'],
  [{ banner, function: '^func' }, '"function" needs a group around the name of the function'],
  [{ location: ':(\\d+)' }, '"location" needs a group (?<line>...)'],
  [{ jump: '^br' }, '"jump" has no use without "label"'],
  [{ allFunctions: true }, '"allFunctions" has no use without "function"'],
  [{ languages: [{ ssa: true }] }, '"languages[0]" needs "pass" or "text"'],
  [{ languages: [{ text: 'a', phi: '[' }] }, '"languages[0].phi" is not a valid pattern'],
  [{ banner: '^== After (.+)' }, 'P: "banner" matches no line of the input'],
  [{ banner, function: '^fn (\\w+)' }, 'P: "function" matches no line of the input'],
])('the mistake in %j is reported with its place', async (profile, message) => {
  expect(await refusal(openWith(profile, LOG))).toMatch(message);
});

test('a profile that is not there, or is a directory', async () => {
  const opening = (profile: string) => refusal(openTrace(Buffer.from(LOG), { profile }));
  expect(await opening('spriv')).toMatch(/profile spriv: no such file; the built-in profiles are .*spirv/);
  expect(await opening('test')).toMatch('profile test: cannot read it: it is a directory');
});

test('where functions repeat, a banner that matches nothing is a mistake', async () => {
  const opening = openWith({ banner: '^After (.+)', function: '^func (\\w+)' }, LOG + LOG);
  expect(await refusal(opening)).toBe('P: "banner" matches no line of the input');
});

test('a definition or reference that matches nothing gets a warning', async () => {
  const trace = await openWith({ banner, definition: '^(a)', reference: '\\ba\\b', strip: '//.*/' }, LOG);
  expect(messagesOf(trace)).toEqual([expect.stringMatching(/"definition" matches no line of the input$/)]);
});

test('a profile may have a byte order mark', async () => {
  const profile = profileFile(`\uFEFF${JSON.stringify({ banner })}`);
  expect((await openTrace(Buffer.from(LOG), { profile })).functions).toHaveLength(1);
});

const SLOW = '^ *((a+)+)b';
const SLOW_LOG = `== after p\n  ${'a'.repeat(60)}\n`;

test('a slow pattern is given up in the scan', async () => {
  expect(await refusal(openWith({ banner, until: '^$', skip: SLOW }, SLOW_LOG))).toMatch('P: "skip" takes too long');
});

test('a slow pattern is given up in the parser, which does not wait for it again', async () => {
  const trace = await openWith({ banner, label: '^(\\w+):', languages: [{ pass: 'p', strip: SLOW }] }, SLOW_LOG);
  for (const _ of [1, 2]) expect(() => trace.timeline()).toThrow('"languages[0].strip" takes too long');
});

test.each(PROFILE_NAMES)('the built-in profile %s is valid as a file too', (name) => {
  const json = JSON.parse(readFileSync(`source/compilers/profile/builtin/${name}.json`, 'utf8'));
  expect(validateProfile(json, name).banners).not.toEqual([]);
});

test('the manual has a row for every field', () => {
  const page = readFileSync('docs/reference/profiles.md', 'utf8');
  expect(profileFields().filter((field) => !page.includes(`\n| \`${field}\` |`))).toEqual([]);
});
