import { PassNames } from '../../../dumps/dump-list.js';
import type { ScanContext } from '../../../dumps/format.js';
import { LoggedFunction } from '../../../dumps/logged-function.js';
import { UniqueNames } from '../../../dumps/unique-names.js';
import type { FunctionSource } from '../../../ir/source.js';
import { AliasIndexes } from '../ops/alias-index.js';
import { MlirParser } from '../ops/parser.js';
import { MlirFunction } from './function.js';
import type { MlirGaps } from './gaps.js';
import { PassNotes } from './pass-notes.js';
import { remarkReader } from './remarks.js';

/** The order in which things are listed, so that the first is worth opening. */
export const Rank = { Function: 0, Global: 1, Outside: 2 } as const;
export type Rank = (typeof Rank)[keyof typeof Rank];

/** Names and lists the functions of a log. */
export class Roster {
  readonly names = new UniqueNames();
  private readonly passNames = new PassNames();
  /** Where each rank ends in the list. */
  private readonly ends = [0, 0, 0];
  /** Those of the outsides that were taken off the list. */
  private readonly spareNames: string[] = [];
  private readonly aliasIndexes: AliasIndexes;

  constructor(private readonly context: ScanContext) {
    this.aliasIndexes = new AliasIndexes(context.store);
  }

  create(name: string, gaps: MlirGaps, moduleAt: FunctionSource['moduleAt']): MlirFunction {
    const { store, options } = this.context;
    const parser = () => new MlirParser(this.aliasIndexes, { debugInfo: options.debugInfo });
    return new MlirFunction(
      name,
      new LoggedFunction(name, {
        store,
        passNames: this.passNames,
        parser,
        gaps,
        readRemark: remarkReader(store),
        moduleAt,
      }),
      new PassNotes(gaps.coverage),
    );
  }

  /** `spare` is a name that another has given up. */
  list(source: FunctionSource, rank: Rank, spare = rank === Rank.Outside ? this.spareNames.shift() : undefined): void {
    Object.assign(source, { name: spare ?? this.names.claim(source.name) });
    this.context.catalog.functions.splice(this.ends[rank], 0, source);
    for (let each: number = rank; each < this.ends.length; each++) this.ends[each]++;
  }

  unlistOutside(source: FunctionSource): void {
    const { functions } = this.context.catalog;
    functions.splice(functions.lastIndexOf(source), 1);
    this.ends[Rank.Outside]--;
    this.spareNames.push(source.name);
    this.spareNames.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  }
}
