import { excerpt, type LimitCode } from '../ir/problems.js';
import type { Complain } from './parser.js';

export const INTERLEAVED =
  'the likely cause is parallel compiles writing to one log (use make -j1, or rustc -C codegen-units=1)';
/** A piece of a banner or of another dump. Two compilers that share a log leave these; an editor leaves prose. */
const FROM_A_DUMP = /\*\*\*|IR Dump|Machine code for|(?:^|\s)define |%[\w"]/;

const DOTS = String.raw`(?:(?:\. ?){2,}\.|\.\.|[…⋮⋯]+)`;
const OMITTED = String.raw`(?:snip(?:ped)?|cut|elided|omitted|truncated|trimmed|skipped|etc\.?|more (?:lines|instructions|blocks|code))`;
/** Matches a line without its brackets and comment mark: `...`, `... more code ...`, `20 lines omitted`. */
const ELISION = new RegExp(
  String.raw`^(?:${DOTS}(?:[\w ,]*${DOTS})?|(?:${DOTS} ?)?(?:\w+ ){0,5}${OMITTED}(?: for \w+| here)?(?: ?${DOTS})?|${DOTS} ?[[(<][\w ,]*)$`,
  'i',
);
/** Longer than any mark of an elision, which keeps the test cheap. */
const LONGEST_ELISION = 80;

/** Whether a line stands for lines that someone left out: `...`, `[…]`, `; <snip>`, `... 20 more lines ...`. */
export function isElision(line: string): boolean {
  const text = line.trim();
  if (text.length > LONGEST_ELISION || text[0] === '%') return false;
  const bare = text.replace(/^[-;/#*[(<{ ]+|[-/*\])>} ]+$/g, '');
  // Outside a comment anything may follow the dots, but for the parenthesis that ends a list of arguments.
  return !/^\.{3}\s*\)/.test(text) && (ELISION.test(bare) || /^[[(<]?(?:\.{3}|…)/.test(text));
}

/** Records why one dump is incomplete, and reports the lines that cannot be read. */
export class Omissions {
  /** For `Snapshot.incomplete`. */
  reason: string | undefined;

  constructor(
    private readonly language: string,
    private readonly complain: Complain,
  ) {}

  elided(): void {
    this.reason ??= 'lines are elided';
  }

  unreadable(line: string): void {
    const isElided = /(?:\.\.\.|…)\]?$/.test(line);
    this.reason ??= isElided ? 'lines are elided' : 'a line cannot be read';
    const cause = !isElided && FROM_A_DUMP.test(line) ? `; if the log was not edited, ${INTERLEAVED}` : '';
    this.complain(
      'unreadable-line',
      `a dump has a line that is not ${this.language}, left out: "${excerpt(line)}"${cause}`,
    );
  }

  /** The dump is valid, but exceeds one of irstep's limits at position `at` of its text. */
  pastLimit(code: LimitCode, what: string, at: number): void {
    this.reason ??= what;
    this.complain(code, `${what}, which is irstep's limit, so this dump cannot be read`, at);
  }

  duplicate(name: string): void {
    this.complain('duplicate-name', `a dump defines ${excerpt(name)} twice; if the log was not edited, ${INTERLEAVED}`);
  }
}
