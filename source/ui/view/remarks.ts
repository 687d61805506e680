import type { Pass } from '../../ir/pass.js';
import { remarkLine } from '../../text/remarks.js';
import { dim, type Line } from '../../text/span.js';

/** An inliner may make hundreds. Above a diff, more than this would push the changes out of the pane. */
const MOST_ABOVE_CHANGES = 4;

/** What a pass said, for the Changes pane. */
export function remarkLines(pass: Pass | undefined, hasChanges: boolean): Line[] {
  const said = pass?.remarks?.() ?? [];
  // A pass may tell of many attempts before the one that explains its changes.
  const all = hasChanges ? said.toSorted((a, b) => Number(b.kind === 'passed') - Number(a.kind === 'passed')) : said;
  // The line that counts the rest takes a row too.
  if (!hasChanges || all.length <= MOST_ABOVE_CHANGES + 1) return all.map(remarkLine);
  const rest = all.length - MOST_ABOVE_CHANGES;
  return [...all.slice(0, MOST_ABOVE_CHANGES).map(remarkLine), [dim(`and ${rest} more remarks; r lists them`)]];
}
