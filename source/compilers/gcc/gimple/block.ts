/** A block as it is printed, and what its text says of its edges. */
import type { Location } from '../../../ir/location.js';

export interface Statement {
  /** Without its indentation and locations. */
  readonly text: string;
  /** What stands before it in the text: how much deeper than the body it is nested, and its location. */
  readonly indent: string;
  readonly place: string;
  readonly location: Location | undefined;
  /** With `-eh`, what it may throw to: `[LP 2] `. */
  readonly mark: string;
  /** With `-vops`, the line above it. */
  readonly virtual: string | undefined;
  readonly isDebug: boolean;
}

export interface ListedBlock {
  /** Empty for the one block that stands for a body before the `cfg` pass. */
  name: string;
  /** What a plain header says between the number and the colon. */
  count: string;
  readonly statements: Statement[];
  /** With `-blocks`. */
  readonly successors: string[] | undefined;
}

export const PHI = /^# \S+ = PHI </;
/** GCC 7 prints a frequency before the colon. What follows it says that it is a landing pad, or non-local. */
const LABEL = /^([^\s:]+)(?: \[[^\]]*\])*:(?: \[[^\]]*\])*$/;
const CASE_LABEL = /: (<L\d+>|[\w.$]+)(?: \[[^\]]*\])?(?:, |>$)/g;

export const codeOf = ({ statements }: ListedBlock): string[] =>
  statements.flatMap(({ text, isDebug }) => (isDebug ? [] : text));

/** The label that a statement defines. */
export const labelOf = (text: string): string | undefined => LABEL.exec(text)?.[1];

/** The labels that a `switch` goes to. */
export const casesOf = (text: string): string[] =>
  text.startsWith('switch (') ? Array.from(text.matchAll(CASE_LABEL), ([, label]) => label) : [];

/** Where a statement jumps to: the numbers of blocks, or labels. */
export const targetsOf = (text: string): string[] =>
  /^(?:if|goto) /.test(text) ? Array.from(text.matchAll(/goto <bb (\d+)>/g), ([, target]) => target) : casesOf(text);

/** The numbers of a block's predecessors, if it has a phi to list them. */
export function incomingOf(block: ListedBlock): string[] | undefined {
  const [first = ''] = codeOf(block);
  return PHI.test(first) ? Array.from(first.matchAll(/\((\d+)\)(?=, |>$)/g), ([, source]) => source) : undefined;
}
