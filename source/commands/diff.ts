import { InputError } from '../ir/problems.js';
import { countChanges, type Diff, diffSteps, printChanges } from '../queries/diff.js';
import { isKnownUnchanged } from '../queries/passes.js';
import { printDiffAliases } from '../queries/show.js';
import type { Position } from '../replay/position.js';
import type { Timeline } from '../replay/timeline.js';
import { ChangePrinter, countSpans } from '../text/changes.js';
import { caveats, runCaveats } from '../text/describe.js';
import { describeEvent } from '../text/events.js';
import { remarkLine } from '../text/remarks.js';
import { dim, span, strong } from '../text/span.js';
import type { Command, Context } from './context.js';
import type { Output } from './output.js';
import { attributionFields, noteAssumption, remarksField } from './pass-fields.js';

export const writeChanges = (output: Output, diff: Diff): void =>
  output.lines(new ChangePrinter(diff, output.results.color).lines());

interface Steps extends Pick<Position, 'pass' | 'run'> {
  readonly from: number;
  readonly to: number;
}

/** The steps that the options select, and the pass that contains them all, if there is one. */
function rangeOf(context: Context, timeline: Timeline): Steps {
  const { at, from, to } = context.options;
  if (from === undefined && to === undefined) {
    const { step, pass, run } = context.position(timeline);
    return {
      from: (run?.[0] ?? pass)?.from ?? Math.max(0, step - 1),
      to: step,
      pass: pass ?? timeline.passAt(step),
      run,
    };
  }
  if (at !== undefined) throw new InputError('diff takes --at, or --from and --to, but not both');
  const [start, end] = [context.position(timeline, from ?? 'start').step, context.position(timeline, to ?? 'end').step];
  const pass = timeline.passAt(end);
  return { from: start, to: end, pass: pass && pass.from <= start && start <= end ? pass : undefined };
}

export const diff: Command = (context) => {
  const { output, options } = context;
  const timeline = context.function();
  const { from, to, pass, run } = rangeOf(context, timeline);
  const result = diffSteps(timeline, from, to);
  const fragment = result.changes.length === 0 ? pass?.fragment?.() : undefined;
  if (options.json) {
    const changes = printChanges(result);
    output.json({
      function: timeline.name,
      from,
      to,
      changes,
      aliases: printDiffAliases(result),
      ...attributionFields(pass),
      remark: pass?.remark,
      remarks: remarksField(pass),
      fragment,
    });
    return 0;
  }
  const numbers = run ? `passes ${run[0].index} to ${pass?.index}` : `pass ${pass?.index}`;
  const title = pass ? [strong(pass.name), dim(pass.index === null ? '  ' : `  ${numbers}  `)] : [];
  output.line([...title, dim(`steps ${from} to ${to}  `), ...countSpans(countChanges(result))]);
  for (const caveat of run ? runCaveats(run) : pass ? caveats(pass) : []) output.line([span(caveat, 'changed')]);
  output.lines(pass?.remarks?.().map(remarkLine) ?? []);
  if (fragment) output.lines(fragment.map((line) => [span(line)]));
  else if (result.changes.length > 0) writeChanges(output, result);
  else if (pass && (pass.removesFunction || !isKnownUnchanged(pass))) output.line([dim('no change is shown')]);
  else output.line([dim(to === from + 1 ? `no change: ${describeEvent(timeline, to)}` : 'no change')]);
  noteAssumption(output, [pass]);
  return 0;
};
