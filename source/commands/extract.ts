import { isMissing } from '../ir/module.js';
import { InputError } from '../ir/problems.js';
import { extractModule, momentOf, passEndingAt } from '../queries/extract.js';
import { span } from '../text/span.js';
import type { Command } from './context.js';

export const extract: Command = (context) => {
  const { output, options, trace } = context;
  const timeline = context.function();
  // The passes at the end that left this function alone may have changed others.
  const isEnd = (options.at ?? 'end') === 'end' || !timeline.source.moduleAt;
  const position = context.position(timeline, options.at ?? 'end');
  const pass = isEnd ? timeline.passes.at(-1) : passEndingAt(timeline, position);
  const found = extractModule(timeline, momentOf(pass));
  if (isMissing(found)) throw new InputError(`${trace.label}: ${found.reason}`);
  const { text, extension, command, file = null, line = null, notes } = found;
  if (options.json) {
    const [name, index] = [pass?.name ?? null, pass?.index ?? null];
    output.json({ function: timeline.name, pass: name, index, file, line, extension, command, notes, text });
    return 0;
  }
  for (const note of notes) output.note(note);
  // A file or a tool needs the very bytes. A terminal would act on control characters among them.
  if (output.results.isTerminal) for (const each of text.trimEnd().split('\n')) output.line([span(each)]);
  else output.raw(text);
  return 0;
};
