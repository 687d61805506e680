import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { describeProblem, openTrace, Replay } from '../../source/index.js';
import { irstep as inProcess } from './cli.js';
import { CACHE, isInstalled } from './compilers.js';
import { available } from './traces.js';

export const DEPOT = 'test/programs/rust/depot.rs';
export const ODDITIES = 'test/programs/rust/oddities.rs';

export const irstep = (...args: string[]) => inProcess(args);

/** Whether the `rustc` on the PATH is release 1.`oldest` or later. `DEPOT` needs 1.85. */
export function hasRustc(oldest = 85) {
  const version = isInstalled('rustc') ? String(execFileSync('rustc', ['-V'])).trim() : 'none';
  const minor = Number(/^rustc 1\.(\d+)/.exec(version)?.[1]);
  return available('TOOLS', `rustc 1.${oldest} or later (found: ${version})`, minor >= oldest);
}

/** Compiles a file, from its own directory, with its dumps and its other output in `directory`. */
export function dumpInto(directory: string, source: string, flags: string[], rustc = 'rustc') {
  const output = [`-Zdump-mir-dir=${resolve(directory)}`, `--out-dir=${resolve(directory)}`, '--emit=mir,metadata'];
  const edition = flags.some((flag) => flag.startsWith('--edition')) ? [] : ['--edition=2021'];
  execFileSync(rustc, [basename(source), ...edition, '-Awarnings', ...output, ...flags], {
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
  const edges = [...dot.matchAll(/^ {4}(bb\d+)\w* -> (bb\d+)\w* \[label="(.*)"\]/gm)];
  return [...new Set(edges.map(([, from, to, label]) => `${from} ${to}${label === 'unwind' ? ' unwind' : ''}`))].sort();
}

/** The lines of a state, as rustc printed them. */
const printedLinesOf = (replay: Replay) =>
  replay
    .show()
    .blocks.flatMap(({ label, instructions }) => [label ?? '', ...instructions.map(({ text }) => text)])
    .flatMap((line) => asPrinted(line).split('\n'));

/**
 * What irstep gets wrong of a sound directory of dumps: a line, an edge where there are `.dot` files, a name, a dump
 * after a pass that no function has, or any fault, caveat or warning. It also gives the functions' names.
 */
export async function judgeDumps(directory: string) {
  const trace = await openTrace(directory);
  const faults: string[] = [];
  const files = new Set(readdirSync(directory));
  const unread = new Set([...files].filter((file) => /\.(?:after|mir_map\.0)\.mir$/.test(file)));
  const differ = (what: string, got: string[], wanted: string[]) => {
    const at = [...got, ''].findIndex((line, index) => line !== (wanted[index] ?? ''));
    if (at >= 0) faults.push(`${what}: got "${got[at]}", wanted "${wanted[at]}"`);
  };
  let compared = 0;
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    for (const { code, pass, message } of replay.check())
      faults.push(`${source.name}: ${code} by ${pass?.name}: ${message}`);
    let last = '';
    for (const { file = '', from, to, name, unprinted, unnamed, partial, covers } of replay.timeline.passes) {
      if (unprinted || unnamed || partial || covers) faults.push(`${file}: ${name} has a caveat`);
      unread.delete(file);
      compared++;
      const text = readFileSync(`${directory}/${file}`, 'utf8');
      const [, item, body] = /^\/\/ MIR for `(.*)`.*\n([\s\S]*)/.exec(text) ?? [];
      // Most passes change nothing.
      if (body === last && to - from <= 1) continue;
      last = body;
      const word = item
        .replace(/<impl at .*?\d>/g, '')
        .split('::')
        .at(-1) as string;
      if (!source.name.includes(word)) faults.push(`${file} is listed under ${source.name}`);
      // The template of an `asm!` may have a line that looks like the end of a block.
      const shown = printedLinesOf(replay.seek(to)).map((line) => line.replace(/^}$/, '}.'));
      differ(file, shown, statementsIn(text.replace('\n}\n*/', '\n}.\n*/')));
      const dot = file.replace(/mir$/, 'dot');
      if (!files.has(dot)) continue;
      const edges = replay
        .controlFlow()
        .flatMap(({ name, successors, unwinds }) =>
          successors.map((to) => `${name} ${to}${unwinds?.includes(to) ? ' unwind' : ''}`),
        );
      differ(dot, edges.sort(), edgesIn(readFileSync(`${directory}/${dot}`, 'utf8')));
    }
  }
  faults.push(...[...unread].map((file) => `${file} is no function's`), ...trace.problems.map(describeProblem));
  const names = trace.functions.map(({ name }) => name);
  trace.close();
  return { faults, names, compared };
}
