import { InputError } from '../ir/problems.js';
import { controlFlow, outlineOf } from '../queries/graph.js';
import type { Position } from '../replay/position.js';
import type { Timeline } from '../replay/timeline.js';
import { caveats, notKnownInLines, runCaveats } from '../text/describe.js';
import { dotLines } from '../text/dot.js';
import { blockLines, regionIndent } from '../text/edges.js';
import { draw } from '../text/graph/draw.js';
import { allBlocks, blocksAround, excerptOf } from '../text/graph/excerpt.js';
import { Flow } from '../text/graph/flow.js';
import { summaryOf } from '../text/graph/summary.js';
import { dim, span, strong } from '../text/span.js';
import type { Command, Context } from './context.js';
import { noteAssumption } from './pass-fields.js';

/** A terminal's usual width. A graph with many long edges is wider. */
const GRAPH_WIDTH = 80;
/** The time to lay out a graph grows with the square of its size, and nobody follows a line past this many blocks. */
const MOST_DRAWN = 300;

/** The graph at a position, with what its pass or step added and removed. Without `--at`, nothing is marked. */
function writeGraph({ output, options }: Context, timeline: Timeline, { step, pass, run, isStart }: Position): void {
  const isCompared = options.at !== undefined && !isStart;
  const from = isCompared ? ((run?.[0] ?? pass)?.from ?? Math.max(0, step - 1)) : step;
  const flow = new Flow(timeline.stateAt(step), timeline.stateAt(from));
  const { ascii } = output.results;
  const seeds = flow.changedBlocks.length > 0 ? flow.changedBlocks : flow.state.order.slice(0, 1);
  const shown = flow.size <= MOST_DRAWN ? allBlocks(flow) : blocksAround(flow, seeds, MOST_DRAWN);
  const excerpt = excerptOf(flow, shown, ascii);
  const cause = from < step ? (pass ?? timeline.passAt(step)) : undefined;
  output.line([
    ...(cause ? [strong(cause.name), span('  ')] : []),
    dim(from < step ? `steps ${from} to ${step}  ` : ''),
    ...summaryOf(flow, excerpt, ascii),
  ]);
  for (const caveat of run ? runCaveats(run) : cause ? caveats(cause) : []) output.line([span(caveat, 'changed')]);
  output.lines(draw(excerpt, GRAPH_WIDTH).lines(ascii));
  noteAssumption(output, [cause]);
}

export const cfg: Command = (context) => {
  const { output, options } = context;
  const formats = (['graph', 'dot', 'json'] as const).filter((format) => options[format]);
  if (formats.length > 1) throw new InputError(`cfg takes --${formats[0]} or --${formats[1]}, but not both`);
  const timeline = context.function();
  const position = context.position(timeline);
  const state = timeline.stateAt(position.step);
  if (state.traits.linesOnly) throw new InputError(notKnownInLines('blocks and edges'));
  if (options.graph) writeGraph(context, timeline, position);
  else if (options.json) output.json({ function: timeline.name, step: state.step, blocks: controlFlow(state) });
  else if (options.dot) output.raw(`${dotLines(timeline.name, state, output.results.ascii).join('\n')}\n`);
  else
    output.lines(
      outlineOf(state).nodes.flatMap((node) =>
        blockLines(state, node).map((line) => [regionIndent(state, node), ...line]),
      ),
    );
  return 0;
};
