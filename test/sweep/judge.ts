import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describeProblem, openTrace, Replay, type Timeline, type Trace } from '../../source/index.js';
import { type WrongBlame, wrongBlames } from '../support/blame.js';
import { Files, irstep } from '../support/cli.js';
import { mllvm, withBufferedLog } from '../support/compilers.js';
import { calleesInAssembly, calleesInState, functionsIn } from './assembly.js';
import { type Compile, releaseOf } from './compiles.js';

/** No flag makes these print the function: they run on regions, or on several functions when those are machine code. */
const PRINTS_A_PART =
  /^(?:Structurize control flow|Machine Outliner|WebAssembly MC Lower Pre|AMDGPU Annotate Kernel Features)/;

/** What is wrong with one log on its own: a warning, a fault, a message, or a last state that is not what was emitted. */
function* faultsOf(trace: Trace, timelines: Timeline[], log: string, assembly: string, mayDoubt: boolean) {
  const functions = functionsIn(log);
  const emitted = calleesInAssembly(assembly, functions);
  if (emitted.size === 0) yield 'the assembly has no function';
  for (const name of emitted.keys())
    if (!timelines.some((timeline) => timeline.name === name)) yield `${name} was emitted, but is not listed`;
  for (const timeline of timelines) {
    const { name, passes } = timeline;
    const replay = new Replay(timeline).seek('end');
    for (const { code, pass, message } of replay.check()) yield `${name}: ${code} by ${pass?.name}: ${message}`;
    const [wanted, got] = [emitted.get(name)?.join(), calleesInState(replay.show(), functions).join()];
    if (wanted !== undefined && wanted !== got)
      yield `${name} ends calling [${got}], but was emitted calling [${wanted}]`;
    if (wanted !== undefined && !timeline.source.present) yield `${name} was emitted, but is listed as removed`;
    const doubted = passes.find(({ unprinted, assumed }) => unprinted || assumed);
    if (doubted && !mayDoubt) yield `${name}: the log is not taken to be complete at ${doubted.name}`;
  }
  for (const problem of trace.problems) yield `warning: ${describeProblem(problem)}`;
  for (const message of trace.messages.slice(0, 3)) yield `message: ${message}`;
}

export interface Verdict {
  faults: string[];
  /** The changes in the log of `run` that irstep says it cannot attribute to one pass. */
  announced: string[];
}

/**
 * Compiles with `irstep run`, with a plain `-print-after-all`, and with dumps on both sides of every pass that LLVM can
 * print. It holds the logs to each other and to the assembly.
 */
export async function judge({ clang, target, program, flags }: Compile): Promise<Verdict> {
  const files = new Files();
  const traces: Trace[] = [];
  try {
    const args = (name: string) => [
      `--target=${target}`,
      ...flags,
      '-w',
      '-S',
      program,
      '-o',
      `${files.directory}/${name}.s`,
    ];
    const read = (name: string) => readFileSync(`${files.directory}/${name}`, 'utf8');
    const byHand = (name: string, ...flags: string[]) =>
      promisify(execFile)(
        'sh',
        ['-c', '"$@" 2>"$0"', `${files.directory}/${name}.log`, clang, ...args(name), ...mllvm(...flags)],
        {
          env: { ...process.env, ...withBufferedLog() },
        },
      );
    const [ran] = await Promise.all([
      irstep(['run', '--save', `${files.directory}/run.log`, '--', clang, ...args('run')]),
      byHand('plain', '-print-after-all'),
      byHand('fullest', '-print-before-all', '-print-after-all', ...(releaseOf(clang) <= 16 ? [] : ['-print-changed'])),
    ]);
    if (ran.status !== 0 || ran.stderr !== '') return { faults: [`run: ${ran.stderr.slice(0, 300)}`], announced: [] };
    // CodeView's debug information holds the command line.
    const isSame = read('run.s') === read('plain.s') || read('run.s').includes('LF_BUILDINFO');
    const faults = isSame ? [] : ['run changes what is emitted'];
    // The optimizer of these releases leaves passes out of any log, and irstep has to say so.
    const isLegacy = releaseOf(clang) < 13;
    const sides: Timeline[][] = [];
    for (const name of ['run', 'plain', 'fullest']) {
      const trace = await openTrace(`${files.directory}/${name}.log`);
      traces.push(trace);
      const timelines = trace.functions.map((source) => trace.timeline(source));
      sides.push(timelines.toSorted((a, b) => (a.name < b.name ? -1 : 1)));
      for (const fault of faultsOf(trace, timelines, read(`${name}.log`), read(`${name}.s`), isLegacy))
        faults.push(`${name}: ${fault}`);
    }
    const [run, plain, fullest] = sides;
    for (const { name, passes } of isLegacy ? [] : run)
      for (const pass of passes)
        if (pass.partial && !PRINTS_A_PART.test(pass.name)) faults.push(`run: ${name}: ${pass.name} is partial`);
    const [inRun, inPlain] = sides.map((timelines) => timelines.map(({ name }) => name).join());
    if (inRun !== inPlain) return { faults: [...faults, `run has ${inRun}; plain has ${inPlain}`], announced: [] };
    for (const at of run.keys()) {
      faults.push(...wrongBlames(run[at], plain[at]).map(({ message }) => `plain: ${message}`));
      // Only a dump of the whole module shows the inliner emptying a function that it is about to delete.
      const isSeen = ({ pass }: WrongBlame) => run[at].source.present || run[at].stateAt(pass.to).size > 1;
      faults.push(
        ...[plain, fullest]
          .flatMap((reference) => wrongBlames(reference[at], run[at]))
          .filter(isSeen)
          .map(({ message }) => `run: ${message}`),
      );
    }
    const announced = run.flatMap(({ passes }) =>
      passes
        .filter(
          ({ covers, unprinted, name, from, to }) =>
            (covers || unprinted || name === '(between dumps)') && to > from + 1,
        )
        .map(
          ({ name, covers = [] }) => `${name} or ${[...new Set(covers)].slice(0, 3).join(', ') || 'unknown passes'}`,
        ),
    );
    return { faults, announced };
  } finally {
    for (const trace of traces) trace.close();
    files.remove();
  }
}
