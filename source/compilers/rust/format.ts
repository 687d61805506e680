import type { Format } from '../../dumps/format.js';
import { mirDumpsAmong } from './files.js';
import { MirDirectoryScanner, MirScanner } from './scanner.js';

/** A dump's heading, the warning that `--emit=mir` begins with, or a function that was copied out of either. */
const BEGINNING =
  /^\/\/ MIR for `|^\/\/ WARNING: This output format is intended for human consumers only|^fn [^\n]* \{ *\n {4}(?:debug \S+ => |let mut _0: )/m;

export const rustMir: Format = {
  description: "Rust's MIR",
  readsPreamble: true,
  detect: (text) => BEGINNING.exec(text)?.index,
  anchors: { banner: /\/\/ MIR for `|\/\/ WARNING: This output format is / },
  scanner: (context) => new MirScanner(context),
  directory: {
    description: "rustc's -Zdump-mir",
    dumpsAmong: mirDumpsAmong,
    scanner: (context) => new MirDirectoryScanner(context),
  },
};
