import { aliasesOf } from '../ir/aliases.js';
import { instructionsOf, type State } from '../ir/state.js';
import { passesAfterLastDump } from '../queries/passes.js';
import { printFunction } from '../queries/show.js';
import { pathOf } from '../queries/source-line.js';
import type { Timeline } from '../replay/timeline.js';
import { functionRows } from '../text/code.js';
import { noLocationsAt, SourceNotes } from '../text/source.js';
import { showAssembly } from './assembly.js';
import type { Command, Context } from './context.js';

/** Warns first if the source lines are missing or may be wrong. */
function sourceNotes({ sources, output }: Context, timeline: Timeline, state: State): SourceNotes {
  const locations = instructionsOf(state).flatMap(({ body }) => body.location ?? []);
  if (locations.length === 0 && state.size > 0) output.note(`at this step, ${noLocationsAt(timeline, state.step)}`);
  if (locations.some(({ carried }) => carried))
    output.note('this dump has no source locations; they are taken from an earlier dump');
  const files = new Map(locations.filter(({ line }) => line > 0).map((location) => [pathOf(location), location]));
  for (const location of files.values()) {
    const { caveat } = sources.of(location);
    if (caveat) output.note(caveat);
  }
  return new SourceNotes((location) => sources.of(location).lines[location.line - 1]);
}

export const show: Command = (context, name) => {
  const { output, options } = context;
  if (options.asm) return showAssembly(context, name);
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
  const notes = options.source ? sourceNotes(context, timeline, state) : undefined;
  output.lines(functionRows(timeline.name, state, output.results.color, notes));
  return 0;
};
