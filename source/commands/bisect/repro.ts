/** The directory of `bisect --repro`. */

import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { countLines, reduce } from '../../drive/bisect/reduce.js';
import type { ReportFacts } from '../../drive/bisect/replayer.js';
import { type Repro, reproduce } from '../../drive/bisect/repro.js';
import type { Runner } from '../../drive/runner.js';
import { checkDirectory, type Entry, writeDirectory, writingTo } from '../../drive/user-files.js';
import { statOf } from '../../input/stat.js';
import { isMissing, type Missing } from '../../ir/module.js';
import { InputError } from '../../ir/problems.js';
import { shellQuote } from '../../text/shell-quote.js';
import { dim, type Line, span } from '../../text/span.js';
import type { Invocation } from '../entry.js';
import type { Options } from '../options.js';
import type { Conclusion } from './cause.js';
import { secondsOf } from './prepare.js';
import { commandLine, lineOf, reportText } from './report-file.js';

export interface ReproFields {
  readonly module: string | null;
  readonly command: string | null;
  readonly same: boolean | null;
  readonly note: string;
  readonly report: string;
  readonly script: string | null;
  /** Only under `--reduce`. */
  readonly reduction?: Reduction;
}

interface Reduction {
  readonly reduced: boolean;
  /** The module as the compile had it, if `module` is a smaller one. */
  readonly original: string | null;
  readonly lines: { readonly before: number; readonly after: number } | null;
  readonly note: string;
}

/** A module that takes the place of the whole one. */
interface Smaller {
  readonly text: string;
  /** Sentences on how it came about. */
  readonly note: string;
}

const SCRIPT = 'run.sh';
const REPORT = 'report.md';
const DEFAULT_REDUCE_SECONDS = 60;

const sentence = (clause: string): string => `${clause[0].toUpperCase()}${clause.slice(1)}.`;

/** The time for `--reduce`; undefined without that option. */
export function reduceSeconds({ reduce: isWanted, reduceTime, repro }: Options): number | undefined {
  if (reduceTime !== undefined && !isWanted) throw new InputError('--reduce-time goes with --reduce');
  if (isWanted && repro === undefined)
    throw new InputError('--reduce needs --repro DIR, for the module that it shrinks');
  return isWanted ? (secondsOf(reduceTime, '--reduce-time', '300') ?? DEFAULT_REDUCE_SECONDS) : undefined;
}

export const noteOn = ({ note, module }: Repro): string => [note, ...module.notes.map(sentence)].join(' ');

/** A command that names a file in the scratch directory would not run once irstep has ended. */
function lasting(facts: ReportFacts | undefined, { scratch }: Runner): ReportFacts | undefined {
  const isLasting = Object.values(facts?.commands ?? {}).every((command) => !lineOf(command).includes(scratch));
  return facts && !isLasting ? { ...facts, commands: undefined } : facts;
}

function scriptOfCompiles({ files, commands }: ReportFacts): string | undefined {
  if (!commands) return undefined;
  const place = files?.length ? '"$(dirname "$0")"' : shellQuote(resolve(commands.bad.cwd ?? '.'));
  return `#!/bin/sh
# Compiles up to and with the first bad pass. "${SCRIPT} good" leaves that pass out.
cd ${place} || exit
if [ "$1" = good ]; then
  ${lineOf(commands.good)}
else
  ${lineOf(commands.bad)}
fi
`;
}

/** The path is checked before the first trial, and the directory is created only once a pass is named. */
export class ReproDirectory {
  private written: readonly string[] = [];

  constructor(private readonly path: string) {
    writingTo(path, () => checkDirectory(path));
    if (statOf(path) && writingTo(path, () => readdirSync(path)).length > 0)
      throw new InputError(`--repro ${path} is not empty; name a new directory`);
  }

  async make(conclusion: Conclusion, { output, options, operands }: Invocation, runner: Runner): Promise<ReproFields> {
    const { culprit, failure, limited, experiments } = conclusion.shown;
    output.progress(`trying ${culprit.pass} alone`);
    const repro = await reproduce(failure, runner);
    const facts = lasting(await limited.reportFacts?.(), runner);
    const write = (smaller?: Smaller): ReproFields => this.write(conclusion, operands, facts, repro, smaller);
    const fields = write();
    const seconds = reduceSeconds(options);
    if (seconds === undefined) return fields;
    const notReduced = (reason: string): ReproFields => ({
      ...fields,
      reduction: { reduced: false, original: null, lines: null, note: `Not reduced: ${reason}.` },
    });
    if (isMissing(repro))
      return notReduced(limited.replayer?.reducer ? 'there is no module' : 'irstep knows no reducer for this compiler');

    const sizes = (text: string): string => `from ${countLines(repro.module.text)} lines to ${countLines(text)}`;
    let unfinished: string | undefined;
    runner.onClose(() => {
      if (unfinished === undefined) return;
      const note = `The reduction was interrupted, after it had gone ${sizes(unfinished)}. That module showed the failure once, and was not checked again.`;
      try {
        output.note(`kept the smallest module so far in ${write({ text: unfinished, note }).module}`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        output.warning(error.message);
      }
    });
    const onSmaller = (text: string): void => {
      unfinished = text;
    };
    const progress = (text: string): void => output.progress(text);
    const result = await reduce({ repro, failure, experiments, seconds, progress, onSmaller }, runner);
    unfinished = undefined;
    if (isMissing(result)) return notReduced(result.reason);
    const more = result.end === 'budget' ? ` when the ${seconds} s of --reduce-time were up` : '';
    return write({ text: result.text, note: `Reduced ${sizes(result.text)}${more}. ${result.kept}` });
  }

  private write(
    conclusion: Conclusion,
    words: readonly string[],
    facts: ReportFacts | undefined,
    repro: Repro | Missing,
    smaller: Smaller | undefined,
  ): ReproFields {
    const inside = (name: string): string => join(this.path, name);
    const put = (
      entries: readonly Entry[],
      script: string | undefined,
      text: string,
    ): Pick<ReproFields, 'report' | 'script'> => {
      const all = [
        ...entries,
        { name: REPORT, text },
        ...(script ? [{ name: SCRIPT, text: script, mode: 0o755 }] : []),
      ];
      writingTo(this.path, () => writeDirectory(this.path, all, this.written));
      this.written = all.map(({ name }) => name);
      return { report: inside(REPORT), script: script ? inside(SCRIPT) : null };
    };
    if (isMissing(repro)) {
      const script = facts && scriptOfCompiles(facts);
      const usage = script ? ` ${inside(SCRIPT)} compiles with the pass, and with the argument "good" without it.` : '';
      const note = `No module: ${repro.reason}.`;
      const paths = put(facts?.files ?? [], script, reportText({ conclusion, words, facts, repro: undefined, note }));
      return { module: null, command: null, same: null, note: note + usage, ...paths };
    }
    const { module, command, same } = repro;
    const [file, original] = ['before', 'original'].map((stem) => `${stem}.${module.extension}`);
    const text = smaller?.text ?? module.text;
    const note = noteOn(repro);
    const report = reportText({
      conclusion,
      words,
      facts,
      repro: { ...repro, file, module: { ...module, text } },
      note: smaller ? `On the whole module: ${note} ${smaller.note}` : note,
    });
    const paths = put(
      [{ name: file, text }, ...(smaller ? [{ name: original, text: module.text }] : []), ...(facts?.files ?? [])],
      command && `#!/bin/sh\n${commandLine(command)} "$(dirname "$0")/${file}"\n`,
      report,
    );
    const lines = { before: countLines(module.text), after: countLines(text) };
    return {
      module: inside(file),
      command: command ? commandLine([...command, inside(file)]) : null,
      same: same ?? null,
      note,
      ...paths,
      reduction: smaller && { reduced: true, original: inside(original), lines, note: smaller.note },
    };
  }
}

export const reproLines = ({ module, command, same, note, report, reduction }: ReproFields): Line[] => [
  [],
  ...(module === null ? [] : [[span(`The module before the pass is ${module}.`)]]),
  ...(command === null ? [] : [[dim('$ '), span(command)]]),
  [span(note, same ? 'plain' : 'changed')],
  ...(reduction ? [[span(reduction.note, reduction.reduced ? 'plain' : 'changed')]] : []),
  ...(reduction?.original ? [[span(`The whole module is ${reduction.original}.`)]] : []),
  [span(`The bug report is ${report}.`)],
];
