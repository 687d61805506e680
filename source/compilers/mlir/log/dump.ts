/** One dump of an MLIR log, and the banner above it. */
import { decode } from '../../../dumps/text.js';
import { type Contents, type OpName, type Outline, symbolName } from '../outline/outline.js';

export interface Banner {
  readonly side: 'before' | 'after';
  /** `CSE (cse)`, or the class alone if the banner gives no command-line argument. */
  readonly pass: string;
  readonly failed: boolean;
  /** The dump is the output of the pass `print-ir`, so it marks neither the start nor the end of a pass. */
  readonly isPrintIr?: boolean;
  /** The banner is xDSL's, so every pass has one, and no pass runs others. */
  readonly isXdsl?: boolean;
  /** The operation that the pass ran on: `('func.func' operation: @f)`. Printed only with module scope. */
  readonly anchor?: OpName;
}

/** Marks a dump that a pass printed in the middle of its work. */
export interface Part {
  readonly pass: string;
  /** Whether the banner that names the pass is an earlier `Before` or a later `After`. */
  readonly side: Banner['side'];
  readonly title: string;
}

/** One dump of a log, or one module of a plain file. */
export interface PrintedDump extends Contents {
  /** Undefined in a plain file, and for IR that the pass manager did not print. */
  readonly banner: Banner | undefined;
  /** For a dump with no banner: the line of text above it. */
  readonly heading?: string;
  readonly part?: Part;
  readonly line: number;
  readonly outline: Outline;
  /** The whole text. Its end is extended when resource blobs follow. */
  readonly extent: { readonly start: number; end: number };
  readonly isWhole: boolean;
  /** The path of its file, under `--mlir-print-ir-tree-dir`. */
  readonly path?: string;
}

/** What a pass ran on: the top module, a container of functions inside it, or a single operation such as a function. */
export type Level = 'top' | 'container' | 'operation';

/** In bytes. Enough for a pass with all its options. */
export const LONGEST_BANNER = 20_000;
const BANNER = /^(?:\/\/ -----\/\/|(?:\/\/ )?\*\*\*) IR Dump (Before|After) (.*?) (?:\/\/----- \/\/|\*\*\*)(.*)$/;
/** The banner that the pass `print-ir` writes, with its optional label. */
const PRINT_IR_BANNER = /^\/\/ -----\/\/ IR Dump (?:.* )?\/\/----- \/\/$/;
export const PRINT_IR = 'PrintIRPass (print-ir)';
const ANCHOR = / ?\('([^']+)' operation(?:: (@.*))?\)$/;
const FAILED = / Failed(?=$|:| \()/;
/** `CSE (cse)` up to MLIR 22; `CSEPass: cse{options}` in Triton 3.9 and IREE 3.14. The oldest banners have no argument. */
const ARGUMENT = /^(.*?)(?: \(([^\s()]*)\)|: ([^\s{]*)(?:\{.*\})?)$/;
/** What the later form prints for a pass that has no argument. */
const NO_ARGUMENT = /: unknown<.*/;

/** `line` is bytes, as Latin-1. */
export function parseBanner(line: string): Banner | undefined {
  if (line.length > LONGEST_BANNER) return undefined;
  const found = BANNER.exec(line.trim());
  if (!found) {
    const isPrintIr = PRINT_IR_BANNER.test(line.trim());
    return isPrintIr ? { side: 'before', pass: PRINT_IR, failed: false, isPrintIr } : undefined;
  }
  // The oldest banners name the anchor after their closing stars.
  const text = found[2] + found[3];
  const anchor = ANCHOR.exec(text);
  const title = anchor ? text.slice(0, anchor.index) : found[2];
  const plain = title.replace(FAILED, '');
  const [, name = plain, old, argument = old] = ARGUMENT.exec(plain.replace(NO_ARGUMENT, ' ()')) ?? [];
  return {
    side: found[1] === 'Before' ? 'before' : 'after',
    pass: decode(argument ? `${name} (${argument})` : name),
    failed: plain !== title,
    anchor: anchor ? { name: decode(anchor[1]), symbol: anchor[2] && symbolName(anchor[2]) } : undefined,
  };
}

/**
 * Whether a pass has imitated the pass manager's banner: `// -----// SoftwarePipeliner internal IR Dump After: …`.
 * It must be a comment, or it could be one of LLVM's banners.
 */
export const isCustomBanner = (line: string): boolean =>
  /^\/\/ (?:-{3,}\/\/|\*{3}|={3,}) (?!IR Dump (?:Before|After) ).{0,200}?\bIR Dump\b/.test(line);
