/** Tells the ways in which a compile can fail apart, since turning passes off can itself make it fail. */

import { stripVTControlCharacters } from 'node:util';

const CRASH = /internal compiler error: (.*)/;
const ERROR = /:\d+: (?:error|Error|sorry, unimplemented): (.*)/;

const firstMatch = (lines: Iterable<string>, pattern: RegExp): string | undefined => {
  for (const line of lines) {
    const message = pattern.exec(stripVTControlCharacters(line))?.[1];
    if (message !== undefined) return message;
  }
  return undefined;
};

export interface CompileFailure {
  /** What GCC says of its crash: "Segmentation fault". */
  readonly crash: string | undefined;
  /** The message of its first other error. */
  readonly error: string | undefined;
}

export const failureIn = (lines: () => Iterable<string>): CompileFailure => ({
  crash: firstMatch(lines(), CRASH),
  error: firstMatch(lines(), ERROR),
});

/** A crash may move when later passes are off, so any crash stands for another. Numbers in a message may change too. */
export function isOtherFailure(failure: CompileFailure, whole: CompileFailure): boolean {
  if (failure.crash !== undefined) return whole.crash === undefined;
  const bare = ({ error }: CompileFailure): string | undefined => error?.replace(/\d+/g, '');
  return failure.error !== undefined && bare(failure) !== bare(whole);
}

/** The option that made an error of a warning, such as `-Werror=array-bounds`. */
export const fatalWarning = ({ error }: CompileFailure): string | undefined =>
  /\[(-Werror=[\w+-]+)=?\]/.exec(error ?? '')?.[1];
