/**
 * Pairs the functions in a dump of a container with those that the log has shown before, in stages from sure to
 * plausible. Names are not enough: some operations have none, two symbol tables may use the same, and passes rename.
 * A renamed function is recognised if its body is unchanged, or is `NEARLY_SAME` and in the same module.
 */
import type { Range } from '../../../dumps/dump-list.js';
import { append } from '../../../ir/collections.js';
import { kindOf, type OpHeader, type PrintedFunction } from '../outline/outline.js';
import type { PrintedDump } from './dump.js';
import type { Module } from './module.js';
import { type DumpTexts, SIMILAR } from './texts.js';
import type { Functions, TrackedFunction } from './tracked-function.js';

/** With a new name, the body is the only evidence, and functions that are made from one template share much of it. */
const NEARLY_SAME = 0.75;
/** Each pair costs a comparison of two texts. Past this many, only functions with the same text are paired. */
const MOST_PAIRS = 250_000;

/** A function on either side of the comparison. */
interface Entry {
  readonly name: string;
  readonly header: OpHeader;
  /** Relative to the top module. */
  readonly scope: string | undefined;
  readonly text: Range | undefined;
  /** Set on the earlier side. */
  readonly tracked?: TrackedFunction;
}

/** A key that survives lowering: a function stays a function, and never becomes the export that has its name. */
const familyOf = ({ name, header }: Entry): string =>
  header.symbol === undefined ? `nameless ${kindOf(header)}` : `${header.isCallable} ${name}`;

/** A key for the symbol table. It omits the numbers of nameless modules, which are positions and may shift. */
const tableOf = ({ scope }: Entry): string | undefined => scope?.replace(/\(\d+\)/g, '()');

/** A name without its numbers, which a pass may reassign: `main_dispatch` for `main_dispatch_3`. */
const stemOf = ({ name }: Entry): string => name.replace(/_?\d+/g, '');

const isNamed = ({ header }: Entry): boolean => header.symbol !== undefined;

function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string | undefined): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) append(groups, key, item);
  }
  return groups;
}

class Pairing {
  readonly pairs = new Map<Entry, Entry>();
  /** The entries with no partner yet, in order. */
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

  /** Pairs the entries whose key is unique on both sides. */
  unique(keyOf: (entry: Entry) => string | undefined): void {
    for (const [before, after] of this.groups(keyOf))
      if (before.length === 1 && after.length === 1) this.pair(before[0], after[0]);
  }

  inOrder(keyOf: (entry: Entry) => string | undefined): void {
    for (const [before, after] of this.groups(keyOf))
      for (const [at, old] of before.entries()) this.pair(old, after[at]);
  }

  /** Among entries with the same key, pairs the highest scores first, and ties in order. A score of 0 is no pair. */
  bestFirst(keyOf: (entry: Entry) => string | undefined, scoreOf: (old: Entry, now: Entry) => number): void {
    for (const [before, after] of this.groups(keyOf)) {
      if (before.length * after.length > MOST_PAIRS) continue;
      const scored = before.flatMap((old) => after.map((now) => ({ old, now, score: scoreOf(old, now) })));
      for (const { old, now, score } of scored.sort((a, b) => b.score - a.score)) if (score > 0) this.pair(old, now);
    }
  }
}

/** For each function in a dump of the container at `scope`, which known one it is; undefined for a new one. */
export function identify(module: Module, dump: PrintedDump, scope: string): readonly (TrackedFunction | undefined)[] {
  const { banner, functions } = dump;
  const inside = module.within(scope);
  const unmoved = sameFunctions(module, inside, functions, scope);
  if (unmoved) return unmoved;
  // A container that a pass has made, as by linking, may have taken its functions from anywhere.
  const isNew = scope !== '' && module.running.hasAllFunctions && !module.scopes.has(scope);
  const relatives = ({ name, header }: PrintedFunction): Functions =>
    isNew && header.symbol === undefined
      ? [...module.functions].filter((tracked) => kindOf(tracked.header) === kindOf(header))
      : module.named(name);
  const elsewhere = functions.flatMap(relatives).filter((tracked) => isNew || tracked.scope === undefined);
  const before = [...new Set([...inside, ...elsewhere])].map((tracked): Entry => {
    return { name: tracked.name, header: tracked.header, scope: tracked.scope, text: tracked.last, tracked };
  });
  const after = functions.map((printed): Entry => ({ ...printed, scope: scope + printed.scope }));
  const pairing = new Pairing(before, after);
  const isSameCompile =
    banner?.side === 'after' ? module.isRunning(banner.pass) : banner?.pass !== module.firstBanner?.pass;
  pairByName(pairing, dump, scope, module.texts);
  pairNameless(pairing, module.texts);
  pairRenamed(pairing, isSameCompile, module.texts);
  return after.map((entry) => pairing.pairs.get(entry)?.tracked);
}

/**
 * A fast path for what most dumps of a container show: just the functions that were `inside` it, each in its place,
 * with no namesake in the module, or with no symbol and its text unchanged.
 */
function sameFunctions(
  module: Module,
  inside: Functions,
  functions: readonly PrintedFunction[],
  around: string,
): Functions | undefined {
  if (inside.length !== functions.length) return undefined;
  const nameless = inside.filter(({ header }) => header.symbol === undefined);
  const found = new Set<TrackedFunction>();
  for (const printed of functions) {
    const { header, scope, text } = printed;
    const isNameless = header.symbol === undefined;
    const [tracked, rival] = isNameless ? nameless.splice(0, 1) : module.namesakes(printed);
    if (rival || tracked?.scope !== around + scope || tracked.header.name !== header.name) return undefined;
    if (isNameless && !(text && module.texts.areSame(tracked.last, text))) return undefined;
    found.add(tracked);
  }
  return found.size === functions.length ? [...found] : undefined;
}

function pairByName(pairing: Pairing, { scopes }: PrintedDump, scope: string, texts: DumpTexts): void {
  const nameOf = (entry: Entry): string | undefined => (isNamed(entry) ? familyOf(entry) : undefined);
  const nameAnd = (more: (entry: Entry) => unknown) => (entry: Entry) =>
    isNamed(entry) ? `${familyOf(entry)} ${more(entry)}` : undefined;
  const bodyOf = ({ text }: Entry): string | undefined => text && texts.summary(text).body;
  pairing.unique((entry) => (isNamed(entry) ? `${entry.header.name} ${entry.name} ${tableOf(entry)}` : undefined));
  pairing.unique(nameAnd(tableOf));
  pairing.unique(nameAnd((entry) => `${entry.scope} ${bodyOf(entry)}`));
  pairing.unique(nameAnd(bodyOf));
  pairing.bestFirst(nameOf, (old, now) => {
    const similarity = old.text && now.text ? texts.bodySimilarity(old.text, now.text) : 0;
    const isSameOperation = old.header.name === now.header.name;
    // The old function's symbol table still exists without it, so a dissimilar namesake elsewhere is a new function.
    const hasLeft = tableOf(old) !== tableOf(now) && scopes.has(old.scope?.slice(scope.length) ?? '');
    if (hasLeft && isSameOperation && similarity < SIMILAR) return 0;
    const path = new Set(now.scope?.split('::'));
    const sharedPath = old.scope?.split('::').filter((name) => !name.startsWith('(') && path.has(name)).length ?? 0;
    return 1 + Number(isSameOperation) + sharedPath + similarity + (old.scope === now.scope ? SIMILAR : 0);
  });
}

/** Pairs operations with no symbol, such as initializers. The globals that they name identify them best. */
function pairNameless(pairing: Pairing, texts: DumpTexts): void {
  const keyOf = (entry: Entry): string | undefined => (isNamed(entry) || !entry.text ? undefined : familyOf(entry));
  const textOf = (entry: Entry): string | undefined => {
    const summary = keyOf(entry) ? texts.summary(entry.text as Range) : undefined;
    return summary && `${keyOf(entry)} ${summary.symbolList} ${summary.body}`;
  };
  // Most are unchanged, and comparing their text is cheaper than summarising it.
  pairing.inOrder((entry) => keyOf(entry) && `${entry.scope} ${texts.of(entry.text as Range)}`);
  pairing.inOrder((entry) => textOf(entry)?.concat(entry.scope ?? ''));
  pairing.inOrder(textOf);
  pairing.bestFirst(keyOf, (old, now) => {
    const [a, b] = [old.text, now.text] as Range[];
    const [shared, similarity] = [texts.symbolSimilarity(a, b), texts.bodySimilarity(a, b)];
    if (shared === 0 && similarity < 1 && [a, b].every((text) => texts.summary(text).symbols.size > 0)) return 0;
    return shared > 0 || similarity >= SIMILAR ? 1 + shared + similarity + Number(tableOf(old) === tableOf(now)) : 0;
  });
  // A lowering may leave no line as it was. With no symbols to go by, pair the only one of its kind on each side.
  pairing.unique((entry) =>
    keyOf(entry) && texts.summary(entry.text as Range).symbols.size === 0 ? keyOf(entry) : undefined,
  );
}

/** `isSameCompile` if the banner shows that the dump is of the same compile as the last one. */
function pairRenamed(pairing: Pairing, isSameCompile: boolean, texts: DumpTexts): void {
  const vanished = [...pairing.before].filter(isNamed);
  if (vanished.length === 0) return;
  const operationOf = (entry: Entry): string | undefined =>
    isNamed(entry) && entry.text ? entry.header.name : undefined;
  const bodyOf = (entry: Entry): string | undefined =>
    operationOf(entry)?.concat(' ', texts.summary(entry.text as Range).body);
  // flang keeps the old name in an attribute.
  const byName = new Map(vanished.map((old) => [old.name, old]));
  for (const now of pairing.after) {
    const quoted = now.text ? texts.of(now.text).split('\n', 1)[0].split('"') : [];
    const old = byName.get(quoted.findLast((word) => byName.has(word)) ?? '');
    if (old?.header.name === now.header.name) pairing.pair(old, now);
  }
  const pairByBody = (): void => {
    pairing.unique((entry) => bodyOf(entry)?.concat(entry.scope ?? ''));
    pairing.unique(bodyOf);
  };
  pairByBody();
  // The next compile of a log may have a function much like the last one's, so similarity counts only within one compile.
  if (!isSameCompile && ![...pairing.pairs.keys()].some(isNamed)) return;
  while (freeTakenNames(pairing, bodyOf, texts)) pairByBody();
  pairing.bestFirst(
    (entry) => operationOf(entry)?.concat(entry.scope ?? ''),
    (old, now) => {
      const similarity = texts.bodySimilarity(old.text as Range, now.text as Range);
      return similarity >= NEARLY_SAME ? similarity : 0;
    },
  );
}

/** Undoes one pairing by name, as when `k0` is removed and `k1` is renamed to `k0`. False if there is no such pair. */
function freeTakenNames(pairing: Pairing, bodyOf: (entry: Entry) => string | undefined, texts: DumpTexts): boolean {
  const vanished = groupBy(pairing.before, bodyOf);
  // Reading every body would slow the scan of a module that loses a function.
  const stems = new Set([...pairing.before].map(stemOf));
  for (const [now, old] of vanished.size > 0 ? pairing.pairs : []) {
    if (!stems.has(stemOf(now))) continue;
    const [other, ...more] = vanished.get(bodyOf(now) ?? '') ?? [];
    if (!other || more.length > 0 || bodyOf(old) === bodyOf(now)) continue;
    // A function may also get another's body by inlining it, or by being simplified in the same way.
    const [was, is] = [old.text, now.text] as Range[];
    if (texts.summary(was).symbols.has(other.name) || texts.bodySimilarity(was, is) >= SIMILAR) continue;
    pairing.unpair(now);
    pairing.pair(other, now);
    return true;
  }
  return false;
}
