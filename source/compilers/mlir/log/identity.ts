/**
 * Pairs the functions in a dump of a container with those that the log has shown before, in stages from sure to
 * plausible. A name alone does not say which is which: some operations have none, each symbol table has its own, and
 * passes change them.
 */

import type { Range } from '../../../dumps/dump-list.js';
import { append } from '../../../ir/multimap.js';
import type { Found, Head } from '../outline/outline.js';
import { ALIKE, type Texts } from './texts.js';

/** With a new name, the body is the only evidence, and functions that are made from one template share much of it. */
const NEARLY_SAME = 0.75;
/** Each pair costs a comparison of two texts. Past this many, only functions with the same text are paired. */
const MOST_PAIRS = 250_000;

/** What is compared of a function, on either side. */
interface Entry {
  readonly name: string;
  readonly head: Head;
  /** From the top module. */
  readonly scope: string | undefined;
  readonly text: Range | undefined;
}

/** A function as the log last showed it. */
interface Known extends Omit<Entry, 'text'> {
  readonly last: Range;
}

export interface Container {
  readonly functions: readonly Found[];
  /** Its own scope, and those of the containers in it. */
  readonly scope: string;
  readonly scopes: ReadonlyMap<string, Head>;
  /** Whether the banner shows that the dump is of the same compile as the last one. */
  readonly isSameCompile: boolean;
}

/** `initializer`, for both `util.initializer` and `vm.initializer`. */
export const kindOf = ({ name }: Head): string => name.slice(name.lastIndexOf('.') + 1);

/** What a lowering keeps: a function stays one, and never becomes the export that has its name. */
const familyOf = ({ name, head }: Entry): string =>
  head.symbol === undefined ? `nameless ${kindOf(head)}` : `${head.isCallable} ${name}`;

/** A module with no name is numbered by its position, which may shift. */
const tableOf = ({ scope }: Entry): string | undefined => scope?.replace(/\(\d+\)/g, '()');

/** What a renumbering leaves of a name. */
const stemOf = ({ name }: Entry): string => name.replace(/_?\d+/g, '');

const isNamed = ({ head }: Entry): boolean => head.symbol !== undefined;

function groupBy<Thing>(things: Iterable<Thing>, keyOf: (thing: Thing) => string | undefined): Map<string, Thing[]> {
  const groups = new Map<string, Thing[]>();
  for (const thing of things) {
    const key = keyOf(thing);
    if (key !== undefined) append(groups, key, thing);
  }
  return groups;
}

class Pairing {
  readonly pairs = new Map<Entry, Entry>();
  /** Those with no partner yet, in order. */
  readonly before: Set<Entry>;
  readonly after: Set<Entry>;

  constructor(before: readonly Entry[], after: readonly Entry[]) {
    [this.before, this.after] = [new Set(before), new Set(after)];
  }

  pair(old: Entry, now: Entry): void {
    if (!this.before.has(old) || !this.after.has(now)) return;
    this.pairs.set(now, old);
    this.before.delete(old);
    this.after.delete(now);
  }

  unpair(now: Entry): void {
    this.before.add(this.pairs.get(now) as Entry);
    this.after.add(now);
    this.pairs.delete(now);
  }

  private *groups(keyOf: (entry: Entry) => string | undefined): Generator<[Entry[], Entry[]]> {
    if (this.before.size === 0 || this.after.size === 0) return;
    const before = groupBy(this.before, keyOf);
    for (const [key, after] of groupBy(this.after, keyOf)) if (before.has(key)) yield [before.get(key) ?? [], after];
  }

  /** Pairs those that alone have their key. */
  unique(keyOf: (entry: Entry) => string | undefined): void {
    for (const [before, after] of this.groups(keyOf))
      if (before.length === 1 && after.length === 1) this.pair(before[0], after[0]);
  }

  inOrder(keyOf: (entry: Entry) => string | undefined): void {
    for (const [before, after] of this.groups(keyOf))
      for (const [at, old] of before.entries()) this.pair(old, after[at]);
  }

  /** Among those with one key, pairs the best first, and equals in order. A score of 0 is no pair. */
  bestFirst(keyOf: (entry: Entry) => string | undefined, scoreOf: (old: Entry, now: Entry) => number): void {
    for (const [before, after] of this.groups(keyOf)) {
      if (before.length * after.length > MOST_PAIRS) continue;
      const scored = before.flatMap((old) => after.map((now) => ({ old, now, score: scoreOf(old, now) })));
      for (const { old, now, score } of scored.sort((a, b) => b.score - a.score)) if (score > 0) this.pair(old, now);
    }
  }
}

/** Which of the `known` functions each of a container's is; undefined for a new one. */
export function identify<Unit extends Known>(
  known: readonly Unit[],
  container: Container,
  texts: Texts,
): (Unit | undefined)[] {
  const units = new Map<Entry | undefined, Unit>();
  const before = known.map((unit): Entry => {
    const entry = { name: unit.name, head: unit.head, scope: unit.scope, text: unit.last };
    units.set(entry, unit);
    return entry;
  });
  const after = container.functions.map((found): Entry => ({ ...found, scope: container.scope + found.scope }));
  const pairing = new Pairing(before, after);
  pairByName(pairing, container, texts);
  pairNameless(pairing, texts);
  pairRenamed(pairing, container, texts);
  return after.map((entry) => units.get(pairing.pairs.get(entry)));
}

function pairByName(pairing: Pairing, { scope, scopes }: Container, texts: Texts): void {
  const nameOf = (entry: Entry): string | undefined => (isNamed(entry) ? familyOf(entry) : undefined);
  const nameAnd = (more: (entry: Entry) => unknown) => (entry: Entry) =>
    isNamed(entry) ? `${familyOf(entry)} ${more(entry)}` : undefined;
  const bodyOf = ({ text }: Entry): string | undefined => text && texts.summary(text).body;
  pairing.unique((entry) => (isNamed(entry) ? `${entry.head.name} ${entry.name} ${tableOf(entry)}` : undefined));
  pairing.unique(nameAnd(tableOf));
  pairing.unique(nameAnd((entry) => `${entry.scope} ${bodyOf(entry)}`));
  pairing.unique(nameAnd(bodyOf));
  pairing.bestFirst(nameOf, (old, now) => {
    const likeness = old.text && now.text ? texts.bodyLikeness(old.text, now.text) : 0;
    const isSameOperation = old.head.name === now.head.name;
    // Its own table is still there, so it has gone, and another function has taken the name in a second table.
    const hasLeft = tableOf(old) !== tableOf(now) && scopes.has(old.scope?.slice(scope.length) ?? '');
    if (hasLeft && isSameOperation && likeness < ALIKE) return 0;
    const path = new Set(now.scope?.split('::'));
    const sharedPath = old.scope?.split('::').filter((name) => !name.startsWith('(') && path.has(name)).length ?? 0;
    return 1 + Number(isSameOperation) + sharedPath + likeness + (old.scope === now.scope ? ALIKE : 0);
  });
}

/** An initializer is known best by the globals that it names. */
function pairNameless(pairing: Pairing, texts: Texts): void {
  const keyOf = (entry: Entry): string | undefined => (isNamed(entry) || !entry.text ? undefined : familyOf(entry));
  const textOf = (entry: Entry): string | undefined => {
    const summary = keyOf(entry) ? texts.summary(entry.text as Range) : undefined;
    return summary && `${keyOf(entry)} ${summary.symbolList} ${summary.body}`;
  };
  // Most are printed just as they were, which is quicker to see.
  pairing.inOrder((entry) => keyOf(entry) && `${entry.scope} ${texts.of(entry.text as Range)}`);
  pairing.inOrder((entry) => textOf(entry)?.concat(entry.scope ?? ''));
  pairing.inOrder(textOf);
  pairing.bestFirst(keyOf, (old, now) => {
    const [a, b] = [old.text, now.text] as Range[];
    const [shared, likeness] = [texts.sharedSymbols(a, b), texts.bodyLikeness(a, b)];
    if (shared === 0 && likeness < 1 && [a, b].every((text) => texts.summary(text).symbols.size > 0)) return 0;
    return shared > 0 || likeness >= ALIKE ? 1 + shared + likeness + Number(tableOf(old) === tableOf(now)) : 0;
  });
  // A lowering may leave no line as it was. With no symbols to go by, the only one of its kind is still itself.
  pairing.unique((entry) =>
    keyOf(entry) && texts.summary(entry.text as Range).symbols.size === 0 ? keyOf(entry) : undefined,
  );
}

function pairRenamed(pairing: Pairing, { isSameCompile }: Container, texts: Texts): void {
  const vanished = [...pairing.before].filter(isNamed);
  if (vanished.length === 0) return;
  const operationOf = (entry: Entry): string | undefined =>
    isNamed(entry) && entry.text ? entry.head.name : undefined;
  const bodyOf = (entry: Entry): string | undefined =>
    operationOf(entry)?.concat(' ', texts.summary(entry.text as Range).body);
  // flang keeps the old name in an attribute.
  const byName = new Map(vanished.map((old) => [old.name, old]));
  for (const now of pairing.after) {
    const quoted = now.text ? texts.of(now.text).split('\n', 1)[0].split('"') : [];
    const old = byName.get(quoted.findLast((word) => byName.has(word)) ?? '');
    if (old?.head.name === now.head.name) pairing.pair(old, now);
  }
  const renameAlike = (): void => {
    pairing.unique((entry) => bodyOf(entry)?.concat(entry.scope ?? ''));
    pairing.unique(bodyOf);
  };
  renameAlike();
  // The next compile of a log may be of a function like the last, so likeness counts only within one compile.
  if (!isSameCompile && ![...pairing.pairs.keys()].some(isNamed)) return;
  while (freeTakenNames(pairing, bodyOf, texts)) renameAlike();
  pairing.bestFirst(
    (entry) => operationOf(entry)?.concat(entry.scope ?? ''),
    (old, now) => {
      const likeness = texts.bodyLikeness(old.text as Range, now.text as Range);
      return likeness >= NEARLY_SAME ? likeness : 0;
    },
  );
}

/** Moves a name to the vanished function whose body now stands under it, as after a renumbering. False if there is none. */
function freeTakenNames(pairing: Pairing, bodyOf: (entry: Entry) => string | undefined, texts: Texts): boolean {
  const vanished = groupBy(pairing.before, bodyOf);
  // Reading every body would slow the scan of a module that loses a function.
  const stems = new Set([...pairing.before].map(stemOf));
  for (const [now, old] of vanished.size > 0 ? pairing.pairs : []) {
    if (!stems.has(stemOf(now))) continue;
    const [other, ...more] = vanished.get(bodyOf(now) ?? '') ?? [];
    if (!other || more.length > 0 || bodyOf(old) === bodyOf(now)) continue;
    // A function comes to have the body of another by inlining it, too, or by being simplified as that one was.
    const [was, is] = [old.text, now.text] as Range[];
    if (texts.summary(was).symbols.has(other.name) || texts.bodyLikeness(was, is) >= ALIKE) continue;
    pairing.unpair(now);
    pairing.pair(other, now);
    return true;
  }
  return false;
}
