/** Which functions a module has, as its dumps come. */
import { excerpt, type Problems } from '../../../ir/problems.js';
import { rootOf } from '../outline/outline.js';
import type { Module, Unit } from './module.js';
import type { PrintedDump } from './printed-dump.js';
import type { Placed } from './subjects.js';

/** Brings the module's functions up to date with those of a dump, and gives the unit of each and those that are gone. */
export function enter(
  module: Module,
  dump: PrintedDump,
  { scope, units: known }: Placed,
  problems: Problems,
): { units: (Unit | undefined)[]; removed: Unit[] } {
  const { functions, scopes } = dump.contents;
  const units = functions.map((found, at) => known[at] ?? (found.text && module.add(found, functions)));
  if (scope === undefined) return { units, removed: [] };
  const printed = new Set(units);
  const removed = dump.isWhole ? module.within(scope).filter((unit) => !printed.has(unit)) : [];
  for (const unit of removed) module.remove(unit);
  functions.forEach((found, at) => {
    const unit = units[at];
    if (!unit) return;
    if (unit.scope === undefined && unit.line > 0 && !scope && module.hasTwin(unit)) doubt(unit, dump.line, problems);
    if (unit.name !== found.name) module.rename(unit, found, functions);
    module.place(unit, scope + found.scope);
  });
  const root = rootOf(dump.outline)?.head;
  if (scope === '') [module.top, module.scopes] = [root, new Map(scopes)];
  else if (root && module.top)
    for (const [inner, head] of [['', root] as const, ...scopes]) module.scopes.set(scope + inner, head);
  return { units, removed };
}

/** Its dumps so far were taken for those of one function, before the log showed that there are several. */
function doubt(unit: Unit, line: number, problems: Problems): void {
  unit.gaps.mixedUntil = line;
  const message = `several functions are called ${excerpt(unit.name, 200)}, and their dumps before this one are shown as those of one; add --mlir-print-ir-module-scope and --mlir-disable-threading`;
  problems.add('same-name', message, { line });
}

/** Warns of the names that a first dump of the outer module has more functions of than were told apart. */
export function doubtMerged(module: Module, { contents, line }: PrintedDump, problems: Problems): void {
  const counts = new Map<string, number>();
  for (const { name, head } of contents.functions) if (head.isCallable) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const [name, count] of counts) {
    const units = module.named(name).filter(({ head }) => head.isCallable);
    if (units.length < count) for (const unit of units) if (unit.scope !== undefined) doubt(unit, line, problems);
  }
}
