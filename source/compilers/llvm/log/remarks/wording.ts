/** What the wording of a remark gives away. The lines of opt, llc and lld have neither a name nor a kind. */
import type { RemarkKind } from '../../../../ir/remark.js';

/** Each wording is that of one name. It has a kind only if LLVM 14 to 22 use it with no other. */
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

/** Whether two passes of a pipeline say this under one name: the two unrollers, or the two inliners. */
export const hasTwoMakers = (message: string): boolean =>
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

/** The function that a remark is about, if it says. For an inlined call that is the caller. */
export function functionNamedIn(message: string): string | undefined {
  for (const pattern of NAMES_FUNCTION) {
    const name = pattern.exec(message)?.[1];
    if (name !== undefined) return name;
  }
  return undefined;
}
