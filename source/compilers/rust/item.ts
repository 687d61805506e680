/** An item is anything that has MIR. This puts the dumps of one item in order, and turns them into passes. */

import { DumpKind, NO_TEXT, type Range, Report } from '../../dumps/dump-list.js';
import type { Gaps } from '../../dumps/gaps.js';
import type { LogBuilder } from '../../dumps/log-builder.js';
import type { LoggedFunction } from '../../dumps/logged-function.js';
import type { FileTimes } from '../../input/directory.js';
import { excerpt } from '../../ir/problems.js';
import { type FileName, GLUE, isNext } from './files.js';

export interface MirDump extends Omit<FileName, 'item'>, FileTimes {
  readonly line: number;
  /** Undefined if the file is cut off. */
  readonly range: Range | undefined;
}

/** The dumps of one body: a function, a closure, a constant or a shim. */
export interface Item {
  /** What its files' names begin with: `shop.{impl#0}-drop`. */
  readonly series: string | undefined;
  /** As the heading has it: `<impl at shop.rs:8:1: 8:20>::drop`. */
  path: string | undefined;
  /** The suffix of its name if it is not the function itself, such as `::{shim}`. */
  readonly variant: string | undefined;
  readonly dumps: MirDump[];
}

export const crateOf = ({ series }: Item): string | undefined => series?.slice(0, series.indexOf('.'));

/** Whether rustc generated it for a type, like drop glue. It is then dumped under a name from `core` or `std`. */
export const isGlue = ({ series, path = '' }: Item): boolean =>
  series === undefined ? /^(?:std|core)::/.test(path) : GLUE.test(series);

/**
 * rustc dumps both before and after each pass that the filter selects. So a change with no dump before it, as at the
 * dump that marks a phase, was made by passes that were filtered out.
 */
export const MIR_GAPS: Gaps = {
  hiddenChangeNote: 'it changed only declarations: of locals, of scopes or of names for the debugger',
  at: () => ({ covers: () => [], unprinted: () => 'some' }),
};

/** Orders dumps that have no numbers by `PASSES`, and otherwise as they were found. */
function inUsualOrder(dumps: readonly MirDump[]): MirDump[] {
  const found = new Map(dumps.map(({ pass }, at) => [pass, at]));
  return dumps.toSorted(
    (a, b) =>
      rankOfPass(a.pass) - rankOfPass(b.pass) ||
      (found.get(a.pass) ?? 0) - (found.get(b.pass) ?? 0) ||
      Number(a.side === 'after') - Number(b.side === 'after'),
  );
}

function inOrder({ series, dumps }: Item, log: LogBuilder): readonly MirDump[] {
  if (dumps[0].number.length > 0) return dumps;
  const message =
    series === undefined
      ? 'dumps that are joined into one file do not tell the order of their passes; open their directory'
      : 'the files have no pass numbers, so the passes are put in their usual order, and of a pass that ran twice only the last run is left; compile without -Zdump-mir-exclude-pass-number';
  if (dumps.some(({ pass }) => pass !== dumps[0].pass)) log.warn('lost-order', message, dumps[0].line);
  return inUsualOrder(dumps);
}

/** Records an item's dumps as the passes of a function. */
export function addDumps(source: LoggedFunction, item: Item, log: LogBuilder): void {
  const dumps = inOrder(item, log);
  /** The passes that have begun and not ended. A coroutine's `StateTransform` runs others. */
  const running: MirDump[] = [];
  dumps.forEach((dump, at) => {
    const { side, pass, line, range, number } = dump;
    const previous: MirDump | undefined = dumps[at - 1];
    if (side === 'after') {
      const resumes = running.at(-1)?.pass === pass && running.pop() !== previous;
      const follows = previous?.side === 'after' && (resumes || isNext(previous.number, number));
      if (follows && previous.range) source.dump(DumpKind.State, pass, line, previous.range);
      source.dump(range ? DumpKind.After : DumpKind.Partial, pass, line, range ?? NO_TEXT, Report.UnitChanged);
      return;
    }
    const outer = previous?.side === 'before' && dumps.slice(at).some((later) => later.pass === previous.pass);
    if (range && outer) {
      const remark = `this is what it did before it ran ${pass}`;
      source.dump(DumpKind.After, previous.pass, line, { ...range, remark }, Report.UnitChanged);
    }
    if (range) source.dump(DumpKind.State, pass, line, range);
    if (side === 'before') running.push(dump);
  });
  const last = running.at(-1);
  if (item.series === undefined || !last?.range || last !== dumps.at(-1)) return;
  source.dump(DumpKind.Partial, last.pass, last.line);
  const message = `there is no dump after ${excerpt(last.pass)}: the compiler crashed or was stopped in it`;
  log.warn('cut-off', message, last.line);
}

/**
 * The passes of rustc 1.95 in order, after the first dump of older releases. A pass that runs twice is listed at its
 * last run, which overwrites the files of the first.
 */
const PASSES = `
  mir_map built SimplifyCfg-initial PromoteTemps SimplifyCfg-promote-consts analysis ImpossiblePredicates CleanupPostBorrowck
  SimplifyCfg-post-analysis Derefer analysis-post-cleanup PostAnalysisNormalize Subtyper ElaborateDrops
  AbortUnwindingCalls AddMovesForPackedDrops EraseDerefTemps ElaborateBoxDerefs StateTransform runtime LowerIntrinsics
  RemovePlaceMention SimplifyCfg-pre-optimizations runtime-post-cleanup CheckAlignment CheckNull CheckEnums
  LowerSliceLenCalls InstSimplify-before-inline ForceInline Inline RemoveStorageMarkers RemoveZsts RemoveUnneededDrops
  UnreachableEnumBranching UnreachablePropagation SimplifyCfg-after-unreachable-enum-branching
  InstSimplify-after-simplifycfg SimplifyConstCondition-after-inst-simplify ReferencePropagation
  ScalarReplacementOfAggregates SimplifyLocals-before-const-prop DeadStoreElimination-initial GVN
  SimplifyLocals-after-value-numbering SsaRangePropagation MatchBranchSimplification SingleUseConsts
  SimplifyConstCondition-after-const-prop JumpThreading EarlyOtherwiseBranch SimplifyComparisonIntegral
  SimplifyConstCondition-final RemoveNoopLandingPads SimplifyCfg-final CopyProp DeadStoreElimination-final
  DestinationPropagation SimplifyLocals-final AddCallGuards PreCodegen runtime-optimized
`
  .trim()
  .split(/\s+/);

/** Where a pass stands among the others. An unknown one is most likely an optimization, so it goes at the end of those. */
function rankOfPass(pass: string): number {
  const at = PASSES.indexOf(pass);
  return at >= 0 ? at : PASSES.indexOf('SimplifyLocals-final') - 0.5;
}
