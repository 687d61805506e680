import type { Compiler } from '../../drive/driver.js';
import { mlirTool } from './driver/driver.js';
import { flang } from './driver/flang.js';
import { mlir as format } from './format.js';

export const mlir: Compiler = {
  format,
  drivers: [mlirTool, flang],
  logLines: { banner: /^\/\/ -----\/\/ IR Dump /m },
};
