import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { dealt } from './breadth.js';
import type { Files } from './cli.js';
import { isInstalled } from './compilers.js';
import { IRSTEP, Pty } from './pty.js';
import { available, furnace } from './traces.js';

/** Each would create the file `ran`, if a shell evaluated it. */
const HOSTILE = [
  'a$(touch ran)',
  'b`touch ran`',
  "c';touch ran;'",
  'd";touch ran;"!!',
  'e *\\ {x,y}>ran',
  'k[$(touch ran)]',
];
const QUOTE_FIRST = "'$(touch ran)";
const names = [...HOSTILE, QUOTE_FIRST, 'g\ntouch ran', 'h\x1b[2J', 'ns::f@v=1', '界面'];
// Completions reach the real program. Any other line prints the arguments that the shell made of it.
const STAND_IN = `#!/bin/sh
[ "$1" = completion ] && [ -z "$3" ] && exec '${process.execPath}' '${IRSTEP}' "$@"
printf got; printf ' <%s>' "$@"; echo ' done'
`;
const LINE_START = '\x01';
const FORWARD = '\x06';
const LINE_END = '\x05';

/** Fills a directory with traces to complete from, and a stand-in for the command. */
export function fillForCompletion(files: Files) {
  files.write(
    JSON.stringify(names.map((name) => ({ ...furnace.function(furnace.pass(HOSTILE[0])), name }))),
    'odd.json',
  );
  files.write(readFileSync('samples/loop.json'), 'loop.json');
  files.write(readFileSync('samples/loop.json'), 'my trace.json');
  files.write('not a trace', 'junk');
  execFileSync('mkfifo', [`${files.directory}/fifo`]);
  chmodSync(files.write('', 'some-compiler'), 0o755);
  chmodSync(files.write(STAND_IN, 'irstep'), 0o755);
}

/** The tests of one way to set up a shell. All its `setUps` load the same script, so they share the cases. */
export function describeShell(files: Files, shell: string, args: string[], setUp: string, setUps = [setUp]) {
  describe.runIf(available('TOOLS', shell, isInstalled(shell)))(`${shell}: ${setUp}`, () => {
    let pty: Pty;
    let lines = 0;
    beforeAll(async () => {
      const env = { PATH: `${files.directory}:${process.env.PATH}`, HOME: files.directory };
      pty = new Pty(shell, args, { columns: 200, env });
      await pty.type(`cd; ${setUp}; echo ready$?\r`, 'ready0');
    }, 60_000);
    afterAll(() => pty.close());

    /** Types a line and runs it. The result is the arguments that the command got. */
    async function enter(keys: string) {
      const last = `line${++lines}`;
      const screen = await pty.type(`irstep ${keys}${LINE_END} ${last}\r`, `<${last}> done`);
      return new RegExp(`^got (.*) <${last}> done`, 'm').exec(screen)?.[1];
    }

    test.each(
      dealt(
        [
          ['hist\t', '<history>'],
          ['loo\t', '<loop.json>'],
          ['show my\t', '<show> <my trace.json>'],
          ['cfg loop.json --do\t', '<cfg> <loop.json> <--dot>'],
          ['show loop.json --do\t', '<show> <loop.json> <--do>'],
          ['show loop.json loo\t', '<show> <loop.json> <loo>'],
          ['show loop.json -f dou\t', '<show> <loop.json> <-f> <double>'],
          ['loop.json --function=dou\t', '<loop.json> <--function=double>'],
          ['loop.json -fdou\t', '<loop.json> <-fdouble>'],
          ['show "my trace.json" -f \'dou\t', '<show> <my trace.json> <-f> <double>'],
          ['show ~/loop.json -f dou\t', `<show> <${files.directory}/loop.json> <-f> <double>`],
          [`show -f dou loop.json${LINE_START}${FORWARD.repeat(18)}\t`, '<show> <-f> <double> <loop.json>'],
          ['show loop.json --at st\t', '<show> <loop.json> <--at> <start>'],
          ['show loop.json --at pass:Fo\t', '<show> <loop.json> <--at> <pass:FoldConstants>'],
          ['diff loop.json --to=pass:DeadCode\\#\t', '<diff> <loop.json> <--to=pass:DeadCode#2>'],
          ['show loop.json -f double --at pass:Fo\t', '<show> <loop.json> <-f> <double> <--at> <pass:Fo>'],
          ['show junk -f m\t', '<show> <junk> <-f> <m>'],
          ['show fifo -f m\t', '<show> <fifo> <-f> <m>'],
          ['run --save=ju\t', '<run> <--save=junk>'],
          ['run -- some-c\t', '<run> <--> <some-compiler>'],
          ['run clang --js\t loo\t', '<run> <clang> <--js> <loop.json>'],
          ['completion z\t', '<completion> <zsh>'],
          ['odd.json -f ns::f@\t', '<odd.json> <-f> <ns::f@v=1>'],
          ['odd.json -f 界\t', '<odd.json> <-f> <界面>'],
          ['odd.json -f g\t -f h\t', '<odd.json> <-f> <g> <-f> <h>'],
        ],
        setUp,
        setUps,
      ),
    )('%j', async (keys, wanted) => {
      expect(await enter(keys)).toBe(wanted);
    });

    test('text from a trace is never evaluated', async () => {
      for (const name of HOSTILE) expect(await enter(`odd.json -f ${name[0]}\t`)).toBe(`<odd.json> <-f> <${name}>`);
      expect(await enter("odd.json -f \\'\t")).toBe(`<odd.json> <-f> <${QUOTE_FIRST}>`);
      expect(await enter("odd.json -f 'a\t")).toBe(`<odd.json> <-f> <${HOSTILE[0]}>`);
      expect(await enter('odd.json --at pass:\t')).toBe(`<odd.json> <--at> <pass:${HOSTILE[0]}>`);
      expect(existsSync(`${files.directory}/ran`)).toBe(false);
    });
  });
}
