/** The parts of a row of RTL that the stepper leaves out until they are asked for. */

import { noiseMatching } from '../../../dumps/syntax.js';
import type { Range } from '../../../ir/syntax.js';
import { ASM_LOCATION } from './listing.js';

const LOCATION = String.raw`(?:"[^"]*"|[^\s"(]+):\d+(?::\d+)?(?: discrim \d+)?`;

const NOISE = new RegExp(
  [
    String.raw`(?<kept>\(".*?"\))`,
    // The uids of the neighbours, and the block. A label has its own number in that place.
    String.raw`(?<=\((?:\w*insn|note|jump_table_data)\S* \d+) \d+ \d+(?: \d+)?\b|(?<=\(code_label\S* \d+) \d+ \d+`,
    // All that follows the pattern: the location, the pattern's number and name, and the notes. It has no double space.
    String.raw`(?<=\))(?: ${LOCATION})? -?\d+(?: \{[^}]*\})? \((?:nil\)|\w+_list).*?(?=\)(?:  |$))`,
    ASM_LOCATION,
    // Memory attributes.
    String.raw` \[\d+ .*? A\d+(?: AS\d+)?\]`,
    // The pseudo register that a hard one was. The name of its variable stays.
    String.raw`(?<=\[)orig:\d+(?= )| \[\d+\](?=\))`,
    // Where the expression that a register holds is in the source.
    String.raw`\[[^\s[\]]+:\d+:\d+(?: discrim \d+)?\] `,
    // An integer again, in hexadecimal.
    String.raw`(?<=\(const_int -?\d+) \[(?:0x[\da-f]+|0)\]`,
    // A symbol's flags, and its declaration inside GCC.
    String.raw` \[flags 0x[\da-f]+\]`,
    String.raw`(?<=\]|"\)) +<\w+ 0x.*?>(?=\)|$)`,
  ].join('|'),
  'g',
);

export const rtlNoise = (row: string, language: string): readonly Range[] =>
  language === 'RTL' ? noiseMatching(row, NOISE) : [];
