/** Which pass made a function, and which removed it. Only a pass over a container may do either. */
import { DumpKind } from '../../../dumps/dump-list.js';
import type { Unit } from './module.js';
import { endsFirLowering } from './nesting.js';
import type { Reading } from './reading.js';

/** flang's lowering, if the dump shows its work and has no banner of it. */
const loweringShownBy = ({ module, dump, enclosing }: Reading): string | undefined =>
  dump.banner?.side === 'before' && endsFirLowering(dump.banner.pass) ? module.lowering : enclosing;

/** Whether the log shows the module just before the pass whose result a dump is. */
const wasAnnounced = ({ module }: Reading, pass: string): boolean =>
  module.outside.announced.has(pass) || module.widePasses.some((each) => each.pass === pass);

/** Call it before the first dump of a function is recorded. */
export function recordCreation(
  { source, operations, announced, scope }: Unit,
  reading: Reading,
  isCallable: boolean,
): void {
  const { module, dump, level, enclosing } = reading;
  const { banner, line } = dump;
  if (operations.length > 0 || !module.hasAllFunctions) return;
  if (level === 'operation' && (banner?.side === 'after' || !isCallable)) return;
  source.notes.isMade = true;
  if (banner?.side === 'after') {
    if (!wasAnnounced(reading, banner.pass)) source.notes.add(enclosing ? line - 1 : line, { isOneSided: true });
    return;
  }
  const lowering = loweringShownBy(reading);
  // The dump before the latest pass over a container around it did not have it yet.
  const passes = module.widePasses.filter((each) => scope === undefined || `${scope}::`.startsWith(`${each.scope}::`));
  const last = passes.at(-1);
  if (lowering) {
    source.logged.add(DumpKind.Partial, lowering, line - 1);
    announced.set(lowering, line - 1);
  } else if (last && module.coverage.printedAfter.size === 0) {
    source.logged.add(DumpKind.Partial, last.pass, last.line);
    const earlier = scope === undefined ? passes.slice(0, -1) : [];
    source.notes.add(last.line, { isOneSided: true, covers: earlier.map(({ pass }) => pass) });
  }
}

/** The pass that removed a function which a dump lacks, with the line that it is listed at, if the log shows one. */
export function removerOf({ pending }: Unit, reading: Reading): { pass: string; line: number } | undefined {
  const { module, dump, level } = reading;
  const { banner, line } = dump;
  const lowering = loweringShownBy(reading);
  if (lowering) return { pass: lowering, line: line - 1 };
  if (dump.part) return { pass: dump.part.pass, line };
  if (banner?.side === 'after') return level === 'operation' ? undefined : { pass: banner.pass, line };
  if (module.coverage.printedAfter.size > 0) return undefined;
  if (pending?.isWide) return pending;
  return module.stretch.inliner ? { pass: module.stretch.inliner, line: line - 1 } : undefined;
}
