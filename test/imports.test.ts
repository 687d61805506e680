import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** No circle of imports may pass through a file under this folder. */
const ACYCLIC = 'source/';

/** What each folder of source/ui may import. The files at its top may import any folder, but not the reverse. */
const UI_LAYERS: Record<string, string[]> = {
  terminal: [],
  'ink-shims': ['terminal'],
  shared: ['terminal'],
  single: ['terminal', 'shared'],
  compare: ['terminal', 'shared'],
};

type Imports = Map<string, string[]>;

const withoutExtension = (path: string) => path.replace(/\.[jt]sx?$/, '');

/** The project's own modules that a file names: in imports, type-only and dynamic ones too, and in re-exports. */
function importsOf(path: string, text: string) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.') && fileName.endsWith('.js'))
    .map(({ fileName }) => withoutExtension(posix.join(posix.dirname(path), fileName)));
}

/** One circle for each back edge of a depth-first search. */
function circlesIn(imports: Imports) {
  const circles: string[][] = [];
  const seen = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    if (seen.has(file)) return;
    seen.add(file);
    for (const target of imports.get(file) ?? []) visit(target, [...path, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

function wrongWayInUi(imports: Imports) {
  const folderOf = (file: string) => /^source\/ui\/([^/]+)\//.exec(file)?.[1];
  return [...imports].flatMap(([file, targets]) => {
    const folder = folderOf(file);
    if (folder === undefined) return [];
    const allowed = [folder, ...(UI_LAYERS[folder] ?? [])];
    return targets
      .filter((target) => target.startsWith('source/ui/') && !allowed.includes(folderOf(target) ?? ''))
      .map((target) => `${file} -> ${target}`);
  });
}

const SOURCE: Imports = new Map(
  readdirSync('source', { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `source/${name}`)
    .map((path) => [withoutExtension(path), importsOf(path, readFileSync(path, 'utf8'))]),
);

test('every import leads to a file that is walked', () => {
  expect(SOURCE.get('source/ui/stepper')).toContain('source/ui/driver');
  expect([...SOURCE.values()].flat().filter((target) => !SOURCE.has(target))).toEqual([]);
});

test('there is no circle of imports', () => {
  const circles = circlesIn(SOURCE).filter((circle) => circle.some((file) => file.startsWith(ACYCLIC)));
  expect(circles.map((circle) => circle.join(' -> '))).toEqual([]);
});

test('the folders of ui import one way', () => {
  expect(wrongWayInUi(SOURCE)).toEqual([]);
});

test('a circle through a type, a re-export and a dynamic import is found, and so is its wrong direction', () => {
  const [a, b, c] = ['source/ui/shared/a', 'source/ui/compare/b', 'source/ui/compare/c'];
  const planted: Imports = new Map([
    [a, importsOf(a, "import type { B } from '../compare/b.js';")],
    [b, importsOf(b, "export { c } from './c.js';")],
    [c, importsOf(c, "await import('../shared/a.js');")],
  ]);
  expect(circlesIn(planted)).toEqual([[a, b, c, a]]);
  expect(wrongWayInUi(planted)).toEqual([`${a} -> ${b}`]);
});
