import type { Format } from '../dumps/format.js';
import { furnace } from './furnace/format.js';
import { gcc } from './gcc/format.js';
import { go } from './go/format.js';
import { llvm } from './llvm/format.js';
import { mlir } from './mlir/format.js';
import { rustMir } from './rust/format.js';

/** Every format that irstep reads. The one that begins earliest in the input wins. */
export const FORMATS: readonly Format[] = [furnace, mlir, llvm, go, gcc, rustMir];
