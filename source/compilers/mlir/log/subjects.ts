/** Works out what a dump is of. Only its text says so, unless it has module scope. */
import { type Found, type Op, rootOf } from '../outline/outline.js';
import type { Module, Unit } from './module.js';
import type { PrintedDump } from './printed-dump.js';
import type { Texts } from './texts.js';

const BUILTIN_MODULE = 'builtin.module';

/** A dump, placed in a module. */
export interface Placed {
  /** The container that it prints: empty for the top module, and undefined if it prints none. */
  readonly scope: string | undefined;
  /** For each function in it; undefined for a new one. */
  readonly units: (Unit | undefined)[];
  /** Set if it could as well be of another function of the same name: all those that it may be of. */
  readonly rivals?: readonly Unit[];
}

export function place(module: Module, dump: PrintedDump): Placed {
  const { functions } = dump.contents;
  const root = rootOf(dump.outline);
  const isInLog = dump.banner !== undefined || dump.part !== undefined || dump.heading !== undefined;
  if (root || !isInLog || dump.banner?.unit) {
    const scope = root && isInLog && !dump.banner?.unit ? scopeOf(module, root, dump) : '';
    return { scope, units: module.identify(dump, scope) };
  }
  if (functions.length === 0) return { scope: undefined, units: [] };
  const [{ name, head, text }] = functions;
  const kin = module
    .named(name)
    .filter((unit) => unit.head.isCallable === head.isCallable || unit.head.name === head.name);
  let named = narrowed(kin, (unit) => unit.head.name === head.name);
  if (named.length < 2) return { scope: undefined, units: [named[0]] };
  const { texts } = module;
  named = narrowed(named, ({ scope }) => isInDirectory(scope, dump.path));
  if (text && head.symbol === undefined) {
    const { symbolList } = texts.summary(text);
    named = narrowed(named, ({ last }) => texts.summary(last).symbolList === symbolList);
    named = best(announced(named, dump), ({ last }) => texts.sharedSymbols(last, text));
  }
  const likest = text ? best(announced(named, dump), ({ last }) => texts.likeness(last, text)) : named;
  const unit = whoseTurn(likest, dump);
  // A function that is like another comes out of a pass more like what that one has become than like what it was.
  const isOutOfTurn = unit !== undefined && hasHad(unit, dump) && named.some((other) => !hasHad(other, dump));
  const isGuess = (likest.length > 1 || isOutOfTurn) && !isAnnounced(likest, dump);
  return { scope: undefined, units: [unit], rivals: isGuess ? named : undefined };
}

/** Those with the highest score. */
function best<Thing>(things: readonly Thing[], scoreOf: (thing: Thing) => number): readonly Thing[] {
  if (things.length < 2) return things;
  const scores = things.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b));
  return things.filter((_, at) => scores[at] === highest);
}

/** Those that pass a test, or all if none does. */
function narrowed<Thing>(things: readonly Thing[], test: (thing: Thing) => boolean): readonly Thing[] {
  const some = things.length > 1 ? things.filter(test) : things;
  return some.length > 0 ? some : things;
}

const isInDirectory = (scope: string | undefined, path: string | undefined): boolean =>
  path !== undefined && (scope ?? '').split('::').every((name) => /^(?:\(|$)/.test(name) || path.includes(`_${name}/`));

const awaits = ({ pending }: Unit, { banner }: PrintedDump): boolean =>
  banner?.side === 'after' && pending?.pass === banner.pass;
const announced = (units: readonly Unit[], dump: PrintedDump): readonly Unit[] =>
  narrowed(units, (unit) => awaits(unit, dump));
const isAnnounced = (units: readonly Unit[], dump: PrintedDump): boolean => units.every((unit) => awaits(unit, dump));

const hasHad = ({ turn }: Unit, { banner }: PrintedDump): boolean => turn.includes(banner?.pass ?? '');

/** Each takes all of a pipeline before the next starts, so the first that has not had the pass is the likeliest. */
function whoseTurn(units: readonly Unit[], dump: PrintedDump): Unit | undefined {
  return units.find((unit) => !hasHad(unit, dump)) ?? units.at(-1);
}

function scopeOf(module: Module, { head }: Op, { contents, path }: PrintedDump): string {
  const known = [...module.scopes]
    .filter(([, other]) => other.symbol === head.symbol && other.name === head.name)
    .map(([scope]) => scope);
  const isModule = head.name === BUILTIN_MODULE || module.top?.name === head.name;
  if (known.length === 0) return isModule ? '' : `::${head.symbol ?? '(1)'}`;
  const candidates = narrowed(known, (scope) => isInDirectory(scope, path));
  const agreement = (scope: string): number =>
    contents.functions.filter((found) => module.named(found.name).some((unit) => unit.scope === scope + found.scope))
      .length;
  const mayBeTop = isModule && module.top?.symbol === head.symbol;
  return [...(mayBeTop ? [''] : []), ...candidates].reduce((a, b) => (agreement(b) > agreement(a) ? b : a));
}

/** Which functions of a dump the pass ran on, by position, and whether it ran on a container, or on the top module. */
export interface Subjects {
  readonly positions: readonly number[];
  readonly level: 'top' | 'container' | 'operation';
}

/** Whether the banner of a dump with module scope fits several of its functions. */
export const isAmbiguous = ({ banner, contents }: PrintedDump): boolean =>
  banner?.unit !== undefined &&
  contents.functions.filter(({ head }) => head.name === banner.unit?.name && head.symbol === banner.unit.symbol)
    .length > 1;

export function subjectsOf(
  dump: PrintedDump,
  { scope, units }: Placed,
  texts: Texts,
  next: PrintedDump | undefined,
): Subjects {
  const { functions, scopes } = dump.contents;
  const all = functions.map((_, at) => at);
  const unit = dump.banner?.unit;
  if (!unit) return { positions: all, level: scope === undefined ? 'operation' : scope === '' ? 'top' : 'container' };
  const isIt = ({ name, symbol }: Found['head']): boolean => name === unit.name && symbol === unit.symbol;
  const root = rootOf(dump.outline);
  if (root && isIt(root.head)) return { positions: all, level: 'top' };
  const inner = [...scopes].filter(([, head]) => isIt(head)).map(([each]) => `${each}::`);
  if (inner.length > 0) {
    const positions = all.filter((at) => inner.some((each) => `${functions[at].scope}::`.startsWith(each)));
    return { positions, level: 'container' };
  }
  const named = all.filter((at) => isIt(functions[at].head));
  if (named.length < 2) return { positions: named, level: 'operation' };
  // The banner does not say which of them it means, so it is the one that changes.
  const changes = named.map((at) => {
    const { name, scope, text } = functions[at];
    const isNamesake = (found: Found): boolean => found.name === name && found.scope === scope;
    const rank = functions.slice(0, at).filter(isNamesake).length;
    const other =
      dump.banner?.side === 'after' ? units[at]?.last : next?.contents.functions.filter(isNamesake)[rank]?.text;
    return text && other ? texts.difference(other, text) : 0;
  });
  const most = changes.reduce((a, b) => Math.max(a, b));
  const likely = named.filter((_, at) => changes[at] === most);
  const turn = whoseTurn(
    announced(
      likely.flatMap((at) => units[at] ?? []),
      dump,
    ),
    dump,
  );
  return { positions: [turn ? units.indexOf(turn) : likely[0]], level: 'operation' };
}
