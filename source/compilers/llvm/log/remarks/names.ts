import type { Remark } from '../../../../ir/remark.js';

/** The names under which LLVM counts things for every function, as analysis remarks. They explain no decision. */
export const BOOKKEEPING: readonly string[] = [
  'size-info',
  'asm-printer',
  'prologepilog',
  'stack-frame-layout',
  'annotation-remarks',
  'kernel-resource-usage',
  'kernel-info',
];

const INLINERS = /^(?:Always|Module)?InlinerPass|\((?:always-)?inline\)$/;
const UNROLLERS = /^Loop(?:Full)?UnrollPass|\(loop-unroll\)$/;
const SELECTORS = /Instruction Selection|isel\)$/;

/** The passes that make the remarks of each name, as banners call them. */
const MAKERS: ReadonlyMap<string, RegExp> = new Map([
  ['inline', INLINERS],
  ['always-inline', INLINERS],
  ['inline-cost', INLINERS],
  ['loop-unroll', UNROLLERS],
  ['TTI', /^Loop(?:Full)?Unroll(?:AndJam)?Pass|^LoopVectorizePass|\(loop-(?:unroll|vectorize)\)$/],
  ['loop-vectorize', /^LoopVectorizePass|\(loop-vectorize\)$/],
  ['slp-vectorizer', /^SLPVectorizerPass|\(slp-vectorizer\)$/],
  ['licm', /^LN?ICMPass|\(licm\)$/],
  ['gvn', /^GVN(?:Pass)?$|\(gvn\)$/],
  ['instcombine', /^InstCombinePass|\(instcombine\)$/],
  ['loop-delete', /^LoopDeletionPass|\(loop-deletion\)$/],
  ['loop-idiom', /^LoopIdiomRecognizePass|\(loop-idiom\)$/],
  ['loop-distribute', /^LoopDistributePass|\(loop-distribute\)$/],
  ['loop-fusion', /^LoopFusePass|\(loop-fusion\)$/],
  ['tailcallelim', /^TailCallElimPass|\(tailcallelim\)$/],
  ['transform-warning', /^WarnMissedTransformationsPass|\(transform-warning\)$/],
  ['argpromotion', /^ArgumentPromotionPass|\(argpromotion\)$/],
  ['deadargelim', /^DeadArgumentEliminationPass|\(deadargelim\)$/],
  ['hotcoldsplit', /^HotColdSplittingPass|\(hotcoldsplit\)$/],
  ['consthoist', /^ConstantHoistingPass|\(consthoist\)$/],
  ['regalloc', /^Greedy Register Allocator|^RAGreedyPass/],
  ['sdagisel', SELECTORS],
  ['isel', SELECTORS],
  ['stack-protector', /^StackProtectorPass|\(stack-protector\)$/],
  ['shrink-wrap', /^Shrink ?Wrap/],
  ['machine-outliner', /^Machine ?(?:Function )?Outliner/],
]);

/** The names to ask for of a tool that takes a list and no pattern. The selectors' only tell of `-O0`. */
export const EXPLAINING: readonly string[] = [...MAKERS].flatMap(([name, maker]) => (maker === SELECTORS ? [] : name));

/** Whether a remark tells of a change. Those called `TTI` are advice, though LLVM files them under what was done. */
export const tellsOfChange = ({ kind, name }: Pick<Remark, 'kind' | 'name'>): boolean =>
  kind === 'passed' && name !== 'TTI';

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '');

/** Whether a pass makes the remarks of a name. Undefined if that cannot be told. Most passes resemble their name. */
export function isMadeBy(name: string | undefined, pass: string): boolean | undefined {
  if (!name) return undefined;
  return MAKERS.get(name)?.test(pass) ?? (lettersOf(pass).includes(lettersOf(name)) || undefined);
}

/** Whether a pass is one of those that are known to make remarks. */
export const makesRemarks = (pass: string): boolean => [...MAKERS.values()].some((maker) => maker.test(pass));
