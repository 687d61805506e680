import type { Compiler } from '../../drive/driver.js';
import { gccDriver } from './driver/driver.js';
import { gcc as format } from './format.js';

export const gcc: Compiler = {
  format,
  drivers: [gccDriver],
};
