import { excerpt } from '../ir/problems.js';
import { findName, findText } from '../queries/find.js';
import { nearNames, resolveTypedName, sameNamedValues } from '../queries/names.js';
import type { Command } from './context.js';
import { asSourceLine, describeNamesakes, type Found, nearNamesHint, writeHits, writeLineHistory } from './hits.js';

/** As many near names as fit on the line of the message. */
const MAX_SUGGESTIONS = 5;

export const find: Command = (context, name) => {
  const { options } = context;
  const limit = options.all ? Infinity : 1;
  const line = options.text ? undefined : asSourceLine(context, name);
  if (line) return writeLineHistory(context, line, limit);
  const found: Found[] = [];
  const near = new Set<string>();
  for (const timeline of context.functions()) {
    const hits = options.text
      ? context.finish(findText(timeline, name, limit), `searching ${timeline.name}`)
      : findName(timeline, name, limit);
    if (hits.length > 0 && !options.text && found.length === 0) {
      const step = hits[0].pass?.to ?? Math.max(hits[0].step, timeline.opening);
      const namesakes = sameNamedValues(timeline, timeline.stateAt(step), resolveTypedName(timeline, name));
      if (namesakes.length > 0) context.output.note(`in ${timeline.name}, ${describeNamesakes(name, step, namesakes)}`);
    }
    for (const hit of hits) found.push({ ...hit, function: timeline.name });
    if (found.length === 0 && !options.text && near.size < MAX_SUGGESTIONS)
      for (const each of nearNames(timeline, name)) near.add(each);
  }
  const where = options.function === undefined ? 'any function' : excerpt(options.function);
  const miss = (): string =>
    options.text
      ? `no instruction of ${where} ever matches "${name}"`
      : `nothing is ever called ${name} in ${where}${nearNamesHint(name, [...near].slice(0, MAX_SUGGESTIONS))}`;
  return writeHits(context, found, miss);
};
