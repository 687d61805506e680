/** Tells code, in any notation, from prose. */

/** A few screens are enough to judge by. */
const SAMPLE = 32 * 1024;
/** Of a longer line, only the beginning is judged. */
const LONGEST_LINE = 300;
/** Five plain words in a row: keywords seldom run to more than four, and sentences nearly always do. */
const SENTENCE = /(?:(?:^| )[A-Za-z\x80-\uffff][a-z'\x80-\uffff]*[,.;:]?(?= |$)){5}/;
const COMMENT = /^\s*(?:\/\/|\/?\*|;|--|#)/;
/** Brackets, an assignment, a sigil, a name with a digit or an underscore, or the indentation of an instruction. */
const NOTATION = /[=(){}[\]<>%$@;_]|[A-Za-z]\d|^\s+\S|:$/;

/** Whether most lines of a text that are not comments are in some notation, and few are sentences. */
export function looksLikeCode(text: string): boolean {
  const lines = text
    .slice(0, SAMPLE)
    .split('\n')
    .map((line) => line.slice(0, LONGEST_LINE).trimEnd())
    .filter((line) => line !== '' && !COMMENT.test(line));
  const sentences = lines.filter((line) => SENTENCE.test(line));
  const code = lines.filter((line) => NOTATION.test(line) && !SENTENCE.test(line));
  return code.length * 2 > lines.length && sentences.length * 5 <= lines.length;
}
