/** `irstep diff A B`: the changes from one file of IR to another, function by function. It can serve as git's difftool. */

import { countChanges, type Diff, diffSteps, printChanges } from '../queries/diff.js';
import { withMerges } from '../queries/merges.js';
import { printDiffAliases } from '../queries/show.js';
import type { Timeline } from '../replay/timeline.js';
import { countSpans } from '../text/changes.js';
import { count } from '../text/describe.js';
import { dim, span, strong } from '../text/span.js';
import { readableName } from '../trace/demangle.js';
import type { Command } from './context.js';
import { writeChanges } from './diff.js';
import type { Invocation } from './entry.js';

/** With a position, two files are a timeline like any other. */
export const isOfTwoFiles = ({ files, options: { at, from, to } }: Invocation): boolean =>
  files?.length === 2 && [at, from, to].every((position) => position === undefined);

/** A reader gives a name in brackets, such as `(module)`, to what is no function. */
const WHOLE_FILE = /^\(\w+\)$/;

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

export const diffFiles: Command = (context) => {
  const { output, options } = context;
  const entries: object[] = [];
  let [same, differing] = [0, 0];
  let isAllCompared = false;
  for (const timeline of context.functions()) {
    const { only, diff } = diffOf(timeline);
    isAllCompared ||= WHOLE_FILE.test(timeline.name);
    const remark = timeline.passes.at(-1)?.remark;
    if (options.json) {
      const aliases = printDiffAliases(diff);
      entries.push({ function: timeline.name, only, changes: printChanges(diff), aliases, remark });
    } else if (diff.changes.length === 0) same++;
    else {
      if (differing++ > 0) output.line([]);
      const side = span(only ? `only in ${only.toUpperCase()}  ` : '', 'changed');
      output.line([strong(`${readableName(timeline.name)}  `), side, ...countSpans(countChanges(withMerges(diff)))]);
      if (remark && !only) output.line([span(remark, 'changed')]);
      writeChanges(output, diff);
    }
  }
  if (options.json) output.json(entries);
  else if (differing === 0) output.line([dim(`no change in ${count(same, 'function')}`)]);
  else if (same > 0) output.lines([[], [dim(`no change in ${count(same, 'other function')}`)]]);
  if (!isAllCompared && options.function === undefined)
    output.note('globals, types and all else outside functions are not compared');
  return 0;
};
