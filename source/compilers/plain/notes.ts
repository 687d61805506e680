/** What irstep tells the user of a guess. */
import { excerpt } from '../../ir/problems.js';
import { simplified } from './banner.js';
import type { Guess } from './guess.js';

export const ONE_DUMP =
  'no reader knows this text and no banner repeats in it, so it is read as one dump of plain lines; --profile FILE can describe its passes, values and edges';

/** The profile that splits a log as the guess does. */
const profileOf = ({ patterns, whens, lines, fields }: Guess): string =>
  JSON.stringify({
    banner: patterns
      .filter(({ when }) => whens.has(when))
      .map((each) => ({ pattern: simplified(each, lines), when: each.when === 'alone' ? 'before' : each.when })),
    ...fields,
  });

function describeWhen({ saysWhen, whens }: Guess): string {
  if (!saysWhen) return 'after a pass (the banner does not say, so it may be before)';
  return `${(['before', 'after'] as const).filter((when) => whens.has(when)).join(' or ')} a pass`;
}

export function describeGuess(guess: Guess): string {
  const dump = guess.isByFunction ? 'the dump of one function' : 'the dump';
  return `no reader knows this log, so it is read as plain lines; guessed that each line like "${excerpt(guess.lines[0].trim())}" begins ${dump} ${describeWhen(guess)}. If that is wrong, edit this profile and give it with --profile FILE: ${profileOf(guess)}`;
}

export const describeEmbedded = (line: number): string =>
  `what follows, up to the next banner, is in a format that irstep knows, and is left out of these dumps; open it with: tail -n +${line} FILE | irstep`;

export const describeUnknownBanner = (guess: Guess): string =>
  `lines like "${excerpt(guess.lines[0].trim())}" seem to begin dumps, but irstep does not know them as banners, and reads only the IR that it knows; to step through those dumps, give this profile with --profile FILE: ${profileOf(guess)}`;
