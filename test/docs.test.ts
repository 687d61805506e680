import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { irstep } from './support/cli.js';

test("the README's picture is a real screen", () => {
  expect(readFileSync('README.md', 'utf8')).toContain(readFileSync('test/ui/screens/bisect-112x22.txt', 'utf8'));
});

test('the walk-through prints what it says', async () => {
  const examples = [
    ...readFileSync('docs/check.md', 'utf8').matchAll(/```sh\nirstep (.*)\n```\n\n```text\n([^`]*)```/g),
  ];
  expect(examples).toHaveLength(2);
  for (const [, command, output] of examples) expect((await irstep(command.split(' '))).stdout).toBe(output);
});

const PAGES = ['README.md', 'samples/README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];

const proseOf = (page: string): string => readFileSync(page, 'utf8').replace(/^ *```.*?^ *```/gms, '');

/** As GitHub makes them from headings: in lower case, without punctuation, and with a dash for each space. */
const anchorsOf = (page: string): string[] =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string): { file: string; anchor?: string }[] =>
  [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ].map(([, path, anchor]) => ({ file: path ? join(dirname(page), path) : page, anchor }));

test('every link leads to a file, and to a heading in it', () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page)
      .filter(({ file, anchor }) => !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor)))
      .map((link) => ({ page, ...link })),
  );
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  expect(linksOf('README.md').map(({ file }) => file)).toEqual(expect.arrayContaining(PAGES.slice(1)));
});
