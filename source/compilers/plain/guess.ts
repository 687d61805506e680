/**
 * Guesses the banner of a log that no reader knows. Headings are grouped by their decoration and first word. A group is
 * the banner if the texts between its lines are code, and resemble each other as dumps of one program do. That is what
 * tells a log from a document or a source file, whose sections differ.
 */
import { append, countShared, sum } from '../../ir/collections.js';
import { type Banner, bannerOf, type Heading, headingOf, saysWhen, TAG, TOPIC, type When } from './banner.js';
import { areCode, areGenerated, isHandWritten, sampleLines } from './code-like.js';
import { endOfCode, functionPattern, functionsIn, skipPattern, withoutMargin } from './dump-text.js';

export interface Guess extends Banner {
  /** The indentation or mail quoting before every line. */
  readonly margin: string;
  /** Whether each dump is of one function, which its first line names. */
  readonly isByFunction: boolean;
  /** The `function` and `skip` of a profile that reads the log in the same way. */
  readonly fields: { readonly function?: string; readonly skip?: string };
  /** Which of the patterns have been seen. */
  readonly whens: ReadonlySet<When>;
  /** The banners that have been seen, and where the first is in the text. */
  readonly lines: readonly string[];
  readonly start: number;
}

const CANDIDATE = new RegExp(`${TOPIC.source}|${TAG.source}|==[= ]|([-*#~+<>_/;%\\u2500-\\u259f])\\1\\1`, 'gim');
/** A statement, a diagnostic or a test's result, which is no heading whatever its words. */
const STATEMENT = /[;{,]$| = .*\w$|\b(?:error|warning|note)(?:\[\w+\])?: |\bPASS(?: *\(|$)|^\W*PASS:/;

export const LONGEST_BANNER = 300;
/** These bound the work: more headings, groups or dumps would not change the verdict. */
const [MOST_HEADINGS, MOST_GROUPS, MOST_DUMPS] = [5000, 12, 40];
/** A dump is compared with this many before it, since those of several functions may alternate. */
const NEIGHBOURS = 8;
/** The share of lines that must recur. A pass seldom rewrites half; sections of a source file share a tenth or so. */
const LEAST_RECURRING = 0.5;
/** The same, where the banner says "before" or "after". */
const LEAST_RECURRING_IF_TIMED = 0.3;
/** Of two groups that split a log about equally well, the one that looks more like a banner wins. */
const BONUS = { saysWhen: 0.5, varies: 0.3, isFramed: 0.2 };

interface Found extends Heading {
  readonly line: string;
  readonly start: number;
}

function headingsIn(text: string): Found[] {
  const found: Found[] = [];
  CANDIDATE.lastIndex = 0;
  for (let hit = CANDIDATE.exec(text); hit && found.length < MOST_HEADINGS; hit = CANDIDATE.exec(text)) {
    const [start, end] = [text.lastIndexOf('\n', hit.index) + 1, text.indexOf('\n', hit.index)];
    if (end < 0) break;
    CANDIDATE.lastIndex = end;
    const line = end - start <= LONGEST_BANNER ? text.slice(start, end) : '';
    const heading = STATEMENT.test(line) ? undefined : headingOf(line);
    if (heading) found.push({ ...heading, line, start });
  }
  return found;
}

interface Group {
  readonly headings: readonly Found[];
  readonly byWord: boolean;
}

/** The groups of at least two headings, the largest first. */
function groupsOf(headings: readonly Found[]): Group[] {
  const [byLead, byWord] = [new Map<string, Found[]>(), new Map<string, Found[]>()];
  for (const heading of headings) {
    if (heading.isRuled && heading.lead.trim() !== '') append(byLead, heading.lead, heading);
    append(byWord, `${heading.lead}\n${heading.word}\n${heading.topic}`, heading);
  }
  return [
    ...[...byLead.values()].map((each) => ({ headings: each, byWord: false })),
    ...[...byWord.values()].map((each) => ({ headings: each, byWord: true })),
  ]
    .filter((group) => group.headings.length > 1)
    .sort((a, b) => b.headings.length - a.headings.length)
    .slice(0, MOST_GROUPS);
}

function marginOf(text: string, headings: readonly Found[]): string {
  let [margin] = /^[ \t>]*/.exec(headings[0].line) as RegExpExecArray;
  if (margin === '') return '';
  for (const [line] of text.slice(headings[0].start, headings[1].start).matchAll(/^[ \t>]*[^\s>]/gm))
    while (!line.startsWith(margin)) margin = margin.slice(0, -1);
  return margin;
}

/** The share of the dumps' text, apart from the first dump's, whose lines an earlier dump has too. Numbers are ignored. */
function recurringShare(dumps: readonly string[], samples: readonly string[][]): number {
  const sets = samples.map(
    (lines) => new Set(lines.filter((line) => /\w/.test(line)).map((line) => line.trim().replace(/\d+/g, '0'))),
  );
  // The last text runs on to whatever follows the log, so it counts for no more than all the others.
  const sizes = dumps.map(({ length }) => length);
  sizes.push(Math.min(sizes.pop() as number, sum(sizes)));
  const shares = sets.map((lines, at) => {
    const earlier = sets.slice(Math.max(0, at - NEIGHBOURS), at);
    return Math.max(0, ...earlier.map((each) => countShared(lines, each) / Math.max(1, lines.size)));
  });
  return sum(shares.map((share, at) => share * sizes[at])) / sum(sizes.slice(1));
}

/**
 * Whether ruled titles come round again, as a JIT's stages do for each piece of code. Such dumps need not resemble each
 * other, and a document seldom repeats several of its headings.
 */
function areStages(headings: readonly Found[]): boolean {
  const byTitle = new Map<string, Found[]>();
  for (const heading of headings) append(byTitle, heading.title.replace(/\d+/g, '0'), heading);
  const repeated = [...byTitle.values()].filter(({ length }) => length > 1);
  return (
    headings[0].isRuled && !headings[0].isTag && repeated.length > 1 && repeated.flat().length * 2 > headings.length
  );
}

function judge(text: string, { headings, byWord }: Group): { guess: Guess; score: number } | undefined {
  const [{ start }] = headings;
  const margin = marginOf(text, headings);
  // Without a rule, a line that is indented more than the code around it is a part of that code.
  if (!headings[0].isRuled && /^\s/.test(headings[0].line.slice(margin.length))) return undefined;
  const texts = headings
    .slice(0, MOST_DUMPS)
    .map((heading, at) => text.slice(heading.start + heading.line.length + 1, headings[at + 1]?.start));
  const ends = texts.map((each) => endOfCode(each, margin));
  const dumps = texts.map((each, at) => each.slice(0, ends[at])).filter((dump) => dump !== '');
  const samples = dumps.map((dump) =>
    sampleLines(margin === '' ? dump : dump.replace(/.+/g, (line) => withoutMargin(line, margin))),
  );
  const codeCount = samples.filter(areCode).length;
  if (dumps.length < 2 || codeCount * 2 < dumps.length || isHandWritten(text.slice(0, start))) return undefined;
  if (dumps.filter((dump) => dump.includes('```')).length > 1) return undefined;
  const isTimed = headings.filter(saysWhen).length * 2 > headings.length;
  const varies = headings.some(({ title }) => title !== headings[0].title);
  if (!varies && (!headings[0].isRuled || headings[0].isTag) && !isTimed) return undefined;
  const share = recurringShare(dumps, samples);
  const isEnough = isTimed
    ? share >= LEAST_RECURRING_IF_TIMED || areGenerated(samples[0])
    : share >= LEAST_RECURRING || (areStages(headings) && areGenerated(samples.flat()));
  if (!isEnough) return undefined;
  const counts = dumps.map((dump) => functionsIn(dump, margin).length);
  const isByFunction = counts.filter((count) => count === 1).length >= dumps.length * 0.75 && counts[0] === 1;
  const bonus =
    (isTimed ? BONUS.saysWhen : 0) + (varies ? BONUS.varies : 0) + (headings[0].isFramed ? BONUS.isFramed : 0);
  const banner = bannerOf(headings, byWord);
  const lines = headings.map(({ line }) => line);
  const whens = new Set(lines.flatMap((line) => banner.patterns.find(({ pattern }) => pattern.test(line))?.when ?? []));
  if (whens.size === 0) return undefined;
  const namesFunction = banner.patterns.some(({ pattern }) => pattern.source.includes('?<function>'));
  const fields = {
    function: isByFunction && !namesFunction && margin === '' ? functionPattern(dumps) : undefined,
    skip: skipPattern(texts.map((each, at) => each.slice(ends[at]))),
  };
  return { guess: { ...banner, fields, whens, margin, isByFunction, lines, start }, score: share + bonus };
}

/** The banner of a log, from its beginning. */
export function guessBanner(text: string): Guess | undefined {
  const judged: { group: Group; guess: Guess; score: number }[] = [];
  for (const group of groupsOf(headingsIn(text))) {
    const verdict = judge(text, group);
    // A part of a banner's lines, such as those of one pass, splits the log as neatly, but misses dumps.
    const isPart = judged.some(
      (whole) =>
        whole.group.headings.includes(group.headings[0]) &&
        (whole.guess.saysWhen || !verdict?.guess.saysWhen || whole.score + BONUS.saysWhen >= verdict.score),
    );
    if (verdict && !isPart) judged.push({ group, ...verdict });
  }
  return judged.sort((a, b) => b.score - a.score)[0]?.guess;
}
