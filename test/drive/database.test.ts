import { chownSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor } from '../../source/drive/database.js';
import { InputError } from '../../source/ir/problems.js';
import { Project } from '../support/tools.js';

const NAME = 'compile_commands.json';
const entry = (fields = {}) => ({ directory: '.', file: 'src/x.c', arguments: ['cc', 'src/x.c'], ...fields });
const database = (...entries: unknown[]) => JSON.stringify(entries);

test('the nearest database counts, also in build, unless one is named', () => {
  const project = new Project({
    [NAME]: database(entry({ file: 'a/src/x.c', arguments: ['far'] })),
    [`a/build/${NAME}`]: `\uFEFF${database(entry({ file: '../src/x.c', arguments: ['near', '-c'] }))}`,
  });
  const source = project.path('a/src/x.c');
  expect(commandFor(source, undefined)).toMatchObject({ program: 'near', args: ['-c'], cwd: project.path('a/build') });
  for (const named of ['.', NAME]) expect(commandFor(source, project.path(named)).program).toBe('far');
});

test.each([
  [String.raw`cc -DA=\"b\ c\"  'd "e' "f\"\n"g $HOME ''`, ['cc', '-DA="b c"', 'd "e', 'f"\\ng', '$HOME', '']],
  ['A=b cc x.c', ['env', 'A=b', 'cc', 'x.c']],
])('%s is split as a shell would, with nothing expanded', (command, words) => {
  const project = new Project({ [NAME]: database(entry({ arguments: undefined, command })) });
  const { program, args } = commandFor(project.path('src/x.c'), undefined);
  expect([program, ...args]).toEqual(words);
});

test('of several entries, the first that is not -cc1 is used', () => {
  const entries = [['clang', '-cc1'], ['first'], ['second']].map((words) => entry({ arguments: words }));
  const project = new Project({ [NAME]: database(null, entry({ file: 'x.c' }), ...entries) });
  expect(commandFor(project.path('src/x.c'), undefined).program).toBe('first');
});

test('the source and the database may be links', () => {
  const project = new Project({ 'src/x.c': '', [`out/${NAME}`]: database(entry({ file: '../src/x.c' })) });
  symlinkSync(`out/${NAME}`, project.path(NAME));
  symlinkSync('src', project.path('link'));
  expect(commandFor(project.path('link/x.c'), undefined).cwd).toBe(project.path('out'));
});

test.each([
  [undefined, undefined, `found no ${NAME} for`],
  ['[]', 'src', `there is no ${NAME} in`],
  ['[{\n"a"\n:}', undefined, 'is not valid JSON'],
  ['{}', undefined, 'is not a list'],
  [database(entry({ file: 'y.c' })), undefined, 'has no entry for'],
  [database(entry({ arguments: [1] })), undefined, 'has no command'],
])('%j with -p %s is refused', (text, directory, message) => {
  const project = new Project({ 'src/x.c': '', ...(text && { [NAME]: text }) });
  const attempt = () => commandFor(project.path('src/x.c'), directory && project.path(directory));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(new RegExp(`^.*${message}.*$`));
});

test.each(['builddir', 'cmake-build-debug', 'build/release', 'out/build/x64'])(
  'a database in %s is found, and named',
  (directory) => {
    const project = new Project({
      'src/x.c': '',
      [`other/${NAME}`]: 'broken',
      [NAME]: database(entry({ file: 'y.c' })),
    });
    project.write(`${directory}/${NAME}`, database(entry({ file: project.path('src/x.c') })));
    expect(commandFor(project.path('src/x.c'), undefined)).toMatchObject({
      cwd: project.path(directory),
      note: expect.stringContaining(`${directory}/${NAME}`),
    });
  },
);

test.runIf(process.getuid?.() === 0)('a database that another user owns is skipped', () => {
  const project = new Project({ 'src/x.c': '', [`theirs/${NAME}`]: database(entry({ file: '../src/x.c' })) });
  chownSync(project.path(`theirs/${NAME}`), 12345, 12345);
  expect(() => commandFor(project.path('src/x.c'), undefined)).toThrow(`found no ${NAME}`);
});

test.each(['#include "../src/x.c"', '  # include <x.c>'])(
  'the entry of a file with %s is used for the included source',
  (line) => {
    const unity = (name: string) => entry({ file: `u/${name}`, arguments: ['cc', '-I', 'src', name] });
    const project = new Project({
      'src/x.c': '',
      'lib/x.c': '',
      'u/0.c': '#include "../lib/x.c"\n',
      'u/1.c': `/* generated */\n${line}\n`,
      [NAME]: database(unity('0.c'), unity('missing.c'), unity('1.c')),
    });
    expect(commandFor(project.path('src/x.c'), undefined)).toMatchObject({
      args: ['-I', 'src', '1.c'],
      note: expect.stringMatching(/x\.c is compiled as part of .*u\/1\.c$/),
    });
  },
);
