import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';

/** Where `test/sweep/install` puts what Debian lacks: a prefix for each release, such as `gcc-15` or `triton`. */
export const RELEASES = process.env.IRSTEP_RELEASES ?? `${homedir()}/.cache/irstep-releases`;

/** The path of `program` in each prefix that has it. */
export const releasesOf = (program: string): string[] =>
  (existsSync(RELEASES) ? readdirSync(RELEASES) : [])
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((prefix) => `${RELEASES}/${prefix}/bin/${program}`)
    .filter((path) => existsSync(path));
