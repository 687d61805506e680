import type { Compiler } from '../../drive/driver.js';
import { cargo } from './driver/cargo.js';
import { mir } from './driver/mir.js';
import { rustcDriver } from './driver/rustc.js';
import { rustMir as format } from './format.js';

export const rust: Compiler = {
  format,
  drivers: [rustcDriver, cargo, mir],
};
