/** Tells code, in any notation, from prose and messages; and a compiler's code from a person's. */

/** A few screens are enough to judge by. */
const SAMPLE = 32 * 1024;
/** Of a longer line, only the beginning is judged. */
const LONGEST_LINE = 300;

/** Five plain words in a row: keywords seldom run to more than four, and sentences nearly always do. */
const SENTENCE = /(?:(?:^| )[A-Za-z\x80-\uffff][a-z'\x80-\uffff]+[,.;:]?(?= |$)(?: [aI](?= ))?){5}/;
/** What tools say: a diagnostic, a path or an address, options, a source or object file, a time, a date or a release. */
const MESSAGE =
  /\b(?:error|warning|note)(?:\[\w+\])?: |^\s*\d* +\| |\w\/[\w.+-]+\/\w|:\/\/|\s--?[A-Za-z]\S*\s(?:.*\s)?--?[A-Za-z]|\w\.(?:c|cc|cpp|o)(?:\s|$)|\d:\d\d:\d\d|\d{4}-\d\d-\d\d|\s(?:\d+:)?\d+(?:\.\d+){2}[\w.+~-]*(?:\s|$)|\s[\d:.]+-\d[\w.]*[+~]\w|\s\d+\.[\d.]+-\d+(?:\s|$)|^\[ *\d+(?:%|\/\d+)\]/;
const COMMENT = /^\s*(?:\/\/|\/?\*|;|--|#(?!\d))/;
/** Brackets, an assignment, a sigil, a name with a digit or an underscore, a label, or an instruction's indentation. */
const NOTATION = /[=(){}[\]<>%$@;_]|[A-Za-z]\d|^\s+\S|:$/;
/** A name such as `%x`, `@f`, `$3` or the `$x` of `(get $x)`; or a numbered one such as `r1`, `bb3` or `x_a1o6`. */
const GENERATED_NAME =
  /(?<![\w%$@\\])(?!^@\w+ )(?:[%@][\w.]|\$\d)|\([\w.]+ \$\w|(?<![\w.#/\\<-])(?:[a-z_]{1,3}|[A-Z]{1,2})\d{1,4}\b(?![->]\w)|\w_[a-z]\d\w\w\b/;
/** An assembler's directive or local label. */
const DIRECTIVE = /^\s+\.[a-z]\w*(?:\s|$)|^\.[a-z]\w* \d+$|^[.$]L\w+:/;
/** A line of a listing: a padded number or an address, an opcode, and operands with a number, a comma or a bracket. */
const LISTED = /^\s*(?:0\d{3}|(?:0x)?(?=[a-f]*\d)[\da-f]{8,16}):?\s[\s>+*]*(?![\da-f]{2}\s)[A-Za-z][\w.]+\s.*[\d,[]/;
/** Strings and hexadecimal bytes, in which anything may look like a name. */
const DATA = /"[^"]*"|(?:\b[\da-f]{2} +){4}.*/gi;
/** What no dump begins with: an include, an import or an interpreter's line; markup and JSON; and a fence around quoted code. */
const HAND_WRITTEN =
  /^(?:#!|# *(?:include|ifn?def|if|define|pragma)\b|(?:import|from \S+ import) |(?:package|use|using|using namespace) \S+$|<[?!]?[a-z]|\s*[[{]\s*["[{]|\s*```)/m;

/** The lines to judge a text by: its first, without comments. */
export function sampleLines(text: string): string[] {
  return text
    .slice(0, SAMPLE)
    .split('\n')
    .filter((line) => !COMMENT.test(line))
    .map((line) =>
      line
        .slice(0, LONGEST_LINE)
        .replace(/\s(?:\/\/|[;#] ).*/, '')
        .trimEnd(),
    )
    .filter((line) => line !== '');
}

const isProse = (line: string): boolean =>
  !DIRECTIVE.test(line) && (MESSAGE.test(line) || (SENTENCE.test(line) && !line.includes(' = ')));

/** Whether most lines are in some notation, and at most a fifth are sentences or messages. */
export function areCode(lines: readonly string[]): boolean {
  const rest = lines.filter((line) => !isProse(line));
  return (
    rest.length >= lines.length * 0.8 &&
    rest.filter((line) => NOTATION.test(line) || LISTED.test(line)).length * 2 > lines.length
  );
}

/** Whether half of the lines that have words have a name of the kind that compilers make up, or are a listing's. */
export function areGenerated(lines: readonly string[]): boolean {
  const worded = lines.filter((line) => /\w/.test(line));
  return (
    worded.length > 1 &&
    worded.filter((line) => DIRECTIVE.test(line) || LISTED.test(line) || GENERATED_NAME.test(line.replace(DATA, '')))
      .length *
      2 >=
      worded.length
  );
}

export const isHandWritten = (text: string): boolean => HAND_WRITTEN.test(text.slice(0, SAMPLE));

/** The test for a file that the user has given as one of a series of dumps. */
export const looksLikeCode = (text: string): boolean => areCode(sampleLines(text));

/** The stricter test for a text on its own, which may as well be a program's source, a table or a list. */
export function looksLikeIr(text: string): boolean {
  const lines = sampleLines(text);
  const spaced = lines.filter((line) => /\S\s+\S/.test(line));
  return (
    areCode(lines) &&
    areGenerated(lines) &&
    spaced.length * 3 > lines.length &&
    lines.filter(isProse).length * 20 <= lines.length &&
    !isHandWritten(text)
  );
}
