/** Short names of passes, for narrow columns. */

/** A first word, such as `tritongpu-`, that this many passes share does not help to tell them apart. */
const COMMON_PREFIX_FROM = 3;

/** A pass's name without its title, its namespaces and the word `Pass`. */
export function briefPassName(name: string): string {
  const [, title, flag] = /^(.+) \(([\w.-]+)\)$/.exec(name) ?? [];
  // After a title, the parentheses hold the name on the command line. After that name, they hold its stage.
  if (flag !== undefined) return /[A-Z ]/.test(title) ? flag : title;
  if (/^\([^()]+\)$/.test(name)) return name.slice(1, -1);
  return name.replace(/\(anonymous namespace\)::|\b\w+::/g, '').replace(/(?<=\w)Pass\b/, '');
}

/** The hyphenated prefixes, such as `iree-` and `iree-hal-`, that several of the passes have. */
export function commonPrefixes(names: Iterable<string>): Set<string> {
  const counts = new Map<string, number>();
  for (const name of new Set([...new Set(names)].map(briefPassName))) {
    for (const { index } of name.matchAll(/-/g)) {
      const prefix = name.slice(0, index + 1);
      counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
    }
  }
  return new Set([...counts].flatMap(([prefix, count]) => (count >= COMMON_PREFIX_FROM ? [prefix] : [])));
}

/** What to skip of a brief name that is longer than `length`: common prefixes, or all before a conversion's target. */
export function skippedPrefix(name: string, length: number, common: ReadonlySet<string>): string {
  let skipped = '';
  for (const { index } of name.matchAll(/[- ]/g)) {
    // One column goes to the mark for what is skipped.
    if (name.length - skipped.length + Math.min(1, skipped.length) <= length) break;
    const prefix = name.slice(0, index + 1);
    if (name.startsWith(`to${name[index]}`, prefix.length)) return prefix;
    if (common.has(prefix)) skipped = prefix;
  }
  return skipped;
}
