import type { Compiler } from '../../drive/driver.js';
import { furnace as format } from './format.js';

export const furnace: Compiler = {
  format,
};
