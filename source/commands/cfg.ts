import { InputError } from '../ir/problems.js';
import { controlFlow, outlineOf } from '../queries/graph.js';
import { dotLines } from '../text/dot.js';
import { blockLines, regionIndent } from '../text/edges.js';
import type { Command } from './context.js';

export const cfg: Command = (context) => {
  const { output, options } = context;
  if (options.dot && options.json) throw new InputError('cfg takes --dot or --json, but not both');
  const timeline = context.function();
  const state = timeline.stateAt(context.position(timeline).step);
  if (options.json) output.json({ function: timeline.name, step: state.step, blocks: controlFlow(state) });
  else if (options.dot) output.raw(`${dotLines(timeline.name, state, output.results.ascii).join('\n')}\n`);
  else
    output.lines(
      outlineOf(state).nodes.flatMap((node) =>
        blockLines(state, node).map((line) => [regionIndent(state, node), ...line]),
      ),
    );
  return 0;
};
