import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { irstep as inProcess } from './cli.js';
import { CACHE, isInstalled } from './compilers.js';
import { available } from './traces.js';

export const DEPOT = 'test/programs/rust/depot.rs';
export const ODDITIES = 'test/programs/rust/oddities.rs';

export const irstep = (...args: string[]) => inProcess(args);

export const hasRustc = () => available('TOOLS', 'rustc', isInstalled('rustc'));

/** Compiles a file, from its own directory, with its dumps and its other output in `directory`. */
export function dumpInto(directory: string, source: string, flags: string[]) {
  const output = [`-Zdump-mir-dir=${resolve(directory)}`, `--out-dir=${resolve(directory)}`, '--emit=mir,metadata'];
  execFileSync('rustc', [basename(source), '--edition=2021', '-Awarnings', ...output, ...flags], {
    cwd: dirname(source),
    env: { ...process.env, RUSTC_BOOTSTRAP: '1' },
  });
  return directory;
}

/** A directory with the dumps of one compile, and what `--emit=mir` writes. It is kept, so tests must not change it. */
export function dumpsOf(source: string, ...flags: string[]) {
  const hash = createHash('sha256')
    .update(readFileSync(source))
    .update(flags.join())
    .update(execFileSync('rustc', ['-V']));
  const directory = `${CACHE}/mir-${hash.digest('hex').slice(0, 16)}`;
  if (!existsSync(directory)) {
    mkdirSync(CACHE, { recursive: true });
    renameSync(dumpInto(`${directory}.${process.pid}`, source, flags), directory);
  }
  return directory;
}

/** The labels and statements of a dump, without their spans. */
export function statementsIn(text: string) {
  const blocks = text.slice(text.indexOf('\n    bb0'), text.indexOf('\n    }\n}') + 1);
  return blocks
    .split('\n')
    .map((line) =>
      line
        .replace(/; +\/\/ scope \d+ at .*/, ';')
        .replace(/(?<=^ {4}bb.*) \{$/, '')
        .trim(),
    )
    .filter((line) => line !== '' && line !== '}' && !/^\/\/(?! DBG)/.test(line));
}

/** A line of irstep's without what it adds: source names, and the type of a result. */
export const asPrinted = (text: string) =>
  text.replace(/(?<=_\d+|\))\{[\p{L}\w]+\}/gu, '').replace(/; \/\/ [^"]*$/, ';');

/** The edges of the `.dot` file that rustc writes beside a dump, as `bb1 bb2` or `bb1 bb9 unwind`. */
export function edgesIn(dot: string) {
  const edges = [...dot.matchAll(/^ {4}(bb\d+)\w* -> (bb\d+)\w* \[label="(\w*)"\]/gm)];
  return [...new Set(edges.map(([, from, to, label]) => `${from} ${to}${label === 'unwind' ? ' unwind' : ''}`))].sort();
}
