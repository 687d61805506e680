import { rootOf } from '../outline/outline.js';
import type { Module, Unit } from './module.js';
import type { PrintedDump } from './printed-dump.js';
import type { Placed } from './subjects.js';
import type { Texts } from './texts.js';

/** One dialect may come back, as `arith` does with a folded constant. */
const RETURNING_DIALECTS = 2;

const hasBeen = (unit: Unit | undefined, operation: string): boolean =>
  unit !== undefined && unit.operations.at(-1) !== operation && unit.operations.includes(operation);

/** Whether a dump is the first of another compile. Nothing in a log says so, and names recur. `maybe` if it is unclear. */
export function startsOver(module: Module, dump: PrintedDump, placed: Placed, texts: Texts): 'yes' | 'maybe' | 'no' {
  const { opening, top } = module;
  const { banner, contents } = dump;
  if (!opening || !banner) return 'no';
  const isOpening = banner.pass === opening.pass && banner.side === opening.side;
  // The passes around one that failed fail too.
  if (module.hasEnded && !banner.failed && (placed.scope === '' || (isOpening && top))) return 'yes';
  // A pass may rename the module, or replace all its functions.
  if (banner.side === 'after' && placed.scope === '' && module.outside.announced.has(banner.pass)) return 'no';
  const root = rootOf(dump.outline)?.head;
  const isOnTop =
    placed.scope === '' && (!banner.unit || (banner.unit.name === root?.name && banner.unit.symbol === root.symbol));
  if (module.hasFailed && !banner.failed && isOnTop) return 'yes';
  if (placed.scope === '' && top && root?.symbol !== top.symbol && (isOpening || top.symbol)) return 'yes';
  // Any two programs may have initializers that are alike.
  const hasSymbols = contents.functions.some(({ head }) => head.symbol !== undefined);
  const areStrangers =
    !contents.functions.some(
      ({ head, text }, at) => text && placed.units[at] && (head.symbol !== undefined || !hasSymbols),
    ) &&
    contents.functions.length > 0 &&
    module.live.size > 0 &&
    dump.isWhole;
  // A compile that began on the whole module would do so again. These are functions that a pass has made.
  const isNestedOpening = isOpening && module.openingScope !== '';
  if (areStrangers && (placed.scope === '' || (isNestedOpening && top && !module.stretch.inliner))) return 'yes';
  // Lowering goes one way: an `llvm.func` does not become a `func.func` again.
  if (contents.functions.some(({ head }, at) => hasBeen(placed.units[at], head.name))) return 'yes';
  if (!isOpening) return 'no';
  const known = contents.functions.flatMap(({ head, text }, at) => {
    const unit = placed.units[at];
    return unit && text ? { unit, head, text } : [];
  });
  // Where passes print what they change, nothing changes on the way to a dump before one.
  const isChanged = ({ unit, text }: (typeof known)[number]): boolean => texts.difference(unit.last, text) === 2;
  if (isOnTop && banner.side === 'before' && module.coverage.printedAfter.size > 0 && known.some(isChanged))
    return 'yes';
  // A function that has failed takes no further pass.
  if (
    !banner.failed &&
    known.some(({ unit, head }) => unit.hasFailed && (!banner.unit || banner.unit.symbol === head.symbol))
  )
    return 'yes';
  const back = known.filter(
    ({ unit, text }) => unit.first !== unit.last && texts.likeness(unit.first, text) > texts.likeness(unit.last, text),
  );
  if (back.length === 0 || (module.stretch.inliner && placed.scope === undefined)) return 'no';
  const isSure = back.some(({ unit, text }) => {
    if (banner.side === 'before' && !unit.pending) return true;
    const [first, last] = [texts.dialects(unit.first), texts.dialects(unit.last)];
    return [...texts.dialects(text)].filter((each) => first.has(each) && !last.has(each)).length >= RETURNING_DIALECTS;
  });
  return isSure ? 'yes' : 'maybe';
}
