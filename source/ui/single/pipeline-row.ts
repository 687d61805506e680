/** One row of the Pipeline pane: a pass's name, its marks, its counts and a bar for the function's size. */

import { BETWEEN_DUMPS, type Pass } from '../../ir/pass.js';
import type { Counts } from '../../queries/diff.js';
import type { PipelineEntry } from '../../queries/pipeline.js';
import { otherCauses, passStatus } from '../../text/describe.js';
import { briefPassName, skippedPrefix } from '../../text/pass-name.js';
import { dim, type Line, type Look, type Span, span, type Tone } from '../../text/span.js';
import { fitLine, glyphsOf, LEFT, RIGHT, widthOfLine } from '../shared/fit.js';

export const PIPELINE_LEGEND = 'Pipeline: ! fault or crash, * remarks, ? other passes may have made the change.';

/** What is the same for all rows. */
export interface RowFormat {
  readonly width: number;
  readonly look: Look;
  /** The size that fills the bar. */
  readonly largest: number;
  /** The digits of the last pass's number. */
  readonly numberWidth: number;
  readonly commonPrefixes: ReadonlySet<string>;
}

/** What the pane knows of a pass beyond its entry. */
interface RowFacts {
  readonly isCurrent: boolean;
  readonly hasFault: boolean;
  /** How many runs of the pass the row stands for, if several. */
  readonly runs: number | undefined;
}

/** The cells of a bar that are filled in part, and last the full one. */
const BAR_CELLS = { unicode: [...'▏▎▍▌▋▊▉█'], ascii: [...'.:#'] };

/** The bar's share of the row: three cells in the narrowest pane, which still tell 24 sizes apart. */
const BAR_SHARE = 1 / 8;

/** From this width a row can spare columns for the pass's number and the size as a figure. */
const FIGURES_FROM_WIDTH = 48;

/** A shorter name could not be recognised, so the counts are dropped instead. */
const MIN_NAME_WIDTH = 8;

function sizeBar(size: number, width: number, { largest, look }: RowFormat): string {
  const cells = look.ascii ? BAR_CELLS.ascii : BAR_CELLS.unicode;
  const parts = Math.ceil((size / Math.max(1, largest)) * width * cells.length);
  const whole = cells[cells.length - 1].repeat(Math.floor(parts / cells.length));
  return (whole + (cells[(parts % cells.length) - 1] ?? '')).padEnd(width);
}

/** At most three digits, and a `k` for thousands. */
const briefNumber = (number: number): string => (number < 1000 ? String(number) : `${Math.round(number / 1000)}k`);

/** The counts that are not zero. A pass that only added or removed empty blocks has none. */
function briefCounts({ added, removed, changed }: Counts): Span[] {
  const counts: [string, number, Tone][] = [
    ['+', added, 'added'],
    ['-', removed, 'removed'],
    ['~', changed, 'changed'],
  ];
  return counts.flatMap(([sign, count, tone]) => (count > 0 ? [span(` ${sign}${briefNumber(count)}`, tone)] : []));
}

/** What the pass did: its counts, once they are known, or else a word. */
function effectOf({ pass, changes, summary, hasMissedRemarks, size }: PipelineEntry, { runs }: RowFacts): Span[] {
  if (!pass) return [dim(` size ${size}`)];
  if (pass.crashed) return [span(' crashed', 'fault')];
  if (pass.removesFunction) return [span(' removed', 'removed')];
  if (changes) return summary ? briefCounts(summary) : [];
  return [dim(` ${hasMissedRemarks ? 'missed' : passStatus(pass)}${runs ? ` x${runs}` : ''}`)];
}

const isUncertain = (pass: Pass): boolean => pass.name === BETWEEN_DUMPS || otherCauses(pass).length > 0;

const marksOf = ({ pass, hasMissedRemarks }: PipelineEntry, hasFault: boolean): Span[] => [
  ...(pass && isUncertain(pass) ? [span('?', 'changed')] : []),
  ...(pass?.remarks ? [span('*', hasMissedRemarks ? 'changed' : 'dim')] : []),
  ...(hasFault || pass?.crashed || pass?.rejected ? [span('!', 'fault')] : []),
];

function shortName(pass: Pass | undefined, room: number, { commonPrefixes, look }: RowFormat): string {
  if (!pass) return 'start';
  const name = briefPassName(pass.name);
  const { length } = skippedPrefix(name, room, commonPrefixes);
  return length > 0 ? glyphsOf(look).more + name.slice(length) : name;
}

export function passRow(entry: PipelineEntry, facts: RowFacts, format: RowFormat): Line {
  const { isCurrent, hasFault } = facts;
  const { pass, size, changes } = entry;
  const { width, look } = format;
  const hasFigures = width >= FIGURES_FROM_WIDTH;
  const number = hasFigures ? [dim(`${String(pass?.index ?? '').padStart(format.numberWidth)} `)] : [];
  const figure = hasFigures ? `  ${String(size).padStart(String(format.largest).length)}` : '';
  const bar = dim(`${figure} ${sizeBar(size, Math.floor(width * BAR_SHARE), format)}`);
  const marks = marksOf(entry, hasFault);
  const roomBeside = (right: Line): number => width - widthOfLine([...number, ...marks, ...right], look);
  const effect = hasFigures && !pass ? [] : effectOf(entry, facts);
  const right = [[...effect, bar], effect].find((each) => roomBeside(each) >= MIN_NAME_WIDTH) ?? [];
  const room = Math.max(0, roomBeside(right));
  const tone = hasFault ? 'fault' : changes || isCurrent || !pass ? 'plain' : 'dim';
  const name = [{ text: shortName(pass, room, format), tone, inverse: isCurrent } as const];
  const nameWidth = Math.min(room, widthOfLine(name, look));
  return [...number, ...fitLine(name, nameWidth, look), ...marks, span(' '.repeat(room - nameWidth)), ...right];
}

export function stageRow(stage: string, { width, look }: RowFormat): Line {
  const name = span(`${stage} `, 'label');
  const rule = glyphsOf(look).lines[LEFT | RIGHT].repeat(Math.max(0, width - widthOfLine([name], look)));
  return fitLine([name, dim(rule)], width, look);
}
