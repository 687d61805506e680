/** Follows what a module has outside its functions (globals, declarations, attributes) as a function called `(module)`. */
import { type DumpText, hasText, piecesOf } from '../../../dumps/dump-list.js';
import { headerOf, type OpHeader } from '../outline/outline.js';
import type { PrintedDump } from './dump.js';
import { type FunctionTable, Rank } from './function-table.js';
import type { DumpTexts } from './texts.js';
import type { DumpContext, TrackedFunction } from './tracked-function.js';

export const MODULE_NAME = '(module)';
export const MODULE_HEADER = headerOf('module {') as OpHeader;
/** The text of an empty module, in custom or generic form. */
const EMPTY_MODULE = /\/\/.*|loc\(.*|"builtin\.module"|\b(?:builtin\.)?module\b|->|[\s(){}:]/g;

export class ModuleLevelOps {
  /** It is listed only once it holds something. */
  private isListed = false;
  /** The passes since its last dump that may have changed it, by running on a declaration or on an inner module. */
  private readonly unseenPasses = new Set<string>();

  constructor(
    readonly tracked: TrackedFunction,
    private readonly table: FunctionTable,
    private readonly texts: DumpTexts,
  ) {}

  /** `showsTop` if the dump is of the top module, and `ranOnFunction` if its pass ran on any listed function. */
  record(context: DumpContext, showsTop: boolean, ranOnFunction: boolean): void {
    const { tracked, unseenPasses } = this;
    const { dump, banner, level } = context;
    const isTarget = level === 'top' || (level === 'container' && showsTop);
    if (!isTarget || !dump.isWhole) {
      if (banner && (level !== 'operation' || !ranOnFunction)) unseenPasses.add(banner.pass);
      // With module scope, the dump of a function pass can still give the first state.
      if (!showsTop || !dump.isWhole || tracked.hasDump) return;
    }
    const text = withoutFunctions(dump);
    if (unseenPasses.size > 0) tracked.source.notes.add(dump.line, { sharedWith: [...unseenPasses] });
    unseenPasses.clear();
    tracked.record(text, dump.root?.isGeneric === true, isTarget ? context : { ...context, banner: undefined });
    if (this.isListed) return;
    this.isListed = piecesOf(text).some((piece) => hasText(piece) && this.texts.of(piece).replace(EMPTY_MODULE, ''));
    if (this.isListed) this.table.list(tracked.source, Rank.Module);
  }

  /** The module has turned out to be inside another, whose `(module)` covers it. */
  unlist(): void {
    if (this.isListed) this.table.unlistModule(this.tracked.source);
  }
}

function withoutFunctions({ outline: { body, aliases, resources }, functions, definitions }: PrintedDump): DumpText {
  const holes = [...functions.map(({ text }) => text).filter((text) => text !== undefined), ...aliases, ...resources]
    .filter(({ start, end }) => start >= body.start && end <= body.end)
    .sort((a, b) => a.start - b.start);
  return { start: body.start, end: body.end, holes, definitions };
}
