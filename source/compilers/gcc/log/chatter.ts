/** What a pass says around the bodies, and which of that is worth a remark. */

import type { Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import type { Remark, RemarkKind } from '../../../ir/remark.js';
import type { DumpName } from './file-names.js';

/** A line of `-fopt-info`, or of a dump with `-optimized`, `-missed`, `-note` or `-details`. */
export const TAGGED = /^(?:(\S.*?):(\d+):(\d+): )?(optimized|missed|note): +/;
/** The function that a line of an IPA pass is about, as `name/N`: of a call, the caller. */
export const ABOUT = / into (.+?\/\d+)(?![\d/])|: +[a-z ]+: (.+?\/\d+) -> /;
/** An entry of the symbol table that IPA passes print. */
export const SYMBOL = /^\*?(\S+\/\d+) \(/;
/** It is said of every function that is compiled without a profile. */
export const NO_PROFILE = ' has no profile-id ';
export const DIAGNOSTIC =
  /^\S.*?: (?:warning|error|fatal error|internal compiler error|sorry, unimplemented): |^during \w+ pass/;

/** What the shared machinery prints under any pass. */
export const BOOKKEEPING =
  /^(?:Pass statistics of|Released \d+ names|Removing basic block|Merging blocks? |Created preheader|Symbols to be put|\{ .* \}$|Incremental SSA|Number of blocks|SSA replacement table|N_i -> |\S+ -> \{ |Dataflow summary|(?:starting|ending) the processing of deferred|df_|def_info->|verify found no|(?:deferring )?rescan|scanning new insn|changing bb of uid|try_optimize_cfg|Disambiguating loop|fix_loop_structure)/;

/** Lines that these passes print only under `-details`. */
export const DETAILS =
  /^(?:Renaming block|Visiting |Folding statement|Marking useful stmt|Value numbering stmt|Found partial redundancy|Optimizing block|Trying \d|Partition map|Scope blocks after|Analyzing loop|Considering inline)/;

/** With `-blocks`, any pass shows `-details` by this line. */
export const DETAILED_BLOCK = ';;    prev block ';

/** The passes over trees that print their tables unasked. Nearly all passes over RTL do. */
const TALKATIVE =
  /^(?:e?alias|e?thread(?:full)?\d?|dom\d|pre|modref\d|e?vrp\d?|vrp-thread\d|local-(?:fnsummary|pure-const)\d|inline_param\d|eipa_sra|profile_estimate|waccess\d|wrestrict|strlen\d|ch\d|ch_vect|fnsplit|einline|nothrow|sink\d?|optimized|ehcleanup\d|switchlower\w*|switchconv|iftoswitch|sra|esra|bswap|cfg|slp\d|store-merging|pcom|ifcvt|vect|cunrolli?|ompexp|stdarg|dse\d|walloca\d|widening_mul|ldist|unswitch|lsplit|tailr\d|tailc)$/;

/** Whether some of what a pass says is of use to a reader even where `-details` was not asked for. */
export const isTerse = ({ kind, pass }: DumpName): boolean => kind === 'tree' && !TALKATIVE.test(pass);

/**
 * Each release has passes print more facts unasked, such as the ranges that they found. What is worth a remark then is
 * what a pass did or could not do, and that begins with a verb, or is one of these.
 */
export const ACTION =
  /^\s*(?:\w+(?:ing|ed)\b|can ?not |could not |not |no longer |now a |assume |final value replacement)/i;

const KINDS: Readonly<Record<string, RemarkKind>> = { optimized: 'passed', missed: 'missed', note: 'analysis' };

export function readRemark(store: Store, { start, end }: Range): Remark {
  const text = store.text(start, end);
  const [tag = '', file, line, column, kind = 'note'] = TAGGED.exec(text) ?? [];
  const message = text.slice(tag.length).replace(/\s+/g, ' ').trim();
  const location = file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
  return { kind: KINDS[kind], message, ...(location && { location }) };
}
