import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SavedDirectory } from '../source/compile/saved-directory.js';
import { Project } from './tools-harness.js';

function saving(project: Project, name: string, words = 'cc -c x.c') {
  return new SavedDirectory(project.path(name), project.command(words), project.scratch);
}

test('--save makes its directory, keeps the times of the dumps, and replaces only its own', () => {
  const project = new Project({ 'first/a.1': 'a', 'first/deep/b.2': 'b' });
  utimesSync(project.path('first/a.1'), 1000, 1000);
  new SavedDirectory(project.path('new/kept'), project.command('cc'), project.path('first')).write();
  expect(readFileSync(project.path('new/kept/deep/b.2'), 'utf8')).toBe('b');
  expect(statSync(project.path('new/kept/a.1')).mtimeMs).toBe(1e6);

  writeFileSync(`${project.scratch}/c.3`, 'c');
  saving(project, 'new/kept').write();
  const names = () => readdirSync(project.path('new/kept'), { recursive: true }).sort();
  expect(names()).toEqual(['.irstep-saved', 'c.3', 'deep']);

  project.write('new/kept/notes.txt', 'mine');
  expect(() => saving(project, 'new/kept')).toThrow('holds other files, such as notes.txt');
  expect(names()).toEqual(['.irstep-saved', 'c.3', 'deep', 'notes.txt']);
});

test.each([
  ['x.c', 'cc -c x.c', 'is a file'],
  ['.', 'cc -c x.c', 'holds other files, such as x.c'],
  ['out', 'cc -c x.c -o out/x.o', 'would mix'],
  ['x.c/below', 'cc -c x.c', 'cannot write'],
])('--save %s is refused for %s', (name, words, message) => {
  const project = new Project({ 'x.c': '' });
  expect(() => saving(project, name, words)).toThrow(message);
  expect(readdirSync(project.directory)).toEqual(['x.c']);
});

test('with no dumps, no directory is left', () => {
  const project = new Project();
  saving(project, 'kept').write();
  expect(readdirSync(project.directory)).toEqual([]);
});
