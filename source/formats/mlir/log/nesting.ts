/** The passes that are known to run other passes, and to change the IR themselves between those runs. */

export const isInliner = (pass: string): boolean => /\(inline\)$|^Inliner(?:Pass)?$/.test(pass);

/** flang's lowering to the LLVM dialect runs some conversions, then does its own work, and then adds comdats. */
export const isFirLowering = (pass: string): boolean => pass.endsWith('(fir-to-llvm-ir)');

export const endsFirLowering = (pass: string): boolean => pass.endsWith('(llvm-add-comdats)');

export const isSparsifier = (pass: string): boolean => pass.endsWith('(sparsification-and-bufferization)');

export const runsOthers = (pass: string): boolean => isInliner(pass) || isFirLowering(pass) || isSparsifier(pass);
