/**
 * A qualifier is a name that the compiler prints in some places and omits in others. MLIR prints `#x.ports<1>` as `<1>`
 * where the syntax implies the rest, yet an alias's definition always includes it. So two lines differ in a qualifier
 * only if both have one at that position.
 *
 * In the texts that lines are compared by, a qualifier is enclosed in marks made of NUL, which no input contains.
 */
const OPEN = '\0\x01';
const MARKED = new RegExp(`${OPEN}([^\0]*)\0`, 'g');

export const markQualifier = (name: string): string => `${OPEN}${name}\0`;

/** A hash key: equal for texts that `sameText` accepts, but also for those whose qualifiers differ. */
export const withoutQualifiers = (text: string): string => (text.includes(OPEN) ? text.replace(MARKED, '') : text);

/** A marked text as the compiler would print it. */
export const withoutMarks = (text: string): string => text.replace(MARKED, '$1');

/** Each qualifier, by its offset in the text without them. */
function qualifiersOf(text: string): Map<number, string> {
  const found = new Map<number, string>();
  let skipped = 0;
  for (const { 0: marked, 1: name, index } of text.matchAll(MARKED)) {
    found.set(index - skipped, name);
    skipped += marked.length;
  }
  return found;
}

/** Whether two marked texts are equal, ignoring a qualifier that only one of them prints. */
export function sameText(a: string, b: string): boolean {
  if (a === b) return true;
  if (withoutQualifiers(a) !== withoutQualifiers(b)) return false;
  const others = qualifiersOf(b);
  return [...qualifiersOf(a)].every(([at, name]) => (others.get(at) ?? name) === name);
}
