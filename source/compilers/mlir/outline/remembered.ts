/** More than the functions of a large module, each of which is printed again by every pass. */
const KEPT = 20_000;
/** Longer lines are rare, and would fill the memory. */
const LONGEST = 500;

/** Keeps the answers for lines that recur, so that each is parsed once, and its dumps share one object. */
export function remembered<Answer>(parse: (line: string) => Answer): (line: string) => Answer {
  const answers = new Map<string, Answer>();
  return (line) => {
    if (line.length > LONGEST) return parse(line);
    let answer = answers.get(line);
    if (answer === undefined) {
      if (answers.size === KEPT) answers.clear();
      // The copy lets go of the chunk that the line was cut from.
      const copy = ` ${line}`.slice(1);
      answer = parse(copy);
      answers.set(copy, answer);
    }
    return answer;
  };
}
