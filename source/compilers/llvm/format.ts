import type { Format } from '../../dumps/format.js';
import { llvmDumpsAmong } from './dump-names.js';
import { LlvmScanner } from './log/scanner.js';

const BEGINNING =
  /\*\*\* (?:IR Dump|IR Pass|IR Deleted|Dump of IR) |^; ModuleID = |^define [^\n@]*@|^# Machine code for function |^body: +\|/m;

export const llvm: Format = {
  description: 'LLVM pass logs (-print-after-all), .ll and .mir files',
  readsPreamble: true,
  detect: (text) => BEGINNING.exec(text)?.index,
  scanner: (context) => new LlvmScanner(context),
  directory: {
    description: "LLVM's -ir-dump-directory",
    dumpsAmong: llvmDumpsAmong,
    scanner: (context) => new LlvmScanner(context),
  },
};
