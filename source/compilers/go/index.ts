import type { Compiler } from '../../drive/driver.js';
import { goDriver } from './driver/driver.js';
import { go as format } from './format.js';

export const go: Compiler = {
  format,
  drivers: [goDriver],
  logLines: {
    banner: /^(?:generating SSA for | {2}pass .* begin$)/m,
    preamble: /^(?:go: |# \S+(?: \[\S+\])?$|compiling )/,
  },
};
