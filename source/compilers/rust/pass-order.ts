/** The passes of rustc 1.95 in their order, after the first dump of older releases. One that runs twice is at its last run, whose files are the ones left. */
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
export function rankOfPass(pass: string): number {
  const at = PASSES.indexOf(pass);
  return at >= 0 ? at : PASSES.indexOf('SimplifyLocals-final') - 0.5;
}
