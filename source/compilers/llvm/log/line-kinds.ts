/** Classifies the lines of an LLVM log that are outside any function and are not banners. */

import { RECORD_START } from '../assembly/record.js';

export type LineKind =
  | 'function'
  | 'machine function'
  | 'attributes'
  | 'module'
  | 'triple'
  | 'numbered global'
  | 'definition'
  | 'loop'
  | 'loop scope'
  | 'function scope'
  | 'external node'
  | 'mir function'
  | 'garbled banner'
  | 'running pass'
  | 'assembly'
  /** The rest of a module, and the pass manager's own trace. */
  | 'uninteresting'
  | 'message';

/** What the pass manager says of its own work, under `-opt-bisect-limit`, `-debug-pass` and the like. */
export const CHATTER =
  /^\s*(?:Pass Arguments: |BISECT: |Running (?:pass|analysis): |Running pass \d+ |Invalidating analysis: |Skipping pass:? |Clearing all analysis results)/;

/** The most frequent first, except where a general pattern has to follow a special one. */
const KINDS: readonly (readonly [LineKind, RegExp])[] = [
  ['definition', /^(?:!|attributes #)/],
  ['attributes', /^; Function Attrs: /],
  ['function', /^define /],
  ['machine function', /^# Machine code for function /],
  ['module', /^; ModuleID = /],
  ['numbered global', /^(?:@\d+ = |declare [^@]*@\d+\()/],
  ['loop', /^; (?:Preheader|Loop):/],
  ['triple', /^target triple = /],
  ['garbled banner', /^.{0,3}\*\*\*.{1,2}IR\b/],
  ['uninteresting', /^(?:[;@%$^]|declare |target |source_filename|module asm |uselistorder|```|~~~)/],
  ['loop scope', /^ \(loop: /],
  ['function scope', /^ \(function: /],
  ['external node', /^Printing <null> Function/],
  ['mir function', /^name: +\S/],
  ['running pass', /^\s*(?:Running pass(?::| \d+) |BISECT: running pass )/],
  ['uninteresting', CHATTER],
];

export const kindOf = (line: string): LineKind =>
  line.startsWith(RECORD_START) ? 'assembly' : (KINDS.find(([, pattern]) => pattern.test(line))?.[0] ?? 'message');

const LABEL = '(?:"[^"]*"|[-\\w$.]+):(?: +;| *$)';
/** What people put where they have left lines out. */
const ELISION = '\\s*[[(<]?(?:\\.{3,}|\\xe2\\x80\\xa6|snip)[\\])>]?\\s*$';

/** The first line of a dump that is only blocks or instructions. */
export const BEGINS_FRAGMENT = new RegExp(`^(?:${LABEL}|; <label>:| *%\\S+ = | {2,3}[a-z]| +#dbg_|${ELISION})`);
export const CONTINUES_FRAGMENT = new RegExp(
  `^(?:; (?!Function Attrs|ModuleID)| {2}|Printing <null> [Bb]lock|<badref>:|${LABEL}|${ELISION})`,
);
/** A line after which a pasted dump may stop short. */
export const ENDS_PASTE = new RegExp(`^(?:\`\`\`|~~~|${ELISION})`);
export const DIFF_LINE = /^[-+](?: {2}[%a-z$]|[-\w$."]+:|# Machine code )/;
/** How a line begins that LLVM would have ended with a newline. */
export const BEGINS_DUMP_LINE = /^(?:[;#*!@%]| {2}[%a-z]|attributes|declare|define|target|source_filename)/;

/** The name in `name:  'a b'  # comment`. */
export function yamlName(line: string): string {
  const [, single, double, plain] = /^name: +(?:'((?:[^']|'')*)'|"([^"]*)"|(\S+))/.exec(line) ?? [];
  return single?.replaceAll("''", "'") ?? double ?? plain;
}
