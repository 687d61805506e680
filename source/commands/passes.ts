import type { Pass } from '../ir/pass.js';
import { type Diff, printChanges } from '../queries/diff.js';
import { diffSteps, hasChangingStep, type PassSummary, summarize } from '../queries/passes.js';
import type { Timeline } from '../replay/timeline.js';
import { countSpans } from '../text/changes.js';
import { caveats, passStatus } from '../text/describe.js';
import { dim, type Line, span, strong } from '../text/span.js';
import { table } from '../text/table.js';
import type { Command, Context } from './context.js';
import { writeChanges } from './diff.js';

interface Entry {
  readonly pass: Pass;
  readonly diff: Diff;
  readonly summary: PassSummary;
}

function* entriesOf(context: Context, timeline: Timeline): Generator<Entry> {
  for (const pass of timeline.passes) {
    if (!context.options.all && !hasChangingStep(timeline, pass)) continue;
    context.progress(() => `comparing pass ${pass.index}/${timeline.passes.length}`);
    const diff = diffSteps(timeline, pass.from, pass.to);
    if (context.options.all || diff.changes.length > 0) yield { pass, diff, summary: summarize(diff) };
  }
}

function* asJson(entries: Iterable<Entry>, withChanges: boolean): Generator<unknown> {
  for (const { pass, diff, summary } of entries) {
    const { index, name, line, from, to, covers, remark } = pass;
    const fromLog = line === undefined ? {} : { line, partial: pass.partial === true, covers, remark };
    const counts = { added: summary.added, removed: summary.removed, updated: summary.changed, size: summary.size };
    yield {
      index,
      name,
      changed: summary.differs,
      ...fromLog,
      from,
      to,
      ...counts,
      changes: withChanges ? printChanges(diff) : undefined,
    };
  }
}

function cells({ pass, summary }: Entry): Line[] {
  const { differs, size } = summary;
  return [
    [dim(String(pass.index ?? '-'))],
    [differs ? strong(pass.name) : dim(pass.name)],
    differs ? countSpans(summary) : [dim(passStatus(pass))],
    [dim(`size ${size}`)],
  ];
}

export const passes: Command = (context) => {
  const { options, output } = context;
  const timeline = context.function();
  const entries = entriesOf(context, timeline);
  if (options.json) {
    output.jsonList(asJson(entries, options.diff === true));
    return 0;
  }
  let shown = 0;
  if (options.diff) {
    for (const entry of entries) {
      if (shown++ > 0) output.line([]);
      output.lines(table([cells(entry)], 'lll'));
      for (const caveat of caveats(entry.pass)) output.line([span(caveat, 'changed')]);
      writeChanges(output, entry.diff);
    }
  } else {
    const rows = Array.from(entries, (entry) => [
      ...cells(entry),
      [span(entry.pass.covers ? caveats(entry.pass)[0] : '', 'changed')],
    ]);
    shown = rows.length;
    output.lines(table(rows, 'rlll'));
    const advice = timeline.passes.find(({ covers }) => covers)?.remark;
    if (advice) output.remark(`some passes printed only a loop (--all lists them as partial); ${advice}`);
  }
  if (shown === 0)
    output.remark(
      timeline.passes.length === 0
        ? `${timeline.name} has no passes`
        : `no pass changed ${timeline.name}; --all lists them`,
    );
  return 0;
};
