import type { Compiler } from '../../drive/driver.js';
import type { Format } from '../../dumps/format.js';
import { clang } from './driver/clang.js';
import { lld } from './driver/lld.js';
import { llc, opt } from './driver/opt-llc.js';
import { llvmDumpsAmong } from './dump-names.js';
import { CHATTER } from './log/line-kinds.js';
import { LlvmScanner } from './log/scanner.js';
import { moduleLines } from './module-lines.js';

const BEGINNING =
  /\*\*\* (?:IR Dump|IR Pass|IR Deleted|Dump of IR) |^; ModuleID = |^define [^\n@]*@|^# Machine code for function |^body: +\|/m;

const format: Format = {
  description: 'LLVM pass logs (-print-after-all), .ll and .mir files',
  detect: (text) => BEGINNING.exec(text)?.index,
  anchors: {
    banner: /(?:[;#] )?\*\*\* (?:IR |Dump of IR )|# Machine code for function /,
    body: /define (?:.{0,150}@|.{150})|; ModuleID = /,
    // A `.mir` file is YAML, and begins with an indented module.
    wrapper: /--- \| *$/,
    preface: /--- *$/,
    // As in `define { i32, i1 } @f(`.
    withBraces: /define /,
  },
  binary: { magic: '4243c0de', what: 'LLVM bitcode', filter: 'llvm-dis -o - FILE' },
  scanner: (context) => new LlvmScanner(context),
  moduleLines,
  directory: {
    description: "LLVM's -ir-dump-directory",
    dumpsAmong: llvmDumpsAmong,
    scanner: (context) => new LlvmScanner(context),
  },
};

export const llvm: Compiler = {
  format,
  drivers: [clang, opt, llc, lld],
  logLines: { banner: /^(?:[;#] |\/\/ )?\*\*\* IR (?:Dump|Pass) /m, tracing: CHATTER },
  logByHand:
    'if it is built on LLVM, give LLVM -print-after-all -print-module-scope (often each after -mllvm) and pipe its standard error into irstep',
};
