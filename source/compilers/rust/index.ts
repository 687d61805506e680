import type { Compiler } from '../../drive/driver.js';
import type { Format } from '../../dumps/format.js';
import { cargo } from './driver/cargo.js';
import { mir } from './driver/mir.js';
import { rustcDriver } from './driver/rustc.js';
import { mirDumpsAmong } from './files.js';
import { MirDirectoryScanner, MirScanner } from './scanner.js';

/** A dump's heading, the warning that `--emit=mir` begins with, or a function that was copied out of either. */
const BEGINNING =
  /^\/\/ MIR for `|^\/\/ WARNING: This output format is intended for human consumers only|^fn [^\n]* \{ *\n {4}(?:debug \S+ => |let mut _0: )/m;

const ESCAPES: Readonly<Record<string, string>> = {
  LT: '<',
  GT: '>',
  C: ',',
  RF: '&',
  BP: '*',
  LP: '(',
  RP: ')',
  SP: '@',
};

/** Rust's legacy mangling looks like C++, so `llvm-cxxfilt` leaves its escapes in: `_$LT$alloc..Vec$GT$::drop::h0123...`. */
function withoutEscapes(name: string): string {
  if (!/::h[0-9a-f]{16}\b/.test(name)) return name;
  const unescaped = (whole: string, code: string): string =>
    code.startsWith('u') ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole);
  return name
    .replace(/(^|::)_\$/g, '$1$$')
    .replaceAll('..', '::')
    .replace(/\$([A-Z]{1,2}|u[0-9a-f]{2})\$/g, unescaped);
}

const format: Format = {
  description: "Rust's MIR",
  detect: (text) => BEGINNING.exec(text)?.index,
  anchors: { banner: /\/\/ MIR for `|\/\/ WARNING: This output format is / },
  symbols: { tidy: withoutEscapes, suffix: /::h[0-9a-f]{16}$/ },
  scanner: (context) => new MirScanner(context),
  directory: {
    description: "rustc's -Zdump-mir",
    dumpsAmong: mirDumpsAmong,
    scanner: (context) => new MirDirectoryScanner(context),
  },
};

export const rust: Compiler = {
  format,
  drivers: [rustcDriver, cargo, mir],
};
