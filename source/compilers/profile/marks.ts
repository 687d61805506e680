/** Finds the lines of a log that a profile's patterns match. It keeps no state, so it can be interrupted. */

import { copyOf, decode } from '../../dumps/text.js';
import { type Banner, firstGroup, type Pattern, type Profile } from './profile.js';

export interface BannerLine {
  readonly kind: Banner;
  readonly pass: string;
  readonly function: string | undefined;
}

/** What a line is. It may be several things, such as a banner that begins a compile. */
export interface Mark {
  /** Where the line begins in the text. */
  readonly at: number;
  readonly banner?: BannerLine;
  /** These three hold the name of a function, which is empty if the line gives none. */
  readonly start?: string;
  readonly finish?: string;
  readonly function?: string;
  /** Set on a banner after which `start` does not count. */
  readonly goesOn?: boolean;
  readonly end?: boolean;
  readonly until?: boolean;
  readonly skip?: boolean;
}

/** The name of a function whose own is empty. */
const ANONYMOUS = '(anonymous)';
const NOT_ASCII = /[\x80-\xff]/;

/** Every pattern that `marksIn` may try. */
export function markPatterns(profile: Profile): Pattern[] {
  const { banners, start, finish, end, until, untilAfter, skip } = profile;
  const others = [start, profile.noStartAfter, finish, profile.function, end, until, untilAfter, skip];
  return [...banners.map(({ pattern }) => pattern), ...others.flatMap((pattern) => pattern ?? [])];
}

function nameIn(line: string, pattern: Pattern | undefined): string | undefined {
  const match = pattern?.expression.exec(line);
  if (!match) return undefined;
  const name = match.groups?.function ?? firstGroup(match);
  return name === '' ? ANONYMOUS : copyOf(name ?? '');
}

function bannerIn(line: string, banners: readonly Banner[]): BannerLine | undefined {
  for (const kind of banners) {
    const match = kind.pattern.expression.exec(line);
    if (!match) continue;
    const name = match.groups?.function;
    const others = match.slice(1).filter((text) => text !== undefined);
    if (name !== undefined) others.splice(others.indexOf(name), 1);
    const pass = kind.pass ?? match.groups?.pass ?? others[0] ?? '';
    return { kind, pass: copyOf(pass.trim() || line.trim()), function: name === '' ? ANONYMOUS : name && copyOf(name) };
  }
  return undefined;
}

/** The marks of the whole lines of `text` (bytes, as Latin-1). `above` is the line before them. */
export function marksIn(text: string, profile: Profile, above: string): Mark[] {
  const marks: Mark[] = [];
  const isAscii = !NOT_ASCII.test(text);
  let line = decode(above);
  for (let at = 0, next = text.indexOf('\n'); next >= 0; at = next + 1, next = text.indexOf('\n', at)) {
    const bytes = text.slice(at, next);
    const previous = line;
    line = isAscii || !NOT_ASCII.test(bytes) ? bytes : decode(bytes);
    const banner = bannerIn(line, profile.banners);
    const start = nameIn(line, profile.start);
    const finish = nameIn(line, profile.finish);
    if (banner || start !== undefined || finish !== undefined) {
      marks.push({ at, banner, start, finish, goesOn: profile.noStartAfter?.expression.test(line) });
      continue;
    }
    const name = nameIn(line, profile.function);
    const end = profile.end?.expression.test(line);
    const until = profile.until?.expression.test(line) && (profile.untilAfter?.expression.test(previous) ?? true);
    const skip = profile.skip?.expression.test(line);
    if (name !== undefined || end || until || skip) marks.push({ at, function: name, end, until, skip });
  }
  return marks;
}
