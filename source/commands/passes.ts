import type { Pass } from '../ir/pass.js';
import { countUpdated, type Diff, diffSteps, printChanges } from '../queries/diff.js';
import {
  hasChangingStep,
  isKnownUnchanged,
  listRuns,
  type PassSummary,
  passesAfterLastDump,
  summarize,
} from '../queries/passes.js';
import { pipelineOf } from '../queries/pipeline.js';
import type { Timeline } from '../replay/timeline.js';
import { countSpans } from '../text/changes.js';
import { adviceOnUnprinted, caveats, count, describePart, otherCauses, passStatus } from '../text/describe.js';
import { briefPassName } from '../text/pass-name.js';
import { remarkLine } from '../text/remarks.js';
import { dim, type Line, span, strong } from '../text/span.js';
import { table, WIDEST } from '../text/table.js';
import { visible, widthOf } from '../text/visible.js';
import type { Command, Context } from './context.js';
import { writeChanges } from './diff.js';
import { attributionFields, noteAssumption, remarksField } from './pass-fields.js';

/** Keeps a note that lists passes to a line or two. */
const MAX_PASSES_NAMED = 4;

/** Longer than any name of LLVM's or Triton's passes. One with template arguments may have no end, and is cut here. */
const MAX_NAME_WIDTH = 120;

interface Entry {
  readonly pass: Pass;
  /** The stage of the pass's result; empty if the trace names none. */
  readonly stage: string;
  readonly diff: Diff;
  readonly summary: PassSummary;
}

function* entriesOf(context: Context, timeline: Timeline): Generator<Entry> {
  const pipeline = pipelineOf(timeline);
  for (const pass of timeline.passes) {
    const isListed = context.options.all || pass.removesFunction;
    if (!isListed && !hasChangingStep(timeline, pass)) continue;
    context.progress(() => `comparing pass ${pass.index}/${timeline.passes.length}`);
    const diff = diffSteps(timeline, pass.from, pass.to);
    const stage = pipeline.entryAt(pass.to).stage.name;
    if (isListed || diff.changes.length > 0) yield { pass, stage, diff, summary: summarize(diff) };
  }
}

function* asJson(entries: Iterable<Entry>, withChanges: boolean): Generator<unknown> {
  for (const { pass, stage, diff, summary } of entries) {
    const { index, name, line, file, from, to, hiddenChange, remark } = pass;
    const fromLog =
      line === undefined
        ? {}
        : {
            line,
            file,
            partial: pass.partial === true,
            ...attributionFields(pass),
            hiddenChange,
            stretches: pass.stretches,
            part: pass.part,
            makesFunction: pass.makesFunction,
            removesFunction: pass.removesFunction,
            remark,
            remarks: remarksField(pass),
          };
    const counts = { added: summary.added, removed: summary.removed, updated: countUpdated(diff), size: summary.size };
    yield {
      index,
      name,
      stage: stage || null,
      changed: summary.differs,
      ...fromLog,
      from,
      to,
      ...counts,
      changes: withChanges ? printChanges(diff) : undefined,
    };
  }
}

function cells({ pass, summary }: Pick<Entry, 'pass' | 'summary'>, name: string = pass.name): Line[] {
  const { differs, size } = summary;
  return [
    [dim(String(pass.index ?? '-'))],
    [differs ? strong(name) : dim(name)],
    differs ? countSpans(summary) : [dim(passStatus(pass))],
    [dim(`size ${size}`)],
  ];
}

function passNotes(pass: Pass): Line {
  const causes = [
    ...(pass.makesFunction ? ['created the function'] : []),
    ...describePart(pass),
    ...otherCauses(pass),
  ].join('; ');
  const remarks = pass.remarks?.().length;
  return [span(causes, 'changed'), ...(remarks ? [dim(`${causes && '  '}${count(remarks, 'remark')}`)] : [])];
}

/** A pass's name for its column. On a terminal, a long one gives way to its brief form, so that its row does not wrap. */
function columnName({ name }: Pass, isTerminal: boolean): string {
  const shown = visible(isTerminal && name.length > WIDEST ? briefPassName(name) : name, false);
  const characters = [...shown];
  return characters.length > MAX_NAME_WIDTH ? `${characters.slice(0, MAX_NAME_WIDTH - 3).join('')}...` : shown;
}

/** A row for each pass. Only a terminal gets the stages' headings, because a script takes every line for a pass. */
function listing(entries: readonly Omit<Entry, 'diff'>[], isTerminal: boolean): Line[] {
  const names = entries.map(({ pass }) => columnName(pass, isTerminal));
  const width = names.reduce((widest, name) => Math.max(widest, widthOf(name)), 0);
  const rows = entries.map((entry, at) => [
    ...cells(entry, names[at] + ' '.repeat(width - widthOf(names[at]))),
    passNotes(entry.pass),
  ]);
  const hasHeadings = isTerminal && entries.some(({ stage }) => stage !== entries[0].stage);
  return table(rows, 'rlll').flatMap((row, at) => {
    const { stage } = entries[at];
    return hasHeadings && stage !== entries[at - 1]?.stage ? [[span(stage, 'label')], row] : [row];
  });
}

function adviceOn({ passes }: Timeline): string[] {
  const advice = passes.find(({ covers }, at) => covers && passes[at - 1]?.fragment)?.remark;
  return [
    ...(advice ? [`some passes printed only a part of the function (--all lists them as partial); ${advice}`] : []),
    ...adviceOnUnprinted(passes),
  ];
}

/** Notes on changes that the list cannot show: those to text that irstep omits, and those after the last dump. */
function notesOnUnlisted(timeline: Timeline): string[] {
  const hidden = timeline.passes.filter(({ hiddenChange }) => hiddenChange).length;
  const trailing = passesAfterLastDump(timeline).map(({ name }) => name);
  const named = listRuns(trailing.slice(0, MAX_PASSES_NAMED)) + (trailing.length > MAX_PASSES_NAMED ? ' and more' : '');
  const notes: string[] = [];
  if (hidden > 0)
    notes.push(`${count(hidden, 'pass', 'passes')} changed only text that irstep does not show (--all lists them)`);
  if (trailing.length > 0) notes.push(`the log does not show the function after ${named}`);
  return notes;
}

function describeNoChange(timeline: Timeline): string {
  const { name, passes } = timeline;
  if (passes.length === 0) return `${name} has no passes`;
  if (passes.every(isKnownUnchanged)) return `no pass changed ${name}; --all lists them`;
  const first = passes.find((pass) => pass.first);
  const reasons = [...(first ? [`it has no dump before ${first.name}`] : []), ...notesOnUnlisted(timeline)];
  return [`the log shows no change to ${name}`, ...reasons].join('; ');
}

/** With `-save-temps` or LTO, a function's passes are in the later of its compiles. */
function describeLaterCompile({ name }: Timeline, { trace }: Context): string {
  const later = trace.functions.filter((source) => source.name.startsWith(`${name}#`) && source.countPasses() > 0);
  return later.length > 0 ? `; the log compiles it again as ${later[0].name}` : '';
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
      output.lines(entry.pass.remarks?.().map(remarkLine) ?? []);
      writeChanges(output, entry.diff);
    }
  } else {
    const rows = Array.from(entries, ({ pass, stage, summary }) => ({ pass, stage, summary }));
    shown = rows.length;
    output.lines(listing(rows, output.results.isTerminal));
    for (const advice of adviceOn(timeline)) output.note(advice);
  }
  if (shown === 0) output.note(describeNoChange(timeline) + describeLaterCompile(timeline, context));
  else if (!options.all) for (const note of notesOnUnlisted(timeline)) output.note(note);
  const withOnlyRemarks = timeline.passes.filter((pass) => pass.remarks && !hasChangingStep(timeline, pass)).length;
  if (withOnlyRemarks > 0 && !options.all)
    output.note(`${count(withOnlyRemarks, 'pass', 'passes')} made remarks and no change (irstep remarks lists them)`);
  noteAssumption(output, timeline.passes);
  return 0;
};
