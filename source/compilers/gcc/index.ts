import type { Compiler } from '../../drive/driver.js';
import type { Format } from '../../dumps/format.js';
import { gccDriver } from './driver/driver.js';
import { gccDumpsAmong } from './log/pass-file.js';
import { GccScanner } from './log/scanner.js';

/** Matches a `;; Function` line; a block, a jump or a temporary of GIMPLE; or the first instruction of RTL. */
const BEGINNING =
  /^;; Function \S.* \(\S+, funcdef_no=|^(?: {2})?<bb \d+>.*: *$|^;; +basic block \d+, loop depth|^ +(?:\[\S+\] )?(?:goto <D\.\d+>;|(?:D\.\d+|_\d+) = .*;) *$|^\(note \d+ 0 \d+ /m;

const format: Format = {
  description: "GCC's dumps (-fdump-tree-all)",
  detect: (text) => BEGINNING.exec(text)?.index,
  anchors: { banner: /;; Function \S/, indented: /# (?:DEBUG |VUSE |RANGE |\S+ = )/ },
  scanner: (context) => new GccScanner(context),
  directory: {
    description: "GCC's -fdump-tree-all",
    interleaves: true,
    hasEmptyFiles: true,
    dumpsAmong: gccDumpsAmong,
    scanner: (context) => new GccScanner(context),
  },
};

export const gcc: Compiler = { format, drivers: [gccDriver] };
