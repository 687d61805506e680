/** A remark has the name of the pass that emits it, such as `licm`. This ties those names to banners and to wordings. */
import type { Remark, RemarkKind } from '../../../../ir/pass.js';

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

/** The passes that emit the remarks of each name, as banners spell them. */
const EMITTERS: ReadonlyMap<string, RegExp> = new Map([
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

/** The names to ask for of a tool that takes a list and no pattern. Instruction selection has remarks only about `-O0`. */
export const EXPLAINING: readonly string[] = [...EMITTERS].flatMap(([name, emitter]) =>
  emitter === SELECTORS ? [] : name,
);

/** Whether a remark reports a change. Those named `TTI` are only advice, though their kind is "passed". */
export const reportsChange = ({ kind, name }: Pick<Remark, 'kind' | 'name'>): boolean =>
  kind === 'passed' && name !== 'TTI';

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '');

/** Whether a pass emits the remarks of a name; undefined if unknown. An unlisted name is looked for in the pass's own. */
export function isEmittedBy(name: string | undefined, pass: string): boolean | undefined {
  if (!name) return undefined;
  return EMITTERS.get(name)?.test(pass) ?? (lettersOf(pass).includes(lettersOf(name)) || undefined);
}

/** Whether a pass is known to emit remarks. */
export const emitsRemarks = (pass: string): boolean => [...EMITTERS.values()].some((emitter) => emitter.test(pass));

/**
 * opt, llc and lld print neither a remark's name nor its kind, so those are inferred from its wording. A wording has a
 * kind only if LLVM 14 to 22 use it with no other.
 */
const WORDINGS: readonly (readonly [wording: RegExp, name: string, kind?: RemarkKind])[] = [
  [/^'.+' (?:is )?not inlined into '|^\S+ will not be inlined into /, 'inline', 'missed'],
  [/^'.+' inlined into '/, 'inline', 'passed'],
  [/ and cost is not fully computed$|\. Cost is not fully computed$/, 'inline-cost', 'missed'],
  [/^load of type .+ not eliminated/, 'gvn', 'missed'],
  [/^load (?:of type .+ eliminated|eliminated by PRE)/, 'gvn', 'passed'],
  [/^failed to (?:move|hoist) load with loop-invariant address/, 'licm', 'missed'],
  [/^(?:hoisting |sinking |Moving accesses to memory location out of the loop)/, 'licm', 'passed'],
  [/^(?:vectorized (?:outer )?loop|interleaved loop) \(/, 'loop-vectorize', 'passed'],
  [/^loop not \w+: the optimizer was unable to perform the requested/, 'transform-warning', 'missed'],
  [/^loop not vectorized(?: \(Force=.*)?$/, 'loop-vectorize', 'missed'],
  [/^loop not vectorized: |^the cost-model indicates that /, 'loop-vectorize'],
  [/^(?:Stores SLP vectorized|SLP vectorized|Vectorized horizontal reduction) /, 'slp-vectorizer', 'passed'],
  [/^(?:Cannot SLP vectorize|List vectorization was possible|Vectorizing horizontal red)/, 'slp-vectorizer', 'missed'],
  [/^(?:completely unrolled loop|unrolled loop by a factor| ?peeled loop by) /, 'loop-unroll', 'passed'],
  [/^advising against unrolling the loop/, 'TTI', 'passed'],
  [/^Loop deleted because /, 'loop-delete', 'passed'],
  [/^(?:Transformed loop-strided store|Formed a call to) /, 'loop-idiom', 'passed'],
  [/^(?:transforming tail recursion into loop|marked as tail call candidate)/, 'tailcallelim', 'passed'],
  [/ cost generated in (?:function|loop)$/, 'regalloc', 'missed'],
  [/^Stack protection applied to function /, 'stack-protector', 'passed'],
  [/^FastISel (?:missed|didn't lower)/, 'sdagisel', 'missed'],
  [/(?:IR|MI) [Ii]nstruction count changed from /, 'size-info'],
  [/^\d+ instructions in function|^BasicBlock:/, 'asm-printer'],
  [/^\d+ stack bytes in function/, 'prologepilog'],
  [/^Function: \S+(?: Offset: |$)|^$/, 'stack-frame-layout'],
  [/^Annotated \d+ instructions with /, 'annotation-remarks'],
  [
    /^(?:Function Name|(?:Total)?[SVA]GPRs(?: Spill)?|ScratchSize \S+|Dynamic Stack|Occupancy \S+|LDS Size \S+): /,
    'kernel-resource-usage',
  ],
  [/^in (?:artificial )?function '.+', /, 'kernel-info'],
];

export function byWording(message: string): { name?: string; kind?: RemarkKind } {
  const [, name, kind] = WORDINGS.find(([wording]) => wording.test(message)) ?? [];
  return { name, kind };
}

/** Whether two passes of a pipeline emit this message under one name: the two unrollers, or the two inliners. */
export const hasTwoEmitters = (message: string): boolean =>
  /^(?:completely unrolled|peeled loop|advising against)|\(cost=always\)|always inline|^'.+' is not inlined/.test(
    message,
  );

const NAMES_FUNCTION = [
  /^'[^']+' (?:is )?(?:not )?inlined into '([^']+)'/,
  /^\S+ will not be inlined into (\S+)/,
  /^Stack protection applied to function (\S+)/,
  /^(\S+) split cold code into /,
  /^(?:Transformed loop-strided store|Formed a call to) .*? in (\S+) function/,
];

/** The function that a remark is about, if its message names that. For an inlined call that is the caller. */
export function functionNamedIn(message: string): string | undefined {
  for (const pattern of NAMES_FUNCTION) {
    const name = pattern.exec(message)?.[1];
    if (name !== undefined) return name;
  }
  return undefined;
}
