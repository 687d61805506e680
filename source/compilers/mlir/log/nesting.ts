/** The passes that are known to run other passes, and to change the IR themselves between those runs. */
import type { Crossing } from '../../../dumps/gaps.js';

export const isInliner = (pass: string): boolean => /\((?:gluon-)?inline\)$|^Inliner(?:Pass)?$/.test(pass);

/** flang's lowering to the LLVM dialect runs some conversions, then does its own work, and then adds comdats. */
export const isFirLowering = (pass: string): boolean => pass.endsWith('(fir-to-llvm-ir)');

export const endsFirLowering = (pass: string): boolean => pass.endsWith('(llvm-add-comdats)');

export const isSparsifier = (pass: string): boolean => pass.endsWith('(sparsification-and-bufferization)');

export const isIterator = (pass: string): boolean => pass.endsWith('(iree-util-fixed-point-iterator)');

const iterationIn = (text: string): string | undefined => /iree\.fixedpoint\.iteration = \d+/.exec(text)?.[0];

/** IREE's iterator counts its rounds in an attribute of the module. */
export const showsIteration = ({ before, after }: Crossing): boolean =>
  iterationIn(before.text) !== iterationIn(after.text);

/** The arguments of Triton's passes that go on with their own work after the last pass that they run, and of that pass. */
const RESUMING = [
  { outer: '(tritongpu-automatic-warp-specialization)', last: '(tritongpu-schedule-loops)' },
  { outer: '(nvws-lower-aref)', last: '(nvws-assign-stage-phase)' },
];

export const runsOthers = (pass: string): boolean =>
  isInliner(pass) || isFirLowering(pass) || isSparsifier(pass) || RESUMING.some(({ outer }) => pass.endsWith(outer));

/** The pass that has run the one which a change would go to, and has worked on before the next dump. */
export function outerPassAfter({ pass = '', isAfterPass, earlier }: Crossing): string | undefined {
  const outer = isAfterPass ? undefined : RESUMING.find(({ last }) => pass.endsWith(last))?.outer;
  return outer && [...earlier].find((each) => each.endsWith(outer));
}

const operationsIn = (text: string): string[] => text.match(/(?<== )[a-z_]\w*\.[\w.]+/g) ?? [];

const calleesIn = (text: string): string[] => text.match(/(?<=\bcall )@[^\s(]+/g) ?? [];

/**
 * The two passes that others most often run have known limits: CSE adds no operation, and the canonicalizer inlines no
 * call. A change beyond those shows that a pass with no dump there has run too.
 */
export function isBeyondPass({ pass = '', before, after }: Crossing): boolean {
  const isCse = /\(cse\)$|^CSE(?:Pass)?$/.test(pass);
  if (!isCse && !/\(canonicalize\)$|^Canonicalizer(?:Pass)?$/.test(pass)) return false;
  // Generic form spells every operation otherwise.
  if (/^\s*"/.test(before.text) || /^\s*"/.test(after.text)) return false;
  const [old, now] = [operationsIn(before.text), operationsIn(after.text)];
  const known = new Set(old);
  const adds = now.length > old.length || now.some((operation) => !known.has(operation));
  const callees = new Set(calleesIn(after.text));
  return adds && (isCse || calleesIn(before.text).some((callee) => !callees.has(callee)));
}

/** The sparsifier bufferizes after the last pass that it runs, which is one of these. */
const ENDS_SPARSIFIER = /\((?:sparse-buffer-rewrite|sparse-tensor-conversion)\)$/;
/** It also copies tensors between two groups of passes. The first ends with the first of these, and another begins the second. */
const BESIDE_COPIES = /\((?:empty-tensor-to-alloc-tensor|sparse-gpu-codegen|sparse-reinterpret-map|sparsification)\)$/;

const allocationsIn = (text: string): number => text.split('bufferization.alloc_tensor').length;

/** Whether a change that would go to a pass may be the work of the sparsifier, if that has run the pass. */
export function mayBeSparsifiers({ pass = '', isAfterPass, before, after }: Crossing): boolean {
  if (ENDS_SPARSIFIER.test(pass)) return !isAfterPass;
  return BESIDE_COPIES.test(pass) && allocationsIn(after.text) > allocationsIn(before.text);
}
