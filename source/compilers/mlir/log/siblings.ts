/**
 * A dump of a `builtin.module` does not say whether another is around it. So until the outer one is printed, each
 * inner one is followed as a compile of its own.
 */
import { type Found, type Head, rootOf } from '../outline/outline.js';
import type { Banner } from './banner.js';
import type { Module } from './module.js';
import type { PrintedDump } from './printed-dump.js';

const isSame = (a: Head | undefined, b: Head | undefined): boolean => a?.name === b?.name && a?.symbol === b?.symbol;

const repeatsOpening = ({ opening }: Module, { banner }: PrintedDump): boolean =>
  banner?.pass === opening?.pass && banner?.side === opening?.side;

/** How many functions of a module a dump has in the container at `scope`. */
function agreement(module: Module, { contents }: PrintedDump, scope: string): number {
  return contents.functions.filter(
    (found) =>
      found.head.symbol !== undefined &&
      module.named(found.name).some((unit) => unit.scope !== undefined && scope + unit.scope === found.scope),
  ).length;
}

/** Where a dump holds what was taken for a top module, if it does. */
function scopeIn(dump: PrintedDump, module: Module, taken: ReadonlySet<string>): string | undefined {
  const isRoot = isSame(rootOf(dump.outline)?.head, module.top);
  let [best, most]: [string | undefined, number] = [undefined, -1];
  for (const [scope, head] of module.hasEnded ? [] : dump.contents.scopes) {
    if (!isSame(head, module.top) || taken.has(scope)) continue;
    const shared = agreement(module, dump, scope);
    if (shared > most) [best, most] = [scope, shared];
  }
  if (best === undefined || (most === 0 && module.live.size > 0 && module.top?.symbol === undefined)) return undefined;
  return isRoot && most <= agreement(module, dump, '') ? undefined : best;
}

/** The latest of some modules that a dump turns out to hold, each with its scope there, in their order. */
function enclosedBy(dump: PrintedDump, modules: readonly Module[]): [Module, string][] {
  const found: [Module, string][] = [];
  if (dump.banner?.unit || dump.contents.scopes.size === 0) return found;
  const taken = new Set<string>();
  for (let at = modules.length - 1; at >= 0; at--) {
    const module = modules[at];
    // Only its functions were printed.
    const isBare = !module.top && dump.contents.functions.some(({ name }) => module.named(name).length > 0);
    const scope = isBare ? '' : scopeIn(dump, module, taken);
    if (scope === undefined) break;
    taken.add(scope);
    found.push([module, scope]);
  }
  return found.some(([{ top }]) => top) ? found.reverse() : [];
}

/** Whether a dump takes a compile up where it was when a pass began one of its own, as IREE's evaluation of constants does. */
function returnsTo(outer: Module, dump: PrintedDump, current: Module): boolean {
  const named = dump.contents.functions.filter(({ head }) => head.symbol !== undefined);
  const isAsItWas = ({ name, head, text }: Found): boolean =>
    current.named(name).length === 0 &&
    outer.named(name).some((unit) => unit.head.name === head.name && text && outer.texts.areAlike(unit.last, text));
  const isOpen = !outer.hasEnded && !outer.hasFailed && current.hasAllFunctions && !repeatsOpening(outer, dump);
  return isOpen && named.length > 0 && named.every(isAsItWas);
}

/** The earlier module that a dump goes on with, as when threads take several side by side. */
function resumedBy(dump: PrintedDump, current: Module, earlier: readonly Module[]): Module | undefined {
  const previous = earlier.at(-1);
  if (previous && dump.banner && returnsTo(previous, dump, current)) return previous;
  const root = dump.banner && !dump.banner.unit ? rootOf(dump.outline)?.head : undefined;
  if (!root) return undefined;
  if (root.symbol === undefined) {
    const { side, pass } = dump.banner as Banner;
    if (side === 'before' || earlier.length === 0 || agreement(current, dump, '') > 0) return undefined;
    return earlier.findLast((module) => module.outside.announced.has(pass) && agreement(module, dump, '') > 0);
  }
  if (isSame(root, current.top)) return undefined;
  if ([...current.scopes.values()].some((head) => isSame(head, root))) return undefined;
  const module = earlier.findLast(({ top }) => isSame(top, root));
  return module && !module.hasEnded && !repeatsOpening(module, dump) ? module : undefined;
}

/** The modules before the current one, which may yet turn out to be inside one together with it. */
export class Siblings {
  readonly modules: Module[] = [];

  /** The earlier module that a dump is of, or a new one that has adopted those which the dump holds. */
  relate(dump: PrintedDump, current: Module, create: () => Module): Module | undefined {
    const { modules } = this;
    const resumed = resumedBy(dump, current, modules);
    if (!resumed && !rootOf(dump.outline)) return undefined;
    modules.push(current);
    if (resumed) return modules.splice(modules.lastIndexOf(resumed), 1)[0];
    const inner = enclosedBy(dump, modules);
    modules.length -= Math.max(1, inner.length);
    if (inner.length === 0) return undefined;
    const outer = create();
    for (const [module, scope] of inner) outer.adopt(module, scope);
    return outer;
  }
}

/** Whether a function's dump, straight after that of a named module, may begin the pipeline of the next one. */
export const mayBeginSibling = (module: Module, dump: PrintedDump): boolean =>
  module.top?.symbol !== undefined &&
  module.openingScope === undefined &&
  !dump.banner?.unit &&
  rootOf(dump.outline) === undefined &&
  repeatsOpening(module, dump);

/** Whether a dump is of a module that is neither this one, nor inside it, nor around it. */
export function isSibling(module: Module, dump: PrintedDump): boolean {
  const root = rootOf(dump.outline)?.head;
  const related = [module.top, ...module.scopes.values()];
  return (
    root?.name === module.top?.name &&
    !related.some((head) => isSame(head, root)) &&
    ![...dump.contents.scopes.values()].some((head) => isSame(head, module.top))
  );
}
