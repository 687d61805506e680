import { excerpt } from '../ir/problems.js';
import { findName, findText } from '../queries/find.js';
import { nearNames, resolveTypedName, sameNamedValues } from '../queries/names.js';
import { hasPlainLines } from '../queries/plain-lines.js';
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
  let hasSearchedText = false;
  for (const timeline of context.functions()) {
    const named = options.text ? [] : findName(timeline, name, limit);
    const isText = options.text || (named.length === 0 && hasPlainLines(timeline));
    if (isText && !hasSearchedText && !options.text)
      context.output.note(`plain lines have no known names, so ${name} is searched for as text`);
    hasSearchedText ||= isText;
    const hits = isText ? context.finish(findText(timeline, name, limit), `searching ${timeline.name}`) : named;
    if (named.length > 0 && found.length === 0) {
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
    hasSearchedText
      ? `no instruction of ${where} ever matches "${name}"`
      : `nothing is ever called ${name} in ${where}${nearNamesHint(name, [...near].slice(0, MAX_SUGGESTIONS))}`;
  return writeHits(context, found, miss);
};
