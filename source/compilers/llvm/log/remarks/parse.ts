/** Parses a remark as clang, opt, llc, lld or rustc prints it, or as a record of YAML. */
import type { ReadRemark } from '../../../../dumps/remark-list.js';
import type { Store } from '../../../../input/store.js';
import type { Location } from '../../../../ir/location.js';
import type { Remark, RemarkKind } from '../../../../ir/pass.js';
import { byWording, functionNamedIn } from './names.js';

export interface ParsedRemark extends Remark {
  /** The function that the remark names as its own. */
  readonly function?: string;
  /** Whether its place in the log is where its pass ran. rustc prints them from another thread, and records come from a file. */
  readonly isInPlace: boolean;
  /** A transformation that the source asked for and did not get. It is one of the compiler's messages too. */
  readonly isWarning?: boolean;
}

/** Enough of a message for any reason. With C++ names, one may be far longer. */
const LONGEST_MESSAGE = 4000;

// x.c:3:5, and x.c(3,5) and x.c +3:5 of -fdiagnostics-format; the column may be off, and ranges may follow
const PLACE = String.raw`(?<file>\S.{0,1000}?)(?::|\(| \+)(?<line>\d+)(?:[:,](?<column>\d+))?\)?(?::(?:\{[-\d:]+\})+)? ?`;
const SEVERITY = '(?<severity>remark|warning|error)';
const FORMS = {
  // remark: x.c:3:5: MESSAGE, from opt and llc, and from clang for IR; a warning may have the program's name in front
  plain: new RegExp(String.raw`^(?:[\w./+-]+: )?${SEVERITY}: (?:${PLACE}:(?: |$))?(?<text>.*)`, 's'),
  rustc: new RegExp(
    String.raw`^note: (?:${PLACE}|<unknown file>:0:0 )(?<name>[\w-]+) \((?<kind>success|missed|analysis|failure)\): (?<text>.*)`,
    's',
  ),
  clang: new RegExp(`^${PLACE}: ${SEVERITY}:(?<text>.*)`, 's'),
  // x.c:3:5: MESSAGE
  lld: /^(?<file>[^\s:]+):(?<line>\d+):(?<column>\d+): (?!\s|(?:fatal )?error|warning|note)(?<text>.*)/s,
};
/** The option that clang names at the end, such as `[-Rpass=inline]`. */
export const OPTION = / \[(?:-Werror,)?-([RW][\w+#-]+)(?:=([^\],]*))?(?:,[^\]]*)?\]$/;
const HOTNESS = / \(hotness: (\d+)\)$/;
/** clang's note on a remark whose file it cannot find, as under `#line`. The remark itself is put at its function. */
const TRUE_PLACE = /could not determine the original source location for (?<file>.*):(?<line>\d+):(?<column>\d+)$/m;
/** By clang's option, or by the word of rustc or of a record. */
const KINDS: Readonly<Record<string, RemarkKind>> = {
  Rpass: 'passed',
  'Rpass-missed': 'missed',
  'Rpass-analysis': 'analysis',
  'Wpass-failed': 'missed',
  passed: 'passed',
  success: 'passed',
  missed: 'missed',
  analysis: 'analysis',
  failure: 'missed',
};

type Groups = Readonly<Record<string, string | undefined>>;

const locationOf = ({ file, line, column }: Groups): Location | undefined =>
  file === undefined || file.startsWith('<unknown')
    ? undefined
    : { file, line: Number(line), column: Number(column ?? 0) };

/** The lines of the message itself: up to clang's option, or all if there is none. */
function messageIn(text: string): string {
  const lines = text.split('\n');
  const last = lines.findIndex((line) => OPTION.test(line));
  const own = last >= 0 ? lines.slice(0, last + 1) : TRUE_PLACE.test(text) ? lines.slice(0, 1) : lines;
  return own.map((line) => line.trim()).join(' ');
}

/** `text` is a line and its continuation lines. Undefined if it is not an optimization remark. */
export function parseRemark(text: string): ParsedRemark | undefined {
  if (RECORD_START.test(text)) return parseRecord(text);
  const groups: Groups | undefined = (
    FORMS.plain.exec(text) ??
    FORMS.rustc.exec(text) ??
    FORMS.clang.exec(text.split('\n', 1)[0]) ??
    FORMS.lld.exec(text)
  )?.groups;
  if (!groups) return undefined;
  const whole = ` ${messageIn(text.slice(text.split('\n', 1)[0].length - (groups.text ?? '').split('\n', 1)[0].length))}`;
  const [suffix = '', option, given] = OPTION.exec(whole) ?? [];
  if (option !== undefined && !Object.hasOwn(KINDS, option)) return undefined;
  const rest = whole.slice(0, whole.length - suffix.length);
  const hotness = HOTNESS.exec(rest)?.[1];
  const message = rest.replace(HOTNESS, '').trim().slice(0, LONGEST_MESSAGE);
  const known = byWording(message);
  const isWarning = groups.severity === 'warning' || groups.severity === 'error';
  if (isWarning && option === undefined && known.name !== 'transform-warning') return undefined;
  return {
    kind: KINDS[option ?? groups.kind] ?? known.kind,
    message,
    location: locationOf(TRUE_PLACE.exec(text)?.groups ?? groups),
    name: given || groups.name || known.name,
    hotness: hotness === undefined ? undefined : Number(hotness),
    function: functionNamedIn(message),
    isInPlace: groups.kind === undefined,
    isWarning,
  };
}

/** Parses a remark again from where the scan found it. */
export const remarkReader =
  (store: Store): ReadRemark =>
  ({ start, end }) => {
    const text = store.text(start, end);
    const { kind, message, location, name, hotness } = parseRemark(text) ?? { message: text };
    return { kind, message, location, name, hotness };
  };

/** A remark as a YAML document, from `-fsave-optimization-record` or `-pass-remarks-output`, names its function. */
export const RECORD_START = /^--- !(Passed|Missed|Analysis|Failure)\w*$/m;
export const RECORD_END = '...';

const SCALAR = String.raw`('(?:[^']|'')*'|"(?:[^"\\]|\\.)*"|[^\n]*?)`;
const DEBUG_LOC = new RegExp(String.raw`^DebugLoc: +\{ File: ${SCALAR},\s+Line: (\d+),\s+Column: (\d+) \}`, 'm');
const ARGUMENT = new RegExp(`^ {2}- [^:\\n]+: +${SCALAR}$`, 'gm');

function unquoted(scalar: string): string {
  if (scalar.startsWith("'")) return scalar.slice(1, -1).replaceAll("''", "'");
  if (!scalar.startsWith('"')) return scalar;
  return scalar.slice(1, -1).replace(/\\(.)/g, (_, escaped: string) => (/[nt]/.test(escaped) ? ' ' : escaped));
}

function parseRecord(text: string): ParsedRemark {
  const field = (key: string): string | undefined => {
    const scalar = new RegExp(`^${key}: +${SCALAR}$`, 'm').exec(text)?.[1];
    return scalar && unquoted(scalar);
  };
  const place = DEBUG_LOC.exec(text);
  const hotness = field('Hotness');
  return {
    kind: KINDS[RECORD_START.exec(text)?.[1].toLowerCase() ?? ''],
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
