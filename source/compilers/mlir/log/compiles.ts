/**
 * Decides which module a dump belongs to. A log may hold several compiles, and nothing marks where one ends. Nor does
 * a dump of a `builtin.module` say whether another module is around it. So each inner module is followed as a compile
 * of its own, suspended when the next begins, and adopted by the outer module once that is printed.
 */
import { isSameOp, type OpHeader, type PrintedFunction } from '../outline/outline.js';
import type { Banner, PrintedDump } from './dump.js';
import type { Module } from './module.js';
import type { Placement } from './placement.js';
import { Difference } from './texts.js';

/** One dialect may reappear within a compile, as `arith` does when a constant is folded. Two hardly do. */
const REAPPEARING_DIALECTS = 2;

export class Compiles {
  current: Module;
  /** The earlier modules, oldest first, that may yet go on, or turn out to be siblings of the current one. */
  readonly suspended: Module[] = [];

  constructor(readonly create: () => Module) {
    this.current = create();
  }

  suspend(): void {
    this.suspended.push(this.current);
    this.current = this.create();
  }

  restart(): void {
    this.suspended.length = 0;
    this.current = this.create();
  }

  /** Switches to the suspended module that a dump resumes, or to a new module around the latest ones. False if neither. */
  switchTo(dump: PrintedDump): boolean {
    const { suspended, current } = this;
    const resumed = resumedBy(dump, current, suspended);
    if (resumed) {
      suspended.splice(suspended.lastIndexOf(resumed), 1);
      suspended.push(current);
      this.current = resumed;
    } else {
      const inner = enclosedBy(dump, current, suspended);
      if (inner.length === 0) return false;
      suspended.length -= inner.length - 1;
      this.current = this.create();
      for (const [module, scope] of inner) this.current.adopt(module, scope);
    }
    if (!this.current.top) this.current.warnAmbiguousNames(dump);
    return true;
  }
}

const repeatsFirstBanner = ({ firstBanner }: Module, { banner }: PrintedDump): boolean =>
  banner?.pass === firstBanner?.pass && banner?.side === firstBanner?.side;

const hasContainer = ({ scopes }: Module | PrintedDump, header: OpHeader | undefined): boolean =>
  [...scopes.values()].some((each) => isSameOp(each, header));

/** How many of a module's functions a dump would have, if the module were the dump's container at `scope`. */
const countShared = (module: Module, { functions }: PrintedDump, scope: string): number =>
  functions.filter(
    (printed) =>
      printed.header.symbol !== undefined &&
      module.named(printed.name).some((known) => known.scope !== undefined && scope + known.scope === printed.scope),
  ).length;

/** The latest modules that turn out to be inside a dump, oldest first, each with its scope there. */
function enclosedBy(dump: PrintedDump, current: Module, suspended: readonly Module[]): [Module, string][] {
  const found: [Module, string][] = [];
  if (!dump.root || dump.banner?.anchor || dump.scopes.size === 0) return found;
  const taken = new Set<string>();
  for (let at = suspended.length; at >= 0; at--) {
    const module = suspended[at] ?? current;
    const hasOnlyFunctions = !module.top && dump.functions.some(({ name }) => module.named(name).length > 0);
    const scope = hasOnlyFunctions ? '' : scopeIn(dump, module, taken);
    if (scope === undefined) break;
    taken.add(scope);
    found.push([module, scope]);
  }
  return found.some(([{ top }]) => top) ? found.reverse() : [];
}

/** The scope of a dump's container that is what had been taken for a top module, if there is one. */
function scopeIn(dump: PrintedDump, module: Module, taken: ReadonlySet<string>): string | undefined {
  let [best, most]: [string | undefined, number] = [undefined, -1];
  for (const [scope, header] of module.status === 'ended' ? [] : dump.scopes) {
    if (!isSameOp(header, module.top) || taken.has(scope)) continue;
    const shared = countShared(module, dump, scope);
    if (shared > most) [best, most] = [scope, shared];
  }
  if (best === undefined || (most === 0 && module.functions.size > 0 && module.top?.symbol === undefined))
    return undefined;
  return isSameOp(dump.root, module.top) && most <= countShared(module, dump, '') ? undefined : best;
}

/** The suspended module that a dump goes on with, as when threads compile several modules side by side. */
function resumedBy(dump: PrintedDump, current: Module, suspended: readonly Module[]): Module | undefined {
  const { banner, root } = dump;
  const previous = suspended.at(-1);
  if (!previous || !banner) return undefined;
  if (returnsTo(previous, dump, current)) return previous;
  if (banner.anchor || !root) return undefined;
  if (root.symbol === undefined) {
    if (banner.side === 'before' || countShared(current, dump, '') > 0) return undefined;
    return suspended.findLast((module) => module.isRunning(banner.pass) && countShared(module, dump, '') > 0);
  }
  if (isSameOp(root, current.top) || hasContainer(current, root)) return undefined;
  const module = suspended.findLast(({ top }) => isSameOp(top, root));
  return module && module.status !== 'ended' && !repeatsFirstBanner(module, dump) ? module : undefined;
}

/** Whether a dump resumes `outer` after a pass has run a compile of its own, as IREE does to evaluate constants. */
function returnsTo(outer: Module, dump: PrintedDump, current: Module): boolean {
  if (outer.status !== 'running' || !current.running.hasAllFunctions || repeatsFirstBanner(outer, dump)) return false;
  const named = dump.functions.filter(({ header }) => header.symbol !== undefined);
  const isAsItWas = ({ name, header, text }: PrintedFunction): boolean =>
    current.named(name).length === 0 &&
    outer.named(name).some((was) => was.header.name === header.name && text && outer.texts.areSimilar(was.last, text));
  return named.length > 0 && named.every(isAsItWas);
}

/** Whether a function's dump, straight after that of a named module, may begin the same pipeline on the next module. */
export const mayBeginSibling = (module: Module, dump: PrintedDump): boolean =>
  module.top?.symbol !== undefined &&
  module.firstScope === undefined &&
  !dump.banner?.anchor &&
  !dump.root &&
  repeatsFirstBanner(module, dump);

/** Whether a dump is of a module that is neither `module`, nor inside it, nor around it. */
export const isSibling = (module: Module, dump: PrintedDump): boolean =>
  dump.root?.name === module.top?.name &&
  !isSameOp(dump.root, module.top) &&
  !hasContainer(module, dump.root) &&
  !hasContainer(dump, module.top);

type Verdict = 'yes' | 'maybe' | 'no';

/** Whether a dump cannot follow the module's earlier dumps, and so is the first of another compile. */
export function startsNewCompile(module: Module, dump: PrintedDump, placement: Placement): Verdict {
  const { top, status } = module;
  const { banner, root, functions } = dump;
  const { scope, known } = placement;
  if (!module.firstBanner || !banner) return 'no';
  const repeats = repeatsFirstBanner(module, dump);
  const showsTop = scope === '';
  const ranOnTop = showsTop && (!banner.anchor || isSameOp(banner.anchor, root));
  // The passes around a failed pass fail too, so a `Failed` banner never starts a compile.
  if (status === 'ended' && !banner.failed && (showsTop || (repeats && top))) return 'yes';
  // In xDSL's log, each compile has all the passes, so only the first of them can begin another.
  if (banner.isXdsl && !repeats) return 'no';
  // A pass that is known to be running may rename the module, or replace all its functions.
  if (banner.side === 'after' && showsTop && module.isRunning(banner.pass)) return 'no';
  if (status === 'failing' && !banner.failed && ranOnTop) return 'yes';
  if (showsTop && top && root?.symbol !== top.symbol && (repeats || top.symbol)) return 'yes';
  // Unknown functions in a nested dump were made by a pass, unless the pipeline began with this same nested pass.
  const repeatsNested = repeats && module.firstScope !== '' && top && !module.running.inliner;
  if ((showsTop || repeatsNested) && module.functions.size > 0 && sharesNoFunction(dump, placement)) return 'yes';
  // Lowering goes one way: an `llvm.func` does not become a `func.func` again.
  const goesBack = ({ header }: PrintedFunction, at: number): boolean =>
    known[at] !== undefined && known[at].opNames.at(-1) !== header.name && known[at].opNames.includes(header.name);
  if (functions.some(goesBack)) return 'yes';
  return repeats ? judgeRepeatedPass(module, dump, placement, ranOnTop) : 'no';
}

function sharesNoFunction({ functions, isWhole }: PrintedDump, { known }: Placement): boolean {
  // Any two programs may have similar initializers, so those count only where there is nothing else.
  const hasSymbols = functions.some(({ header }) => header.symbol !== undefined);
  const isShared = ({ header, text }: PrintedFunction, at: number): boolean =>
    text !== undefined && known[at] !== undefined && (header.symbol !== undefined || !hasSymbols);
  return isWhole && functions.length > 0 && !functions.some(isShared);
}

/** The pipeline's first pass comes again: as a later run in this compile, or because the same source is compiled anew. */
function judgeRepeatedPass(module: Module, dump: PrintedDump, placement: Placement, ranOnTop: boolean): Verdict {
  const { texts } = module;
  const { side, failed, anchor } = dump.banner as Banner;
  const shown = dump.functions.flatMap(({ header, text }, at) => {
    const tracked = placement.known[at];
    return tracked && text ? { tracked, header, text } : [];
  });
  // Where passes print their results, a `Before` dump shows just what the previous dump did.
  const mustBeUnchanged = ranOnTop && side === 'before' && module.coverage.hasResults;
  if (mustBeUnchanged && shown.some(({ tracked, text }) => texts.difference(tracked.last, text) === Difference.Code))
    return 'yes';
  // No further pass runs on a function after one has failed on it.
  const targets = shown.filter(({ header }) => !anchor || anchor.symbol === header.symbol);
  if (!failed && targets.some(({ tracked }) => tracked.hasFailed)) return 'yes';
  const reverted = shown.filter(
    ({ tracked: { first, last }, text }) =>
      first !== last && texts.similarity(first, text) > texts.similarity(last, text),
  );
  if (reverted.length === 0 || (module.running.inliner && placement.scope === undefined)) return 'no';
  const isSure = reverted.some(({ tracked, text }) => {
    // No pass was running that could have made the change.
    if (side === 'before' && !tracked.pending) return true;
    const [first, last] = [texts.dialects(tracked.first), texts.dialects(tracked.last)];
    return (
      [...texts.dialects(text)].filter((each) => first.has(each) && !last.has(each)).length >= REAPPEARING_DIALECTS
    );
  });
  return isSure ? 'yes' : 'maybe';
}
