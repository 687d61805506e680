/**
 * A qualifier is a name that the compiler prints in some places and leaves out in others, as MLIR prints
 * `#x.ports<1>` as `<1>` where the syntax implies the rest. An alias is defined with its qualifier, wherever it is used.
 * So a qualifier is compared only with another in the same place.
 *
 * In the texts that lines are compared by, a qualifier stands between marks. No input holds a NUL.
 */
const OPEN = '\0\x01';
const MARKED = new RegExp(`${OPEN}([^\0]*)\0`, 'g');

export const markQualifier = (name: string): string => `${OPEN}${name}\0`;

/** Equal for two texts that say the same, and for those that differ only in their qualifiers. */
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

export function sayTheSame(a: string, b: string): boolean {
  if (a === b) return true;
  if (withoutQualifiers(a) !== withoutQualifiers(b)) return false;
  const others = qualifiersOf(b);
  return [...qualifiersOf(a)].every(([at, name]) => (others.get(at) ?? name) === name);
}
