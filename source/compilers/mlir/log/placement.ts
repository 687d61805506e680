/**
 * Finds which container and which known functions a dump shows, and which of them its pass ran on. Without module
 * scope the banner names no operation, so only the dump's text can tell. Nothing here changes any state.
 */
import { isSameOp, isWithin, type OpHeader, type PrintedFunction } from '../outline/outline.js';
import type { Level, PrintedDump } from './dump.js';
import { identify } from './identity.js';
import type { Module } from './module.js';
import { Difference, type DumpTexts } from './texts.js';
import type { Functions, TrackedFunction } from './tracked-function.js';

export interface Placement {
  /** The scope of the container that the dump prints: empty for the top module, and undefined if it prints none. */
  readonly scope: string | undefined;
  /** For each function in the dump, which known one it is; undefined for a new one. */
  readonly known: readonly (TrackedFunction | undefined)[];
  /** Set if the choice is a guess among several functions of one name: all that the dump may be of. */
  readonly candidates?: Functions;
}

export function place(module: Module, dump: PrintedDump): Placement {
  const { banner, root } = dump;
  const isPlain = !banner && !dump.part && dump.heading === undefined;
  const showsTop = isPlain || banner?.anchor !== undefined;
  const scope = showsTop ? '' : root && scopeOf(module, root, dump);
  if (scope !== undefined) return { scope, known: identify(module, dump, scope) };
  return dump.functions.length > 0 ? placeAlone(module, dump) : { scope, known: [] };
}

/** Which of the module's containers the `root` of a dump is. */
function scopeOf(module: Module, root: OpHeader, { functions, path }: PrintedDump): string {
  const scopes = [...module.scopes].filter(([, other]) => isSameOp(other, root)).map(([scope]) => scope);
  const isModule = root.name === 'builtin.module' || module.top?.name === root.name;
  if (scopes.length === 0) return isModule ? '' : `::${root.symbol ?? '(1)'}`;
  const candidates = preferring(scopes, (scope) => isInDirectory(scope, path));
  const countShared = (scope: string): number =>
    functions.filter((printed) => module.named(printed.name).some((was) => was.scope === scope + printed.scope)).length;
  const mayBeTop = isModule && module.top?.symbol === root.symbol;
  return best(mayBeTop ? ['', ...candidates] : candidates, countShared)[0];
}

/** Places a dump of one function. Its name may be that of several, in different symbol tables. */
function placeAlone(module: Module, dump: PrintedDump): Placement {
  const { texts } = module;
  const [{ name, header, text }] = dump.functions;
  const isSameName = (other: TrackedFunction): boolean => other.header.name === header.name;
  const related = module.named(name).filter((was) => was.header.isCallable === header.isCallable || isSameName(was));
  let candidates = preferring(related, isSameName);
  if (candidates.length < 2) return { scope: undefined, known: [candidates[0]] };
  candidates = preferring(candidates, ({ scope }) => isInDirectory(scope, dump.path));
  if (text && header.symbol === undefined) {
    const { symbolList } = texts.summary(text);
    candidates = preferring(candidates, ({ last }) => texts.summary(last).symbolList === symbolList);
    candidates = best(awaiting(candidates, dump), ({ last }) => texts.symbolSimilarity(last, text));
  }
  const closest = text ? best(awaiting(candidates, dump), ({ last }) => texts.similarity(last, text)) : candidates;
  const chosen = nextInTurn(closest, dump);
  // Of two similar functions, the second leaves a pass looking more like the first's result than like its own input.
  const isOutOfTurn = chosen && hasHadPass(chosen, dump) && candidates.some((other) => !hasHadPass(other, dump));
  const isGuess = (closest.length > 1 || isOutOfTurn) && !closest.every((tracked) => awaits(tracked, dump));
  return { scope: undefined, known: [chosen], candidates: isGuess ? candidates : undefined };
}

/** Whether the anchor in a dump's banner fits several of its functions. */
export const hasAmbiguousAnchor = ({ banner, functions }: PrintedDump): boolean =>
  banner?.anchor !== undefined && functions.filter(({ header }) => isSameOp(header, banner.anchor)).length > 1;

/** What a dump's pass ran on: the positions of the functions in the dump, and the level. */
export function targetsOf(
  dump: PrintedDump,
  scope: string | undefined,
  shown: Placement['known'],
  texts: DumpTexts,
  next: PrintedDump | undefined,
): { positions: readonly number[]; level: Level } {
  const { banner, functions, scopes, root } = dump;
  const all = functions.map((_, at) => at);
  const anchor = banner?.anchor;
  if (!anchor) return { positions: all, level: scope === undefined ? 'operation' : scope === '' ? 'top' : 'container' };
  if (isSameOp(root, anchor)) return { positions: all, level: 'top' };
  const containers = [...scopes].filter(([, header]) => isSameOp(header, anchor));
  if (containers.length > 0) {
    const positions = all.filter((at) => containers.some(([inner]) => isWithin(functions[at].scope, inner)));
    return { positions, level: 'container' };
  }
  const named = all.filter((at) => isSameOp(functions[at].header, anchor));
  if (named.length < 2) return { positions: named, level: 'operation' };
  // The banner does not say which of them it means, so take the one that the pass changes.
  const changed = best(named, (at) => {
    const { name, scope, text } = functions[at];
    const isNamesake = (other: PrintedFunction): boolean => other.name === name && other.scope === scope;
    const rank = functions.slice(0, at).filter(isNamesake).length;
    const otherSide = banner.side === 'after' ? shown[at]?.last : next?.functions.filter(isNamesake)[rank]?.text;
    return text && otherSide ? texts.difference(otherSide, text) : Difference.None;
  });
  const candidates = changed.flatMap((at) => shown[at] ?? []);
  const chosen = nextInTurn(awaiting(candidates, dump), dump);
  return { positions: [chosen ? shown.indexOf(chosen) : changed[0]], level: 'operation' };
}

/** The items with the highest score. */
function best<Item>(items: readonly Item[], scoreOf: (item: Item) => number): readonly Item[] {
  if (items.length < 2) return items;
  const scores = items.map(scoreOf);
  const highest = scores.reduce((a, b) => Math.max(a, b));
  return items.filter((_, at) => scores[at] === highest);
}

/** The items that pass a test, or all if none does. */
const preferring = <Item>(items: readonly Item[], test: (item: Item) => boolean): readonly Item[] =>
  best(items, (item) => Number(test(item)));

/** `--mlir-print-ir-tree-dir` names a directory after each container: `gpu_module_left/`. */
const isInDirectory = (scope: string | undefined, path: string | undefined): boolean =>
  path !== undefined && (scope ?? '').split('::').every((name) => /^(?:\(|$)/.test(name) || path.includes(`_${name}/`));

/** Whether a dump could be the result of a function's pending pass. */
const awaits = ({ pending }: TrackedFunction, { banner }: PrintedDump): boolean =>
  banner?.side === 'after' && pending?.pass === banner.pass;

const awaiting = (functions: Functions, dump: PrintedDump): Functions =>
  preferring(functions, (tracked) => awaits(tracked, dump));

const hasHadPass = ({ round }: TrackedFunction, { banner }: PrintedDump): boolean => round.includes(banner?.pass ?? '');

/** Each function takes a whole nested pipeline in turn, so the first that has not had the pass is the likeliest. */
const nextInTurn = (functions: Functions, dump: PrintedDump): TrackedFunction | undefined =>
  functions.find((tracked) => !hasHadPass(tracked, dump)) ?? functions.at(-1);
