import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openTrace, Replay } from '../../../source/index.js';
import { Files, irstep } from '../../support/cli.js';
import { has } from '../../support/tools.js';
import { brief } from '../../support/traces.js';

const PASSES = ['mem2reg', 'instcombine', 'simplifycfg', 'reassociate', 'early-cse', 'jump-threading', 'adce'];

test.runIf(has('clang-19', 'opt-19'))("a file for each of opt's passes reads as opt's own log of them", async () => {
  const files = new Files();
  onTestFinished(() => files.remove());
  const pathOf = (at: number) => join(files.directory, `q.${at * 5}.${PASSES[at - 1] ?? 'input'}.ll`);
  const flags = ['-O1', '-Xclang', '-disable-llvm-passes', '-S', '-emit-llvm'];
  execFileSync('clang-19', [...flags, 'samples/src/queue.c', '-o', pathOf(0)]);
  const logs = PASSES.map((pass, at) => {
    const printing = ['-print-before-all', '-print-after-all'];
    return spawnSync('opt-19', ['-S', `-passes=${pass}`, ...printing, pathOf(at), '-o', pathOf(at + 1)]).stderr;
  });
  const folder = await openTrace(files.directory);
  onTestFinished(() => folder.close());
  expect(folder.functions.length).toBeGreaterThan(1);
  // A log that prints no module leaves out what metadata and attribute groups stand for, so only kinds are compared.
  const kinds = (replay: Replay, pass: number) =>
    brief(replay.seek(`pass:${pass}`).diff()).map((change) => change.split(' ')[0]);
  for (const [at, text] of logs.entries()) {
    const log = await openTrace(text);
    const file = readFileSync(pathOf(at + 1), 'utf8');
    for (const { name } of folder.functions) {
      const replay = new Replay(folder.timeline(name));
      expect(folder.timeline(name).passes[at].name).toBe(PASSES[at]);
      expect(kinds(replay, at + 1), `${name} in ${PASSES[at]}`).toEqual(kinds(new Replay(log.timeline(name)), 1));
      const body = new RegExp(`^define .*@${name}\\([^]*?^}`, 'm').exec(file)?.[0] ?? '';
      const shown = replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
      const beginning = (line: string) => line.trim().split(/, !| #\d/)[0];
      const defines = (line: string) => line.startsWith('%');
      expect(shown.map(beginning).filter(defines)).toEqual(body.split('\n').map(beginning).filter(defines));
    }
    log.close();
  }
  expect((await irstep(['check', files.directory])).status).toBe(0);
});
