import { aliasesOf } from '../ir/aliases.js';
import type { Body } from '../ir/body.js';
import { nestedLines, piecesOf, regionOf } from '../ir/regions.js';
import { blocksOf, type State } from '../ir/state.js';
import { passesAfterLastDump } from '../queries/passes.js';
import { printFunction } from '../queries/show.js';
import { pathOf } from '../queries/source-line.js';
import type { Timeline } from '../replay/timeline.js';
import { aliasRows } from '../text/changes.js';
import { codeRows } from '../text/code.js';
import { noLocations, SourceNotes } from '../text/source.js';
import { type Line, type Span, span, strong } from '../text/span.js';
import type { Command, Context } from './context.js';

/** Warns first if the source lines are missing or may be wrong. */
function sourceNotes({ sources, output }: Context, { source }: Timeline, state: State): SourceNotes {
  const locations = blocksOf(state).flatMap(({ instructions }) =>
    instructions.flatMap(({ body }) => body.location ?? []),
  );
  if (locations.length === 0 && state.size > 0) output.note(`at this step, ${noLocations(source)}`);
  if (locations.some(({ carried }) => carried))
    output.note('this dump has no source locations; they are taken from an earlier dump');
  const files = new Map(locations.filter(({ line }) => line > 0).map((location) => [pathOf(location), location]));
  for (const location of files.values()) {
    const { caveat } = sources.of(location);
    if (caveat) output.note(caveat);
  }
  return new SourceNotes((location) => sources.of(location).lines[location.line - 1]);
}

export const show: Command = (context) => {
  const { output, options } = context;
  const timeline = context.function();
  const { step } = context.position(timeline);
  const state = timeline.stateAt(step);
  const unseen = passesAfterLastDump(timeline, step).at(-1);
  if (unseen) {
    output.note(
      `${unseen.name} is partial, so this is the function as last printed whole; "diff --at" shows what the pass printed`,
    );
  } else if (state.traits.partial) {
    output.note('the log has only a part of this function');
  }
  const aliases = aliasesOf(state);
  if (new Set(aliases.map(({ name }) => name)).size < aliases.length && timeline.passAt(step)?.to !== step)
    output.note(
      'in the middle of a pass, lines of two dumps are mixed, so an alias is listed with both its definitions',
    );
  if (options.json) {
    output.json(printFunction(timeline.name, state));
    return 0;
  }
  const { signature, traits } = state;
  const rows = (body: Body): Span[][] => codeRows(body, state, { highlight: output.results.color });
  const [head, ...tails] = piecesOf(signature.body).map(rows);
  if (!signature.named) head[0].unshift(strong(timeline.name), span(signature.body.parts.length > 0 ? ' ' : ''));
  if (traits.braces) head[head.length - 1].push(span(' {'));
  const notes = options.source ? sourceNotes(context, timeline, state) : undefined;
  output.lines([...aliases.flatMap(aliasRows), ...head]);
  let closed = 0;
  for (const { block, instruction, piece, body, depth } of nestedLines(state)) {
    const write = (lines: readonly Line[], level: number): void =>
      output.lines(lines.map((row) => [span(traits.indent.repeat(level)), ...row]));
    if (instruction) {
      const note = body.kind === 'debug' || piece > 0 ? undefined : notes?.before(body.location);
      write([...(note ? [note] : []), ...rows(body)], depth + 1);
      continue;
    }
    while (depth === 0 && closed < Math.min(regionOf(block.header).index, tails.length - 1)) write(tails[closed++], 0);
    if (body.kind !== 'unlabelled') write(rows(body), depth);
    notes?.beginBlock();
  }
  output.lines(tails.slice(closed).flat());
  if (traits.braces) output.line([span('}')]);
  return 0;
};
