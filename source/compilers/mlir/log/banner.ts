import { decode } from '../../../dumps/line-scanner.js';
import { LIMITS } from '../../../input/limits.js';
import { symbolName } from '../outline/outline.js';

export interface Banner {
  readonly side: 'before' | 'after';
  /** `Class (argument)`, or the class alone if the banner has no argument. */
  readonly pass: string;
  readonly failed: boolean;
  /** The dump is the output of the pass `print-ir`, and so announces nothing. */
  readonly isOutput?: boolean;
  /** The operation that the pass ran on. Only a banner over the whole module names it. */
  readonly unit?: { readonly name: string; readonly symbol: string | undefined };
}

const BANNER = /^(?:\/\/ -----\/\/|(?:\/\/ )?\*\*\*) IR Dump (Before|After) (.*?) (?:\/\/----- \/\/|\*\*\*)(.*)$/;
/** What the pass `print-ir` writes, with the label that it was given. */
const OUTPUT = /^\/\/ -----\/\/ IR Dump (?:.* )?\/\/----- \/\/$/;
export const PRINT_IR = 'PrintIRPass (print-ir)';
const UNIT = / ?\('([^']+)' operation(?:: (@.*))?\)$/;
const FAILED = / Failed(?=$|:| \()/;
/** `CSE (cse)`, or `CSEPass: cse{options}`. */
const ARGUMENT = /^(.*?)(?: \(([^\s()]*)\)|: ([^\s{]*)(?:\{.*\})?)$/;
/** In the second form, this stands for the argument of a pass that has none. */
const NO_ARGUMENT = /: unknown<.*/;

/** It is given bytes, as Latin-1. */
export function parseBanner(line: string): Banner | undefined {
  if (line.length > LIMITS.banner) return undefined;
  const found = BANNER.exec(line.trim());
  if (!found)
    return OUTPUT.test(line.trim()) ? { side: 'before', pass: PRINT_IR, failed: false, isOutput: true } : undefined;
  // The oldest banners name the unit after their closing stars.
  const text = found[2] + found[3];
  const unit = UNIT.exec(text);
  const title = unit ? text.slice(0, unit.index) : found[2];
  const plain = title.replace(FAILED, '');
  const [, name = plain, old, argument = old] = ARGUMENT.exec(plain.replace(NO_ARGUMENT, ' ()')) ?? [];
  return {
    side: found[1] === 'Before' ? 'before' : 'after',
    pass: decode(argument ? `${name} (${argument})` : name),
    failed: plain !== title,
    unit: unit ? { name: decode(unit[1]), symbol: unit[2] && symbolName(unit[2]) } : undefined,
  };
}
