import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { irstep } from '../support/cli.js';
import { Project } from '../support/tools.js';

const NOTE = 'echo "$@" >>asked';

async function attempt(words: string, script: string, command = ['run']) {
  const [name] = words.split(' ');
  const project = new Project({
    [name]: script,
    'x.c': '',
    rsp: '-c x.c',
    'bin/cargo': `#!/bin/sh\n${NOTE}`,
    'bin/x-opt': `#!/bin/sh\n${NOTE}`,
  });
  chmodSync(project.path(name), 0o755);
  const result = await irstep([...command, '--', 'env', '-C', project.directory, ...`./${words}`.split(' ')]);
  return { ...result, asked: existsSync(project.path('asked')) ? readFileSync(project.path('asked'), 'utf8') : '' };
}

test.each([
  ['build.sh release', `#!/bin/sh\n${NOTE}`],
  ['build.sh -c Release -o out -O2', `#!/bin/sh\n${NOTE}`],
  ['build.sh SRC=x.c', `#!/bin/sh\n${NOTE}`],
  ['build.sh x.c', '#!/bin/sh\necho "$1" >>asked; cc -c "$1"'],
  ['release.sh x.c', '#!/bin/sh\n# gcc is not given "$@"\necho >>asked'],
  ['build.sh x.o', '#!/bin/sh\necho >>asked; make "$@"'],
  ['stage.py x.c', '#!/bin/sh\necho >>asked "gcc sys.argv[1]"'],
  ['build.sh release', `${NOTE}\n`],
  ['build-clang release', `#!/bin/sh\n${NOTE}`],
  ['make-gcc', `#!/bin/sh\n${NOTE}\ngcc "$@"`],
  ['build build', '#!/bin/sh\nA=$(echo >>asked)\nexec cargo "$@"'],
  ['build build', '#!/bin/sh\necho >>asked && cargo "$@"'],
])('%s is not run to identify it (%#)', async (words, script) => {
  for (const command of [['run'], ['bisect'], ['run', '--mir']])
    expect(await attempt(words, script, command)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/was not run|not for/),
      asked: '',
    });
});

test.each([
  ['wrap -c x.c', `#!/bin/sh\n${NOTE}`],
  ['wrap @rsp', `#!/bin/sh\n${NOTE}`],
  ['wrap -xc - -O2', `#!/bin/sh\n${NOTE}`],
  ['my-clang -x c input', '#!/bin/sh\necho "$1" >>asked'],
  ['wrap a.o b.o', '#!/bin/sh\nfor a; do echo "$a" >>asked; done; : clang'],
  ['wrap --pass-pipeline=any(cse)', `#!/bin/sh\n${NOTE}`],
  [
    'wrap build --release',
    '#!/bin/sh\n# Pins the flags.\nset -eu\nexport RUSTFLAGS="-C x"\nexec bin/cargo \\\n  "$@"\n',
  ],
  ['wrap --cse', '#!/bin/sh\nA=b "bin/x-opt" "$@"'],
])('the wrapper in %s is run to identify it', async (words, script) => {
  expect((await attempt(words, script)).asked).toMatch(/^--version\n/);
});

test('a compiled program is run to identify it only with an input, or with the name of a compiler', async () => {
  const project = new Project();
  for (const name of ['deploy', 'arm-none-eabi-gcc-12.2']) symlinkSync(process.execPath, project.path(name));
  const refusal = (words: string) => project.resolve(words).catch(({ message }) => message);
  expect(await refusal('./deploy all')).toContain('was not run');
  for (const words of ['./deploy x.ll', './arm-none-eabi-gcc-12.2']) expect(await refusal(words)).toContain('-mllvm');
});

test.each([
  ['make -j8 x.o', 'bear -- make'],
  ['ninja -C build', 'ninja -t compdb'],
  ['cmake --build build', '-DCMAKE_EXPORT_COMPILE_COMMANDS=ON'],
  ['meson compile', 'Meson writes it'],
])('%s is pointed to a database', async (words, how) => {
  for (const command of words.startsWith('meson') ? ['run', 'bisect'] : ['run']) {
    const { stderr, asked } = await attempt(words, `#!/bin/sh\n${NOTE}`, [command]);
    expect([stderr.includes(`"irstep ${command} src/x.c"`), stderr.includes(how), asked]).toEqual([true, true, '']);
    expect(stderr).not.toContain('-mllvm');
  }
});

test('variables before the compiler are taken as env takes them', async () => {
  const clang = new Project({ clang: '#!/bin/sh\necho "<$A><$B>" >&2; exit 1' }).path('clang');
  expect((await irstep(['run', '--', 'A=1 2', 'B=x=y.c', clang, 'x.c'])).stderr).toContain('<1 2><x=y.c>');
  expect((await irstep(['run', '--', 'B=y.c', clang, 'x.c'])).stderr).toContain('<><y.c>');
  expect((await irstep(['run', '--', 'A=1', 'B=2'])).stderr).toContain('no compiler follows');
});

test.each([
  [['nice', 'clang', '-c', 'x.c'], 'leave nice out'],
  [['sh', '-c', 'clang -c x.c'], 'cannot see what sh runs'],
  [['clang -O2 -c x.c'], 'in quotes'],
  [['no-such.f90'], 'found no compile_commands.json'],
])('%j is told what to give instead', async (words, message) => {
  expect(await irstep(['run', '--', ...words])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
