import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { compileModule } from '../../source/drive/extract.js';
import { planRun } from '../../source/drive/identify.js';
import { Runner } from '../../source/drive/runner.js';
import { openTrace } from '../../source/index.js';
import type { Extracted } from '../../source/ir/module.js';
import type { Pass } from '../../source/ir/pass.js';
import { Files } from '../support/cli.js';
import { logFile, mllvm, versionsOf } from '../support/compilers.js';
import { Pty } from '../support/pty.js';
import { available } from '../support/traces.js';

const SOURCE = resolve('test/programs/extract.c');
const COMPILE = ['-O2', '-c', SOURCE, '-o', '/dev/null'];
const clangs = versionsOf('clang');
let files: Files;
beforeEach(() => {
  files = new Files();
});
afterEach(() => files.remove());

/** What LLVM prints under the first banner that begins so. */
async function printedUnder(clang: string, side: string, banner: string) {
  const log = readFileSync(
    await logFile(clang, [...COMPILE, ...mllvm(`-print-${side}-all`, '-print-module-scope')]),
    'utf8',
  );
  const start = log.indexOf('; ModuleID', log.indexOf(banner));
  return `${log.slice(start, log.lastIndexOf('\n', log.indexOf('*** IR', start))).trimEnd()}\n`;
}

const instructionsOf = (assembly: string) => assembly.match(/^\t[a-z][^#\n]*/gm)?.map((line) => line.trimEnd());

describe.runIf(available('TOOLS', 'clang', clangs.length > 0))('a module that the log lacks', () => {
  test.each(clangs)('%s compiles again for IR, and for MIR that llc finishes alike', async (clang) => {
    const runner = new Runner();
    const trace = await openTrace(await logFile(clang, [...COMPILE, ...mllvm('-print-after-all')]));
    try {
      const [job] = (await planRun({ program: clang, args: COMPILE }, runner)).jobs;
      const timeline = trace.timeline('sum');
      const at = async (side: 'before' | 'after', name: RegExp, run = 0) => {
        const pass = timeline.passes.filter((each) => name.test(each.name)).at(run) as Pass;
        return (await compileModule(job, timeline, { side, pass })) as Extracted;
      };
      expect((await at('after', /^GVNPass/)).text).toBe(await printedUnder(clang, 'after', 'After GVNPass on sum'));
      expect((await at('before', /^SROAPass/)).text).toBe(
        await printedUnder(clang, 'before', 'Before SROAPass on sum'),
      );

      // Before LLVM 22, the last of these is an analysis, where LLVM cannot stop.
      expect((await at('after', /machine-scheduler|virtregmap/, -1)).command[1]).toMatch(
        /^-start-before=greedy$|^-start-after=machine-scheduler$/,
      );
      expect((await at('after', /greedy/)).command).toEqual(['llc', '-run-pass=none']);
      const { text, command } = await at('after', /dead-mi-elimination/, 1);
      expect(command).toEqual(['llc', '-start-after=dead-mi-elimination,1']);
      const flags = [command[1], '-relocation-model=pic', '-x', 'mir', '-o', '-'];
      const finished = execFileSync(clang.replace('clang', 'llc'), flags, { input: text, encoding: 'utf8' });
      const direct = execFileSync(clang, ['-O2', '-S', SOURCE, '-o', '-'], { encoding: 'utf8' });
      expect(instructionsOf(finished)).toEqual(instructionsOf(direct));
    } finally {
      trace.close();
      runner.close();
    }
  });

  const clang = clangs.at(-1) as string;
  const inDirectory = (line: string) => Pty.shell(`cd '${files.directory}' && ${line}`, { columns: 160 });

  test('e saves it under run, beside a file of the same name', async () => {
    const pty = inDirectory(`irstep run -f sum --at pass:SROAPass -- ${clang} -O2 -c '${SOURCE}' -o /dev/null`);
    try {
      await pty.until((screen) => screen.includes('SROAPass') && !/compiling|working/.test(screen));
      const [, name, opt] = /saved (sum-\d+-SROAPass\.ll); try: (\S+) -S \1/.exec(
        await pty.type('e', 'saved'),
      ) as string[];
      const text = readFileSync(`${files.directory}/${name}`, 'utf8');
      expect(text).toBe(await printedUnder(clang, 'after', 'After SROAPass on sum'));
      expect(opt).toBe(clang.replace('clang', 'opt'));
      expect(spawnSync(opt, ['-S', `${files.directory}/${name}`]).status).toBe(0);
      files.write('mine', name);
      await pty.type('e', 'SROAPass-2.ll');
      expect(readFileSync(`${files.directory}/${name}`, 'utf8')).toBe('mine');
    } finally {
      await pty.close();
    }
  });

  test('on a log, e saves what the log has, and else names the flag', async () => {
    const pty = inDirectory(
      `irstep -f sum --at pass:SROAPass '${await logFile(clang, [...COMPILE, ...mllvm('-print-after-all')])}'`,
    );
    try {
      await pty.until('SROAPass');
      await pty.type('e', '-print-module-scope');
      expect(readdirSync(files.directory)).toEqual([]);
      await pty.type(':pass:GlobalOptPass\r', 'GlobalOptPass');
      await pty.type('e', 'saved');
      const [name] = readdirSync(files.directory);
      expect(readFileSync(`${files.directory}/${name}`, 'utf8')).toBe(
        await printedUnder(clang, 'after', 'After GlobalOptPass'),
      );
    } finally {
      await pty.close();
    }
  });
});
