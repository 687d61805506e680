import type { Syntax } from '../../../ir/syntax.js';
import { LLVM_LIKE } from '../../llvm/syntax.js';

/** MLIR's operands are close to LLVM's, and a function from flang turns into LLVM IR and machine code on its way. */
export const MLIR_SYNTAX: Syntax = { ...LLVM_LIKE, bare: (typed) => typed.replace(/^[%^]/, '') };
