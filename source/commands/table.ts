import type { Problem } from '../ir/problems.js';
import { cfg } from './cfg.js';
import { check, isFault } from './check.js';
import type { Command, Options } from './context.js';
import { diff } from './diff.js';
import { find } from './find.js';
import { history } from './history.js';
import { list } from './list.js';
import { passes } from './passes.js';
import { show } from './show.js';

export interface CommandEntry {
  readonly run: Command;
  /** The options that it takes, besides those that all do. */
  readonly options: readonly (keyof Options)[];
  readonly takesName?: boolean;
  /** The problems with the input that are among its results. */
  readonly reports?: (problem: Problem) => boolean;
}

export const COMMANDS: ReadonlyMap<string, CommandEntry> = new Map<string, CommandEntry>([
  ['list', { run: list, options: [] }],
  ['passes', { run: passes, options: ['all', 'diff'] }],
  ['show', { run: show, options: ['at'] }],
  ['diff', { run: diff, options: ['at', 'from', 'to'] }],
  ['cfg', { run: cfg, options: ['at', 'dot'] }],
  ['find', { run: find, options: ['all', 'text'], takesName: true }],
  ['history', { run: history, options: ['at'], takesName: true }],
  ['check', { run: check, options: [], reports: isFault }],
]);
