import type { Body } from '../ir/body.js';
import { blocksOf } from '../ir/state.js';
import { passesAfterLastDump } from '../queries/passes.js';
import { printFunction } from '../queries/show.js';
import { codeRows } from '../text/code.js';
import { type Span, span, strong } from '../text/span.js';
import type { Command } from './context.js';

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
  if (options.json) {
    output.json(printFunction(timeline.name, state));
    return 0;
  }
  const { signature, traits } = state;
  const rows = (body: Body): Span[][] => codeRows(body, state, { highlight: output.results.color });
  const head = rows(signature.body);
  if (!signature.named) head[0].unshift(strong(timeline.name), span(signature.body.parts.length > 0 ? ' ' : ''));
  if (traits.braces) head[head.length - 1].push(span(' {'));
  output.lines(head);
  for (const { header, instructions } of blocksOf(state)) {
    if (header.kind !== 'unlabelled') output.lines(rows(header));
    for (const { body } of instructions) for (const row of rows(body)) output.line([span(traits.indent), ...row]);
  }
  if (traits.braces) output.line([span('}')]);
  return 0;
};
