import { CHATTER } from './chatter.js';

/** What a line of an LLVM log is, when it stands outside any function and is no banner. */
export type OutsideLine =
  | 'function'
  | 'machine function'
  | 'attributes'
  | 'module'
  | 'target'
  | 'numbered global'
  | 'definition'
  | 'loop'
  | 'loop scope'
  | 'function scope'
  | 'no function'
  | 'mir function'
  | 'garbled banner'
  | 'running pass'
  /** The rest of a module, and what the pass manager says of its own work. */
  | 'uninteresting'
  | 'message';

/** In order of frequency, as far as one does not take in another. */
const KINDS: readonly (readonly [OutsideLine, RegExp])[] = [
  ['definition', /^(?:!|attributes #)/],
  ['attributes', /^; Function Attrs: /],
  ['function', /^define /],
  ['machine function', /^# Machine code for function /],
  ['module', /^; ModuleID = /],
  ['numbered global', /^(?:@\d+ = |declare [^@]*@\d+\()/],
  ['loop', /^; (?:Preheader|Loop):/],
  ['target', /^target triple = /],
  ['garbled banner', /^.{0,3}\*\*\*.{1,2}IR\b/],
  ['uninteresting', /^(?:[;@%$^]|declare |target |source_filename|module asm |uselistorder|```|~~~)/],
  ['loop scope', /^ \(loop: /],
  ['function scope', /^ \(function: /],
  ['no function', /^Printing <null> Function/],
  ['mir function', /^name: +\S/],
  ['running pass', /^\s*(?:Running pass(?::| \d+) |BISECT: running pass )/],
  ['uninteresting', CHATTER],
];

export const kindOf = (line: string): OutsideLine => KINDS.find(([, pattern]) => pattern.test(line))?.[0] ?? 'message';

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
