import { COMMON_SYNTAX } from '../../dumps/syntax.js';
import type { Syntax } from '../../ir/syntax.js';
import { withoutIrNames } from './machine-ir/ir-names.js';
import { LLVM_ORIGINS } from './origin-syntax.js';
import { MACHINE_REGISTERS } from './register-syntax.js';

/** The notation of LLVM, with its rules for registers and for copied instructions. MLIR, Go and Furnace borrow it. */
export const LLVM_LIKE: Syntax = {
  ...COMMON_SYNTAX,
  withoutNames: withoutIrNames,
  registers: MACHINE_REGISTERS,
  origins: LLVM_ORIGINS,
};
