/** The passes that are known to run other passes, and to change the IR themselves between those runs. */
import type { Crossing } from '../../dumps/gaps.js';

export const isInliner = (pass: string): boolean => /\(inline\)$|^Inliner(?:Pass)?$/.test(pass);

/** flang's lowering to the LLVM dialect runs some conversions, then does its own work, and then adds comdats. */
export const isFirLowering = (pass: string): boolean => pass.endsWith('(fir-to-llvm-ir)');

export const endsFirLowering = (pass: string): boolean => pass.endsWith('(llvm-add-comdats)');

export const isSparsifier = (pass: string): boolean => pass.endsWith('(sparsification-and-bufferization)');

export const runsOthers = (pass: string): boolean => isInliner(pass) || isFirLowering(pass) || isSparsifier(pass);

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
