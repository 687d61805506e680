import type { Compiler } from '../../drive/driver.js';
import { clang } from './driver/clang.js';
import { lld } from './driver/lld.js';
import { llc, opt } from './driver/opt-llc.js';
import { llvm as format } from './format.js';
import { CHATTER } from './log/line-kinds.js';

export const llvm: Compiler = {
  format,
  drivers: [clang, opt, llc, lld],
  logLines: { banner: /^(?:[;#] |\/\/ )?\*\*\* IR (?:Dump|Pass) /m, tracing: CHATTER },
  logByHand:
    'if it is built on LLVM, give LLVM -print-after-all -print-module-scope (often each after -mllvm) and pipe its standard error into irstep',
};
