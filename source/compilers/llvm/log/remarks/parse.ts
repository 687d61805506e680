/** Reads a remark as clang, opt, llc, lld or rustc prints it. */
import type { Location } from '../../../../ir/location.js';
import type { Remark, RemarkKind } from '../../../../ir/remark.js';
import { parseRecord, RECORD_START } from './record.js';
import { byWording, functionNamedIn } from './wording.js';

export interface ParsedRemark extends Remark {
  /** The function that it says it is about. */
  readonly function?: string;
  /** Whether it stands where its pass ran. rustc prints them from another thread, and records come from a file. */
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
/** The option that clang names at the end. */
export const OPTION = / \[(?:-Werror,)?-([RW][\w+#-]+)(?:=([^\],]*))?(?:,[^\]]*)?\]$/;
const HOTNESS = / \(hotness: (\d+)\)$/;
/** After a remark whose file clang cannot find, as under `#line`. The remark then has its function's place. */
const TRUE_PLACE = /could not determine the original source location for (?<file>.*):(?<line>\d+):(?<column>\d+)$/m;
const KINDS: Readonly<Record<string, RemarkKind>> = {
  Rpass: 'passed',
  'Rpass-missed': 'missed',
  'Rpass-analysis': 'analysis',
  'Wpass-failed': 'missed',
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

/** `text` is its first line, with any that belong to it. Undefined if it is no remark of a pass. */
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
