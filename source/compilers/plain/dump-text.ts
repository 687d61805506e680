/** Finds the code in the text between two banners, which may also hold what the compiler said in the meantime. */

/** A line that says what the compiler does, as in `Unrolling...` or `*** Checking the old interface:`. */
const REPORT = /^(?:[^\w\s]{3,} )?[A-Z][a-z]+\b(?:.*\.\.\.$|.*\]:|(?: [^\s=]+){2})/;
/** A report that is plain even next to code: it ends in three dots, begins with a rule or a tag, or is a time. */
const PROGRESS = /^[A-Z][a-z]+\b.*\.\.\.$|^(?:[*!]{3,}|\[[A-Z]\w+\]) +\S|^[\d.e-]+ ?(?:seconds|ms)\b/;
/** An unindented line that begins a function: by a keyword, or by a global's name and an opening brace. */
const HEADER =
  /^(?:(?:\w+ ){0,3}?(?:func|function|fn|def|proc|procedure|sub|method|kernel) (?:\S+ )??[@$]?([\w$.]+) ?(?:[(:{]|$)|[a-z][^@=\n]{0,200}@([\w$.]+).*\{$)/;
/** A longer run of lines is not searched for its beginning: reports between two passes are a few lines. */
const MOST_REPORTED = 200;

/** A line of a text, without the log's margin. */
export interface TextLine {
  readonly start: number;
  readonly text: string;
}

export const withoutMargin = (line: string, margin: string): string =>
  line.startsWith(margin) ? line.slice(margin.length) : line.trimEnd() === margin.trimEnd() ? '' : line;

/** The lines of a text, from the last to the first. */
function* linesBackwards(text: string, margin: string): Generator<TextLine> {
  for (let end = text.length; end > 0; ) {
    const start = text.lastIndexOf('\n', end - 1) + 1;
    yield { start, text: withoutMargin(text.slice(start, end), margin).trimEnd() };
    end = start - 1;
  }
}

/**
 * Where the code in a text ends. Only its last paragraphs are left out, and only if they are unindented and mostly
 * reports; and so are last lines that are plainly reports.
 */
export function endOfCode(text: string, margin: string): number {
  let end = text.length;
  let [lines, reports] = [0, 0];
  for (const line of linesBackwards(text, margin)) {
    if (lines === 0 ? line.text === '' || PROGRESS.test(line.text) : line.text === '' && reports * 2 > lines) {
      [end, lines, reports] = [line.start, 0, 0];
      continue;
    }
    if (!/^[^\s})]/.test(line.text) || ++lines > MOST_REPORTED) break;
    if (REPORT.test(line.text)) reports++;
  }
  return /[^\s>]/.test(text.slice(0, end)) ? end : 0;
}

/** The kinds of report that a profile's `skip` can name safely. */
const SKIPPABLE = [/^\*\*\* /, /^!!! /, /^[A-Z].*\.\.\.$/];

/** A pattern for the reports among some texts that were left out of dumps, if there are any. */
export function skipPattern(reports: readonly string[]): string | undefined {
  const lines = reports.flatMap((text) => text.split('\n'));
  const found = SKIPPABLE.filter((kind) => lines.some((line) => kind.test(line)));
  return found.map(({ source }) => source).join('|') || undefined;
}

/** A pattern for the lines that begin functions in some dumps: the words that they begin with, and the name. */
export function functionPattern(dumps: readonly string[]): string {
  const leads = new Set<string>();
  for (const [line] of dumps.flatMap((dump) => [...dump.matchAll(/^\S.*/gm)])) {
    const [, afterKeyword, global] = HEADER.exec(line.trimEnd()) ?? [];
    if (global) leads.add('[a-z][^@=]*@(?=.*\\{$)');
    else if (afterKeyword) {
      const lead = line.slice(0, line.search(/[\w$.]+ ?(?:[(:{]|$)/));
      leads.add(
        /^[\w ]+@?$/.test(lead)
          ? `${lead}${lead.endsWith('@') || !line.includes(`$${afterKeyword}`) ? '' : '\\$'}`
          : HEADER.source,
      );
    }
  }
  if (leads.has(HEADER.source)) return HEADER.source;
  return `^${leads.size > 1 ? `(?:${[...leads].join('|')})` : [...leads].join('')}([\\w$.]+)`;
}

export interface FunctionText {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/**
 * The functions in a dump. The first has the text above it too. Each ends where the next begins, or else at the first
 * line after its closing brace that is not a declaration, such as the heading of an analysis.
 */
export function functionsIn(text: string, margin: string): FunctionText[] {
  const found: { -readonly [Key in keyof FunctionText]: FunctionText[Key] }[] = [];
  let isClosed = false;
  for (const { 0: whole, index } of text.matchAll(new RegExp(`^(?:${margin})?\\S.*`, 'gm'))) {
    const line = withoutMargin(whole, margin).trimEnd();
    const header = HEADER.exec(line);
    const last = found.at(-1);
    if (last && (header || (isClosed && /^[^a-z@$%#\s]/.test(line)))) last.end = Math.min(last.end, index);
    if (header) found.push({ name: header[1] ?? header[2], start: last ? index : 0, end: text.length });
    isClosed = !header && (isClosed || line.startsWith('}'));
  }
  return found;
}
