/** `irstep diff A B`: the changes from one file of IR to another, function by function. It can serve as git's difftool. */

import { InputError } from '../ir/problems.js';
import { countChanges, type Diff, diffSteps, printChanges } from '../queries/diff.js';
import { printDiffAliases } from '../queries/show.js';
import type { Timeline } from '../replay/timeline.js';
import { countSpans } from '../text/changes.js';
import { count } from '../text/describe.js';
import { dim, span, strong } from '../text/span.js';
import { readableName } from '../trace/demangle.js';
import { NO_FILE } from '../trace/plain-files/scan.js';
import type { Context } from './context.js';
import { writeChanges } from './diff.js';
import type { Invocation } from './entry.js';
import { printing } from './open.js';

/** With a position, two files are a timeline like any other. */
export const isOfTwoFiles = ({ files, options: { at, from, to } }: Invocation): boolean =>
  files?.length === 2 && [at, from, to].every((position) => position === undefined);

interface FunctionDiff {
  /** Set if the other file lacks the function. */
  readonly only?: 'a' | 'b';
  readonly diff: Diff;
}

/** All lines of a function as removed or added. Step 0 is empty, but for a blank signature. */
function whole(timeline: Timeline, only: 'a' | 'b'): FunctionDiff {
  const diff = only === 'a' ? diffSteps(timeline, timeline.length, 0) : diffSteps(timeline, 0, timeline.length);
  const oneSided =
    only === 'a' ? ({ kind: 'removed', after: undefined } as const) : ({ kind: 'added', before: undefined } as const);
  const changes = diff.changes.map((change) => (change.entity === 'signature' ? { ...change, ...oneSided } : change));
  return { only, diff: { ...diff, changes } };
}

function diffOf(timeline: Timeline): FunctionDiff {
  const pass = timeline.passes.at(-1);
  if (!pass || pass.removesFunction) return whole(timeline, 'a');
  return pass.makesFunction || pass.first ? whole(timeline, 'b') : { diff: diffSteps(timeline, pass.from, pass.to) };
}

function printDiffs(context: Context, [a, b]: readonly string[]): number {
  const { output, options } = context;
  const entries: object[] = [];
  let [same, shown] = [0, 0];
  if (!options.json) output.line([dim('A: '), strong(a), dim('  B: '), strong(b)]);
  for (const timeline of context.functions()) {
    const { only, diff } = diffOf(timeline);
    const { remark, partial } = timeline.passes.at(-1) ?? {};
    if (options.json) {
      const aliases = printDiffAliases(diff);
      entries.push({ function: timeline.name, only, partial, changes: printChanges(diff), aliases, remark });
    } else if (!partial && diff.changes.length === 0) {
      // A reader gives a name in brackets, such as `(module)`, to what is no function.
      if (!timeline.name.startsWith('(')) same++;
    } else {
      shown++;
      const side = span(partial ? 'not compared' : only ? `only in ${only.toUpperCase()}  ` : '', 'changed');
      const counts = partial ? [] : countSpans(countChanges(diff));
      output.lines([[], [strong(`${readableName(timeline.name)}  `), side, ...counts]]);
      if (remark && !only) output.line([span(remark, 'changed')]);
      if (!partial) writeChanges(output, diff);
    }
  }
  if (options.json) output.json(entries);
  else if (shown === 0) output.line([dim(same > 0 ? `no change in ${count(same, 'function')}` : 'no change')]);
  else if (same > 0) output.lines([[], [dim(`no change in ${count(same, 'other function')}`)]]);
  return 0;
}

export async function diffFiles(invocation: Invocation): Promise<number> {
  const { files = [], host } = invocation;
  // git's difftool passes temporary copies, and has the real path in BASE. Other programs use that name too.
  const base = (host.env.GIT_DIFF_PATH_COUNTER && host.env.BASE) || undefined;
  const names = files.map((file, at) => (base && file !== NO_FILE ? `${base} (${at === 0 ? 'old' : 'new'})` : file));
  const reading = { pairsLoneFunctions: true, listsModule: true, label: base };
  try {
    return await printing((context) => printDiffs(context, names), reading)(invocation);
  } catch (error) {
    if (error instanceof InputError) {
      const at = files.findIndex((file) => error.message.startsWith(`${file}: `));
      if (at >= 0) error.message = names[at] + error.message.slice(files[at].length);
    }
    throw error;
  }
}
