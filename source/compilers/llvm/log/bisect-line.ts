/** The lines that LLVM prints under `-opt-bisect-limit`, one for each run of a pass that may be skipped. */
import { type Banner, parseRunning } from './banner.js';

export const BISECT_MARK = 'BISECT: ';

export interface BisectLine {
  /** From 1. */
  readonly number: number;
  /** The pass and its unit, as in `early-cse on f` or `Loop Strength Reduction on loop`. */
  readonly text: string;
}

/** Undefined for any other line. It does not matter whether the pass was run. */
export function parseBisectLine(line: string): BisectLine | undefined {
  const found = /BISECT: (?:NOT )?running pass \((\d+)\) (.*)/.exec(line);
  return found ? { number: Number(found[1]), text: found[2].trimEnd() } : undefined;
}

/** Undefined for a pass that only runs others. */
export const announcedBy = ({ text }: BisectLine): Banner | undefined => parseRunning(`Running pass: ${text}`);

export const functionsOf = (line: BisectLine): readonly string[] =>
  announcedBy(line)?.unit.names.filter((name) => name !== '') ?? [];

/**
 * The function of the loop that `lines[at]` is about, where it names none. The optimizer comes to a loop after passes
 * over its function; the code generator may begin a function with its loops, but never ends with them.
 */
export function ownerOfLoop(lines: readonly BisectLine[], at: number): string | undefined {
  const direction = announcedBy(lines[at])?.codegen ? 1 : -1;
  let near = at;
  while (lines[near] && functionsOf(lines[near]).length === 0 && announcedBy(lines[near])?.unit.is === 'loop')
    near += direction;
  return lines[near] && functionsOf(lines[near])[0];
}

/** Whether a banner's `Long Name (short-name)` is the pass of a `BISECT:` line, which may have either name. */
export const isSamePass = (inBanner: string, inLine: string): boolean =>
  inBanner === inLine || inBanner.startsWith(`${inLine} (`) || inBanner.endsWith(` (${inLine})`);
