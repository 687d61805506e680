/** `show --asm` and `history --asm N`. */

import { describeLocation, type Location, locationFields } from '../ir/location.js';
import { excerpt, InputError } from '../ir/problems.js';
import { type Assembly, assemblyOf, tieOf } from '../queries/assembly.js';
import { type Life, lifeOf } from '../queries/lineage.js';
import { calleesIn } from '../queries/origins/inlined.js';
import type { Link } from '../queries/origins/origin.js';
import type { Timeline } from '../replay/timeline.js';
import {
  assemblyCode,
  compactText,
  describeLink,
  describeTies,
  functionLabel,
  functionsIn,
  GUESS_MARK,
  GUESSED_TIE,
  shownEntries,
  sourceLinks,
  tieMark,
  userLinks,
  whyNoAssembly,
  whyNoLife,
} from '../text/assembly.js';
import { count, hitText, oneLine, passLabel, roleSpan } from '../text/describe.js';
import { SourceNotes } from '../text/source.js';
import { dim, type Line, type Span, span, strong } from '../text/span.js';
import { table } from '../text/table.js';
import { demangledNames, plainName } from '../trace/demangle.js';
import type { Command, Context } from './context.js';
import { hitFields, originFields } from './hits.js';
import { noteAssumption } from './pass-fields.js';

function openAssembly(context: Context): [Timeline, Assembly] {
  if (context.options.at !== undefined)
    throw new InputError('--asm takes no --at: the assembly is emitted once, after the last pass');
  const timeline = context.function();
  const assembly = assemblyOf(timeline);
  if (!assembly) throw new InputError(whyNoAssembly(timeline));
  return [timeline, assembly];
}

/** Gives the text of source lines, and says once for each file why it is missing or may be wrong. */
function sourceReader({ sources, output }: Context): (location: Location) => string | undefined {
  const told = new Set<string>();
  return (location) => {
    const { lines, caveat } = sources.of(location);
    if (caveat && !told.has(caveat) && userLinks(location)[0] === location) output.note(caveat);
    if (caveat) told.add(caveat);
    return lines[location.line - 1]?.trim();
  };
}

export const showAssembly: Command = (context) => {
  const { output, options } = context;
  const [timeline, assembly] = openAssembly(context);
  if (options.json) {
    const lines = assembly.lines.map((line, at) => {
      const location = assembly.locationOf(at);
      return {
        line: at + 1,
        text: line.text,
        kind: line.kind,
        location: location ? locationFields(location) : null,
        id: line.kind === 'instruction' ? (line.id ?? null) : null,
        guess: tieOf(line) === 'guessed',
      };
    });
    output.json({ function: timeline.name, assembly: lines });
    return 0;
  }
  const notes = options.source ? new SourceNotes(sourceReader(context)) : undefined;
  const rows = assembly.lines.flatMap((line, at): Line[][] => {
    const location = line.kind === 'instruction' ? assembly.locationOf(at) : undefined;
    if (line.kind === 'label') notes?.beginBlock();
    const note = line.kind === 'instruction' ? notes?.before(location) : undefined;
    const place = location && !notes ? [[dim(describeLocation(userLinks(location)[0]))]] : [];
    const row = [[dim(String(at + 1)), tieMark(line)], assemblyCode(line), ...place];
    return note ? [[[], [span('  '), ...note]], row] : [row];
  });
  output.lines(table(rows, notes ? 'r' : 'rl'));
  const ties = describeTies(assembly);
  if (ties.length > 0) output.note(ties.join(', '));
  return 0;
};

function lineIndex(typed: string, { name }: Timeline, { lines }: Assembly): number {
  if (!/^\d+$/.test(typed))
    throw new InputError(`--asm takes the number of a line, as "show --asm" prints it, and not ${excerpt(typed)}`);
  if (Number(typed) < 1 || Number(typed) > lines.length)
    throw new InputError(
      `there is no line ${excerpt(typed)}: the assembly of ${name} has ${count(lines.length, 'line')}, numbered from 1`,
    );
  return Number(typed) - 1;
}

const linkFields = (link: Link): object => ({
  ...originFields(link),
  guess: link.doubt !== undefined,
  doubt: link.doubt,
});

function lifeFields(
  context: Context,
  { name, length }: Timeline,
  { entries, source }: Life,
  emitted: object,
): object[] {
  const textAt = sourceReader(context);
  const sources = (source ? sourceLinks(source.location) : []).map((location) => ({
    function: name,
    step: 0,
    pass: null,
    role: 'source',
    text: textAt(location) ?? '',
    location: locationFields(location),
    guess: source?.isGuess,
  }));
  const steps = entries.map(({ timeline, hit, links: [link, ...others], isGuess }) => ({
    ...hitFields({ ...hit, function: timeline.name, id: hit.line }),
    origin: link && linkFields(link),
    otherOrigins: others.length > 0 ? others.map(linkFields) : undefined,
    guess: isGuess,
  }));
  return [...sources, ...steps, { function: name, step: length, pass: null, role: 'emitted', ...emitted }];
}

const guessMark = (isGuess: boolean | undefined): Span => (isGuess ? GUESS_MARK : span(' '));

function lifeRows(context: Context, life: Life): Line[] {
  const [{ source }, entries] = [life, shownEntries(life.entries)];
  const textAt = sourceReader(context);
  const sources = (source ? sourceLinks(source.location) : []).map((location, at) => [
    guessMark(source?.isGuess),
    dim(at > 0 ? ' inlines ' : ' '),
    strong(describeLocation(location)),
    span(`  ${textAt(location) ?? ''}`),
  ]);
  // One process then demangles all the names.
  demangledNames(functionsIn(entries).map((name) => ({ name })));
  const cells = entries.map(({ timeline, hit, isGuess }) => [
    [guessMark(isGuess), span(` ${functionLabel(timeline.name, plainName)}`)],
    [dim(`step ${hit.step}`)],
    [span(passLabel(hit.pass))],
    [roleSpan(hit)],
    hitText(hit),
  ]);
  const steps = table(cells, 'llll').flatMap((row, at) => {
    const { links, timeline } = entries[at];
    return [
      row,
      ...links.map((link) => [
        span('      '),
        ...describeLink(link, timeline.name, plainName),
        span(`: ${oneLine(link.text)}`),
      ]),
    ];
  });
  return [...(source ? sources : [[dim('  no source line')]]), ...steps];
}

export const assemblyHistory: Command = (context, typed) => {
  const { output, options } = context;
  const [timeline, assembly] = openAssembly(context);
  const at = lineIndex(typed, timeline, assembly);
  const line = assembly.lines[at];
  const refusal = whyNoLife(assembly, at);
  if (refusal !== undefined) throw new InputError(refusal);
  const life = context.finish(lifeOf(timeline, line, calleesIn(context.trace)), 'looking for origins');
  if (options.json) {
    output.json(
      lifeFields(context, timeline, life, { text: line.text, line: at + 1, id: line.id, guess: line.isGuess === true }),
    );
    return 0;
  }
  output.lines(lifeRows(context, life));
  output.line([
    strong(`  assembly line ${at + 1}`),
    span(`  ${compactText(line)}`),
    dim(line.isGuess ? `  (${GUESSED_TIE})` : ''),
  ]);
  if (life.entries.some(({ isGuess }) => isGuess)) output.note('? marks what is reached only through a guess');
  noteAssumption(
    output,
    life.entries.map(({ hit }) => hit.pass),
  );
  return 0;
};
