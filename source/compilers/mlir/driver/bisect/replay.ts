/** Runs one pass alone, as `mlir-opt --pass-pipeline=builtin.module(func.func(cse)) before.mlir`. */

import { resolve } from 'node:path';
import { valuesOf } from '../../../../drive/arguments.js';
import type { Replayer } from '../../../../drive/bisect/replayer.js';
import type { FileRange } from '../../../../drive/log-file.js';
import { MLIR_FLAGS } from '../flags.js';
import { counterOption, ONE_THREAD, type OptCommand } from './opt.js';
import type { PipelinePass } from './pipeline.js';

/** The user's options that bear on how a module is read, or on which passes there are. */
const KEPT_SWITCH = /^--?(?:allow-unregistered-dialect|no-implicit-module|verify-each)(?:=|$)/;
const KEPT_FILES = ['load-dialect-plugin', 'load-pass-plugin', 'irdl-file'];

const CRASH = /^(?:PLEASE submit a bug report|Stack dump:|LLVM ERROR: )|Assertion .* failed|UNREACHABLE executed/;

/** The tool and its options, for use in any directory. */
function toolWords({ tool: { program, cwd = '.' }, words }: OptCommand): string[] {
  const anywhere = (path: string): string => (path.includes('/') ? resolve(cwd, path) : path);
  return [
    anywhere(program),
    ...words.filter((word) => KEPT_SWITCH.test(word)),
    ...KEPT_FILES.flatMap((name) =>
      valuesOf(words, new RegExp(`^--?${name}$`)).map(
        (path) => `--${name}=${name === 'irdl-file' ? resolve(cwd, path) : anywhere(path)}`,
      ),
    ),
  ];
}

/** Where a pass ran. */
export interface Place {
  /** The kind of operation, if it is known. */
  readonly operation: string | undefined;
  /** How often the pass had run on that operation before. */
  readonly earlierRuns: number;
  /** Whether it runs other passes, as the inliner does. At its limit, those were skipped. */
  readonly runsPasses: boolean;
}

/** The pipelines that may run the pass, best first. A pipeline may have it several times, with other options. */
export function pipelinesFor(pass: string, pipeline: readonly PipelinePass[], place: Place): string[] {
  const argument = /\(([^\s()]+)\)$/.exec(pass)?.[1];
  if (argument === undefined) return [];
  const { operation = 'builtin.module', earlierRuns } = place;
  const listed = pipeline.flatMap((each) => (each.argument === argument ? each.alone : []));
  // A pass that another pass runs, as the inliner does, is not in the pipeline.
  const bare = `builtin.module(${operation === 'builtin.module' ? argument : `${operation}(${argument})`})`;
  return [...new Set([...listed.slice(earlierRuns, earlierRuns + 1), ...listed, bare])];
}

function failureIn(log: FileRange): ReturnType<Replayer['failureIn']> {
  let hasFailed = false;
  for (const line of log.lines()) {
    if (CRASH.test(line)) return 'crash';
    hasFailed ||= /IR Dump After .* Failed /.test(line);
  }
  return hasFailed ? 'rejected' : undefined;
}

export function mlirReplayer(
  opt: OptCommand,
  pipeline: readonly PipelinePass[],
  place: Place,
): Omit<Replayer, 'inputModule' | 'jobBefore'> {
  return {
    async commandsFor(pass) {
      const runnable = pipelinesFor(pass, pipeline, place).flatMap((each) => {
        const alone = [...toolWords(opt), `--pass-pipeline=${each}`];
        return place.runsPasses ? [alone, [...alone, ONE_THREAD, counterOption(1)]] : [alone];
      });
      const untried = {
        note: `${pass} has no name on the command line, so it cannot be run alone.`,
        command: undefined,
      };
      return runnable.length > 0 ? { runnable } : { runnable, untried };
    },
    logging: ([program, ...args], path) => ({
      program,
      args: [...new Set([...MLIR_FLAGS.inPlace, ...args]), path],
      env: opt.tool.env,
    }),
    failureIn,
    isReplayed: (logged, pass) => logged === pass,
    ignoresSignature: () => false,
  };
}
