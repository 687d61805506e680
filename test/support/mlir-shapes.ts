/** Compares the changes that two MLIR logs of one compile attribute to each pass. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { type Pass, Replay, type Timeline, type Trace } from '../../source/index.js';
import { summaryOf } from '../../source/queries/passes.js';
import { type MlirProgram, MODULE_SCOPE } from './mlir.js';

/** The values, blocks and operations that a text names, which no alias, scope or location alters. */
const skeletonOf = (text: string) =>
  (text.replace(/ loc\(.*|\/\/.*/g, '').match(/[%^][\w$.-]+|(?<=\s)[a-z_]+\.[a-z_.]+/g) ?? []).join(' ');

/** A pass that changed something, with a digest of what it left. */
function changeOf(timeline: Timeline, pass: Pass): string | undefined {
  if (!summaryOf(timeline, pass).differs) return undefined;
  const { blocks } = new Replay(timeline).seek(pass.to).show();
  const text = blocks.flatMap(({ instructions }) => instructions.map(({ text }) => ` ${text}\n`)).join('');
  return `${pass.name} ${createHash('sha1').update(skeletonOf(text)).digest('hex').slice(0, 6)}`;
}

const isDoubtful = ({ first, partial, covers, unprinted, unnamed }: Pass) =>
  Boolean(first || partial || covers || unprinted || unnamed);

/** The changes of a function in order, with `?` wherever irstep is unsure of the pass. */
export const changesOf = (timeline: Timeline): string[] =>
  timeline.passes.flatMap((pass) => (isDoubtful(pass) ? '?' : (changeOf(timeline, pass) ?? [])));

export const changesIn = (trace: Trace): Record<string, string[]> =>
  Object.fromEntries(trace.functions.map((source) => [source.name, changesOf(trace.timeline(source))]));

/** Whether two lists are the same, where a `?` in the second stands for any number of changes. */
export function agrees(exact: readonly string[], reported: readonly string[]): boolean {
  // In an exact log, only the pass that makes a function has no dump before it.
  const truth = exact.slice(exact[0] === '?' ? 1 : 0);
  let reached = [0];
  for (const change of reported) {
    if (reached.length === 0) return false;
    reached =
      change === '?'
        ? [...truth.keys(), truth.length].slice(reached[0])
        : reached.filter((at) => truth[at] === change).map((at) => at + 1);
  }
  return reached.includes(truth.length);
}

export const TWINS: MlirProgram = {
  name: 'twins',
  file: 'test/cases/mlir/twins.mlir',
  pipeline:
    'builtin.module(symbol-dce,gpu.module(gpu.func(cse,canonicalize,sccp)),func.func(cse,canonicalize),gpu.module(lower-affine,cse),convert-func-to-llvm,canonicalize)',
};

export const [BEFORE, AFTER, CHANGE] = ['before-all', 'after-all', 'after-change'].map(
  (flag) => `--mlir-print-ir-${flag}`,
);
export const TRITON = [BEFORE, ...MODULE_SCOPE, '--mlir-print-debuginfo'];

/** What a tool prints on standard error, whether or not it succeeds. */
export const stderrOf = (tool: string, args: string[], input?: string) =>
  spawnSync(tool, [...args, '-o', '/dev/null'], { input, encoding: 'utf8', maxBuffer: 1 << 26 }).stderr;
