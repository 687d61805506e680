import { Chalk, type ChalkInstance } from 'chalk';
import type { Id } from '../ir/names.js';

export type Tone =
  'plain' | 'dim' | 'strong' | 'value' | 'label' | 'link' | 'constant' | 'added' | 'removed' | 'changed' | 'fault';

/** A run of text with one style. The text is raw, and is escaped when it is printed. */
export interface Span {
  readonly text: string;
  readonly tone?: Tone;
  /** Stands out from the line: a changed word, the selected operand, a caret or the focused title. */
  readonly inverse?: boolean;
  readonly underline?: boolean;
  /** Its tabs are printed as tabs. Only a command can do that: the stepper counts columns. */
  readonly keepsTabs?: boolean;
  /** The entity that the text names. */
  readonly id?: Id;
  /** Which of its line's operands and links it is, from 0. */
  readonly operand?: number;
}

export type Line = readonly Span[];

export const span = (text: string, tone?: Tone): Span => ({ text, tone });
export const dim = (text: string): Span => ({ text, tone: 'dim' });
export const strong = (text: string): Span => ({ text, tone: 'strong' });
export const textOf = (line: Line): string => line.map(({ text }) => text).join('');

/** The spans between two offsets in a line's text. */
export function sliceOf(line: Line, start: number, end: number): Span[] {
  const spans: Span[] = [];
  let offset = 0;
  for (const each of line) {
    if (offset >= end) break;
    const text = each.text.slice(Math.max(0, start - offset), end - offset);
    if (text !== '') spans.push(text === each.text ? each : { ...each, text });
    offset += each.text.length;
  }
  return spans;
}

/** A row of code in one tone, such as that of a removed line. What is dimmed stays so. */
export function inTone(line: Line, tone: Tone): Span[] {
  // Spans have many object shapes, which makes a spread slow in V8.
  return line.map((each) => (each.tone === 'dim' ? each : Object.assign({}, each, { tone })));
}

/** The capabilities of the output. */
export interface Look {
  readonly color: boolean;
  readonly ascii: boolean;
}

const chalk = new Chalk({ level: 1 });
/** Only the terminal's own 16 colours, which its theme makes readable on its background. */
const TONES: Readonly<Record<Tone, ChalkInstance>> = {
  plain: chalk,
  dim: chalk.dim,
  strong: chalk.bold,
  value: chalk.cyan,
  label: chalk.magenta,
  link: chalk.blueBright,
  constant: chalk.yellow,
  added: chalk.green,
  removed: chalk.red,
  changed: chalk.yellow,
  fault: chalk.red.bold,
};

/** Styles text that is already safe. Without `color`, only the attributes that are no colour remain. */
export function paint(text: string, { tone = 'plain', inverse, underline }: Span, color: boolean): string {
  let style = color || tone === 'dim' || tone === 'strong' ? TONES[tone] : chalk;
  if (inverse) style = style.inverse;
  if (underline) style = style.underline;
  return style === chalk ? text : style(text);
}
