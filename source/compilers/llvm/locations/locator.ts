import { LocationPool } from '../../../dumps/location-pool.js';
import type { Location } from '../../../ir/location.js';
import { UNSTATED } from '../../../match/snapshot.js';
import type { Definitions } from '../definitions.js';
import { locationInComment } from './comment.js';
import { directoriesIn, MetadataLocations } from './metadata.js';

export const LOCATION_ADVICE =
  'use "irstep run", or compile with -g or -gline-tables-only and add -print-inst-debug-locs (LLVM 22) or -print-module-scope (earlier releases)';

const OPERAND = /\s+(?:(![0-9]+)|(?=(?:distinct\s+)?[!<]))/y;
/** A debug record's last operand is its location. */
const OF_A_RECORD = /(!\d+)\s*\)$|(?:distinct\s+)?!DILocation\(.*/s;

const isInString = (text: string, at: number): boolean =>
  text.includes('"', at) && text.slice(0, at).split('"').length % 2 === 0;

/** The node after a keyword: its number, or the rest of the line if it has none. */
function operandAfter(keyword: string, line: string): string | undefined {
  for (let at = line.indexOf(keyword); at >= 0; at = line.indexOf(keyword, at + 1)) {
    OPERAND.lastIndex = at + keyword.length;
    const found = OPERAND.exec(line);
    if (found && !isInString(line, at)) return found[1] ?? line.slice(OPERAND.lastIndex);
  }
  return undefined;
}

/** Tells where the instructions of one function are from, dump after dump. */
export class Locator {
  private readonly pool = new LocationPool();
  private readonly byComment = new Map<string, Location | undefined>();
  private directories: ReadonlyMap<string, string | undefined> = new Map();
  private latest: MetadataLocations | undefined;

  /** An instruction of IR, and the comment after it. */
  ofIr(line: string, comment: string | undefined, definitions: Definitions | undefined): Location | undefined {
    const ofRecord = line.startsWith('#dbg_') ? OF_A_RECORD.exec(line) : null;
    return this.resolve(ofRecord ? (ofRecord[1] ?? ofRecord[0]) : operandAfter('!dbg', line), comment, definitions);
  }

  /** An instruction of Machine IR. A bundle has the location of its first line. */
  ofMachine(lines: string, comment: string | undefined, definitions: Definitions | undefined): Location | undefined {
    const end = lines.indexOf('\n');
    return this.resolve(operandAfter('debug-location', end < 0 ? lines : lines.slice(0, end)), comment, definitions);
  }

  private resolve(
    operand: string | undefined,
    comment: string | undefined,
    definitions: Definitions | undefined,
  ): Location | undefined {
    if (operand === undefined) return undefined;
    return (
      (definitions && this.metadataOf(definitions).location(operand)) ??
      (comment === undefined ? undefined : this.inComment(comment)) ??
      UNSTATED
    );
  }

  private metadataOf(definitions: Definitions): MetadataLocations {
    if (this.latest?.definitions === definitions) return this.latest;
    this.latest = new MetadataLocations(definitions, this.pool);
    // The front end names the files, so the first dump of the module has them.
    if (this.directories.size === 0) {
      this.directories = directoriesIn(definitions);
      this.byComment.clear();
    }
    return this.latest;
  }

  private inComment(comment: string): Location | undefined {
    let location = this.byComment.get(comment);
    if (!location) {
      location = locationInComment(comment, this.directories, this.pool);
      if (location) this.byComment.set(comment, location);
    }
    return location;
  }
}
