/**
 * Makes patterns from lines that may be banners. Such a line is a title between decorations, either of which may be
 * missing:
 *
 *     === after fold on f ===      Lowering after vectorizing:      ======== Simplifier ========
 *
 * The patterns must also fit the banners that are still to come, so they insist on no more than the decoration, the
 * first word and "before" or "after". Whatever else the titles share is optional, and only kept out of the pass's name.
 */

/** When a dump was printed. `alone` is for one that is named without a pass, such as `input` among `after fold`. */
export type When = 'before' | 'after' | 'alone';

export interface BannerPattern {
  /** Its first group is the pass. It may have a group `function`. */
  readonly pattern: RegExp;
  readonly when: When;
}

export interface Banner {
  /** The first that matches a line counts. */
  readonly patterns: readonly BannerPattern[];
  /** Whether the banner itself says "before" or "after". If not, dumps are taken as after their pass. */
  readonly saysWhen: boolean;
}

export interface Heading {
  /** The indentation and decoration before the title, as a pattern. */
  readonly lead: string;
  readonly title: string;
  /** The title's first word, as a pattern. It is empty if that is "before" or "after". */
  readonly word: string;
  /** The word that makes it a heading, if it has no rule, and does not say "before" or "after". */
  readonly topic: string;
  /** Whether it begins or ends with a rule such as `===`. */
  readonly isRuled: boolean;
  /** Whether it has a rule at both ends. */
  readonly isFramed: boolean;
  /** Whether it is only a `TAG`, which then counts as ruled. */
  readonly isTag: boolean;
}

/** A title may end by saying that there is no dump. */
export const UNCHANGED = /\b(?:unchanged|no changes?)\W*$/i;

/** One word after two marks, as in `<<dce>>` or `;; dce`. With more words, it would as likely be a comment. */
export const TAG = /^(?:<<|\[\[|;;) ?[A-Za-z][\w-]*(?: ?(?:>>|\]\]|;;))?$/;

const RULE = /([-=*#~+<>_/;%\u2500-\u259f])\1\1|^\s*==\s/;
/** Not in brackets, where it only qualifies a name, as in `Desugar (after optimization)`. */
const WHEN = /(?<![\w(-])(?:after|before)(?![\w-])/i;
/** After this many words, "before" or "after" is part of a sentence. */
const SENTENCE_FIRST = /^(?:[A-Za-z]+ ){6,}(?:after|before)\b/;
const SPELLINGS = { after: '(?:[Aa]fter|AFTER)', before: '(?:[Bb]efore|BEFORE)' } as const;
const NUMBERED_PASS = /\b(?:[Pp]ass|[Pp]hase) ?#?\d*: +(?=\S)/;
const FUNCTION = / (on|for|in|of) (?:function )?(\S+)$/;
/** What may follow a name: a note that nothing changed, a time in brackets or after some dots, and decoration. */
const ENDING = String.raw`(?:\W+(?:unchanged|no changes?)\W*| +[([][\d.]+ ?[mµun]?s[)\]]\W*|\.\.\..*|[^\w)\]]*)$`;
const TITLE_END = new RegExp(ENDING);
/** A line with no rule is a heading only if it has one of these words. */
export const TOPIC = /\b(?:after|before|pass|phase|stage|dump|IR)\b/i;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** A pattern for a text, whatever its numbers and the lengths of its rules and spaces. */
const generalized = (text: string): string =>
  text.replace(/\d+|(\W)\1+|./gsu, (piece, repeated) =>
    /^\d/.test(piece) ? '\\d+' : repeated ? `${escaped(repeated)}+` : escaped(piece),
  );

export function headingOf(line: string): Heading | undefined {
  const start = line.search(/[\p{L}\p{N}]/u);
  if (start < 0) return undefined;
  const indent = line.search(/\S/);
  const title = line.slice(start).replace(TITLE_END, '');
  const [first] = /^[\p{L}\p{N}_]*/u.exec(title) as RegExpExecArray;
  const isTag = TAG.test(line);
  const [opens, closes] = [
    isTag || RULE.test(line.slice(0, start)),
    RULE.test(line.slice(start + title.length).replace('==', '===')),
  ];
  const topic = opens || closes || WHEN.test(title) ? '' : TOPIC.exec(title)?.[0];
  if (topic === undefined || (!opens && !closes && SENTENCE_FIRST.test(title))) return undefined;
  return {
    topic,
    lead: line.slice(0, indent) + generalized(line.slice(indent, start)),
    title,
    word: WHEN.test(first) ? '' : generalized(first),
    isRuled: opens || closes,
    isFramed: opens && closes,
    isTag,
  };
}

export const saysWhen = ({ title }: Heading): boolean => WHEN.test(title);

/** The words that all titles begin with, as a pattern, and the rest of each. A word of each title is left as its name. */
function splitShared(titles: readonly string[]): [shared: string, rests: string[]] {
  const words = titles.map((title) => title.match(/[^\s:]+[\s:]*|[\s:]+/g) ?? []);
  const isShared = (at: number): boolean =>
    words.every(
      (each) => /\p{L}/u.test(each.slice(at + 1).join('')) && generalized(each[at]) === generalized(words[0][at]),
    );
  let count = 0;
  if (new Set(titles).size > 1) while (isShared(count)) count++;
  return [generalized(words[0].slice(0, count).join('')), words.map((each) => each.slice(count).join(''))];
}

/** A pattern for the titles, or for their parts after "before" or "after", with the pass as its group. */
function namePattern(titles: readonly string[]): string {
  const [shared] = splitShared(titles);
  const skipped = titles.every((title) => NUMBERED_PASS.test(title)) ? `.*?${NUMBERED_PASS.source}` : shared;
  const [preposition, ...others] = new Set(titles.map((title) => FUNCTION.exec(title)?.[1]));
  const where = preposition && others.length === 0 ? `(?: ${preposition} (?:function )?(?<function>\\S+?))?` : '';
  return `${skipped && `(?:${skipped})?`}(\\w.*?)${where}${ENDING}`;
}

/** The banner of headings that have one `lead`. With `byWord`, they also have one `word`. */
export function bannerOf(headings: readonly Heading[], byWord: boolean): Banner {
  const [{ lead, word, topic }] = headings;
  const isFramed = headings.every((heading) => heading.isFramed);
  const oneWord = headings.every(({ isTag }) => isTag) ? '(?=[\\w-]+\\W*$)' : '';
  const start = `^${lead}${oneWord}${byWord && word ? `(?=${word}\\b)` : ''}${topic && topic !== word ? `(?=.*\\b${topic}\\b)` : ''}${isFramed ? '(?=.*[^\\w\\s]{2})' : ''}`;
  const titles = headings.map(({ title }) => title);
  const timed = headings.filter(saysWhen).map(({ title }) => title.split(WHEN));
  const entry = (when: When, rest: string): BannerPattern => ({ when, pattern: new RegExp(start + rest) });
  if (timed.length * 2 <= headings.length) return { saysWhen: false, patterns: [entry('after', namePattern(titles))] };
  const tails = timed.map(([, tail]) => tail.replace(/^\W+/, ''));
  const isNameFirst = new Set(tails).size === 1 && new Set(timed.map(([head]) => head)).size > 1;
  const skipped = byWord && !word ? '' : '.*?\\b';
  const patterns = (['after', 'before'] as const).map((when) => {
    if (isNameFirst) return entry(when, `(\\w.*?)\\W+${SPELLINGS[when]}\\b`);
    if (tails.every((tail) => tail === '')) return entry(when, `(${skipped}${SPELLINGS[when]})\\W*$`);
    return entry(when, `${skipped}${SPELLINGS[when]}\\W+${namePattern(tails.filter(Boolean))}`);
  });
  return {
    saysWhen: true,
    patterns: timed.length < headings.length ? [...patterns, entry('alone', namePattern(titles))] : patterns,
  };
}

const LONG_RULE = /(\W)\1{4}/;

/** One pattern for several texts, if they differ in no more than their numbers and the lengths of their rules. */
function sharedBy(texts: readonly string[]): string | undefined {
  if (new Set(texts).size === 1 && !LONG_RULE.test(texts[0])) return escaped(texts[0]);
  const [only, other] = new Set(texts.map(generalized));
  return other === undefined ? only : undefined;
}

/** A pattern for a person to edit: where it can be, just the text around the name in these lines. */
export function simplified({ pattern }: BannerPattern, lines: readonly string[]): string {
  const withIndices = new RegExp(pattern, 'd');
  const [heads, tails]: string[][] = [[], []];
  for (const line of lines) {
    const [start, end] = withIndices.exec(line)?.indices?.[1] ?? [];
    if (start === undefined) continue;
    heads.push(line.slice(0, start));
    tails.push(line.slice(end));
  }
  const [head, tail] = [sharedBy(heads), sharedBy(tails)];
  if (!head || pattern.source.includes('?<function>')) return pattern.source;
  if (tail !== undefined) return `^${head}(.+?)${tail}$`;
  const marks = [...new Set(tails.join(''))].join('');
  if (/\w/.test(marks)) return `^${head}(.+?)${ENDING}`;
  return `^${head}(.+?)[${marks.replace(/[\\\]^-]/g, '\\$&')}]${tails.includes('') ? '*' : '+'}$`;
}
