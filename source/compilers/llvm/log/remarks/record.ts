/** A remark as a YAML document, from `-fsave-optimization-record` or `-pass-remarks-output`. It names its function. */
import type { Remark, RemarkKind } from '../../../../ir/remark.js';

export const RECORD_START = /^--- !(Passed|Missed|Analysis|Failure)\w*$/m;
export const RECORD_END = '...';

const KINDS: Readonly<Record<string, RemarkKind>> = {
  Passed: 'passed',
  Missed: 'missed',
  Analysis: 'analysis',
  Failure: 'missed',
};
const SCALAR = String.raw`('(?:[^']|'')*'|"(?:[^"\\]|\\.)*"|[^\n]*?)`;
const PLACE = new RegExp(String.raw`^DebugLoc: +\{ File: ${SCALAR},\s+Line: (\d+),\s+Column: (\d+) \}`, 'm');
const ARGUMENT = new RegExp(`^ {2}- [^:\\n]+: +${SCALAR}$`, 'gm');

function unquoted(scalar: string): string {
  if (scalar.startsWith("'")) return scalar.slice(1, -1).replaceAll("''", "'");
  if (!scalar.startsWith('"')) return scalar;
  return scalar.slice(1, -1).replace(/\\(.)/g, (_, escaped: string) => (/[nt]/.test(escaped) ? ' ' : escaped));
}

export function parseRecord(text: string): Remark & { function?: string; isInPlace: false } {
  const field = (key: string): string | undefined => {
    const scalar = new RegExp(`^${key}: +${SCALAR}$`, 'm').exec(text)?.[1];
    return scalar && unquoted(scalar);
  };
  const place = PLACE.exec(text);
  const hotness = field('Hotness');
  return {
    kind: KINDS[RECORD_START.exec(text)?.[1] ?? ''],
    message: Array.from(text.matchAll(ARGUMENT), ([, scalar]) => unquoted(scalar))
      .join('')
      .replace(/\s+/g, ' ')
      .trim(),
    location: place ? { file: unquoted(place[1]), line: Number(place[2]), column: Number(place[3]) } : undefined,
    name: field('Pass') || undefined,
    hotness: hotness === undefined ? undefined : Number(hotness),
    function: field('Function'),
    isInPlace: false,
  };
}
