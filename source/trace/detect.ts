/** Chooses the format of a text. */
import { BUILT_IN_PROFILES, FORMATS, profileFormat } from '../compilers/index.js';
import type { Format, ReadOptions } from '../dumps/format.js';

export interface Detection {
  readonly format: Format;
  /** Where in the text it begins. */
  readonly at: number;
}

/** The formats that an input may be in: the readers, then the built-in profiles. */
export const formatsFor = ({ profile }: ReadOptions): readonly Format[] =>
  profile === undefined ? [...FORMATS, ...BUILT_IN_PROFILES] : [profileFormat(profile)];

/** The format that begins earliest in `text` (bytes, as Latin-1). Of two that begin together, the first listed. */
export function detectFormat(text: string, formats: readonly Format[]): Detection | undefined {
  let found: Detection | undefined;
  for (const format of formats) {
    const at = format.detect(text);
    if (at !== undefined && at < (found?.at ?? Infinity)) found = { format, at };
  }
  return found;
}
