/** What a pass prints around the bodies (its chatter): which lines become remarks, and on which function. */
import type { Range } from '../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../dumps/log-builder.js';
import type { Store } from '../../../input/store.js';
import type { Remark, RemarkKind } from '../../../ir/pass.js';
import type { GccFunction } from './owners.js';
import type { DumpName, PassFile, PrintedBody, Section, TaggedLine } from './pass-file.js';

/** A line of `-fopt-info`, or of a dump with `-optimized`, `-missed`, `-note` or `-details`. */
export const TAGGED = /^(?:(\S.*?):(\d+):(\d+): )?(optimized|missed|note): +/;
/** The function that a line of an IPA pass is about, as `name/N`. For a call, that is the caller. */
export const ABOUT = / into (.+?\/\d+)(?![\d/])|: +[a-z ]+: (.+?\/\d+) -> /;
/** An entry of the symbol table that IPA passes print. */
export const SYMBOL = /^\*?(\S+\/\d+) \(/;
/** GCC prints this for every function that is compiled without a profile. */
export const NO_PROFILE = ' has no profile-id ';
export const DIAGNOSTIC =
  /^\S.*?: (?:warning|error|fatal error|internal compiler error|sorry, unimplemented): |^during \w+ pass/;

/** What CFG cleanup, SSA update and dataflow print under any pass. */
export const BOOKKEEPING =
  /^(?:Pass statistics of|Released \d+ names|Removing basic block|Merging blocks? |Created preheader|Symbols to be put|\{ .* \}$|Incremental SSA|Number of blocks|SSA replacement table|N_i -> |\S+ -> \{ |Dataflow summary|(?:starting|ending) the processing of deferred|df_|def_info->|verify found no|(?:deferring )?rescan|scanning new insn|changing bb of uid|try_optimize_cfg|Disambiguating loop|fix_loop_structure)/;

/** Lines that these passes print only under `-details`. */
export const DETAILS =
  /^(?:Renaming block|Visiting |Folding statement|Marking useful stmt|Value numbering stmt|Found partial redundancy|Optimizing block|Trying \d|Partition map|Scope blocks after|Analyzing loop|Considering inline)/;

/** With both `-blocks` and `-details`, every pass prints this line. */
export const DETAILED_BLOCK = ';;    prev block ';

/** The tree passes that print large tables even without `-details`. Nearly all RTL passes do too. */
const VERBOSE_PASS =
  /^(?:e?alias|e?thread(?:full)?\d?|dom\d|pre|modref\d|e?vrp\d?|vrp-thread\d|local-(?:fnsummary|pure-const)\d|inline_param\d|eipa_sra|profile_estimate|waccess\d|wrestrict|strlen\d|ch\d|ch_vect|fnsplit|einline|nothrow|sink\d?|optimized|ehcleanup\d|switchlower\w*|switchconv|iftoswitch|sra|esra|bswap|cfg|slp\d|store-merging|pcom|ifcvt|vect|cunrolli?|ompexp|stdarg|dse\d|walloca\d|widening_mul|ldist|unswitch|lsplit|tailr\d|tailc)$/;

/** Whether a pass's chatter may hold useful remarks in a dump without `-details`. */
const hasUsefulChatter = ({ kind, pass }: DumpName): boolean => kind === 'tree' && !VERBOSE_PASS.test(pass);

/**
 * Without `-details`, a line is a remark only if it says what the pass did or could not do, such as "Removing dead
 * stmt". That keeps out the ranges and other facts, of which each release prints more.
 */
const ACTION = /^\s*(?:\w+(?:ing|ed)\b|can ?not |could not |not |no longer |now a |assume |final value replacement)/i;

const KINDS: Readonly<Record<string, RemarkKind>> = { optimized: 'passed', missed: 'missed', note: 'analysis' };

export function readRemark(store: Store, { start, end }: Range): Remark {
  const text = store.text(start, end);
  const [tag = '', file, line, column, kind = 'note'] = TAGGED.exec(text) ?? [];
  const message = text.slice(tag.length).replace(/\s+/g, ' ').trim();
  const location = file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
  return { kind: KINDS[kind], message, ...(location && { location }) };
}

/** A function, and the body that one file prints of it. */
export interface PrintedFunction {
  readonly source: GccFunction;
  readonly body: PrintedBody;
}

/** A few passes may each have been given `-details`. From this many on, assume that all were. */
const FILES_WITH_DETAILS = 4;

const split = (reference: string): [name: string, number: string] => {
  const slash = reference.lastIndexOf('/');
  return [reference.slice(0, slash), reference.slice(slash + 1)];
};

/**
 * The sections by the N of `name/N`. That depends on the release, which no dump states, so the symbol tables and
 * remarks vote between `symbol_order` and `cgraph_uid`. After a tie, no number is resolved.
 */
function numbering(files: readonly PassFile[]): Map<string | undefined, Section> {
  const sections = files.flatMap((file) => file.sections).reverse();
  const [byOrder, byUid] = [0, 1].map((at) => {
    const byNumber = new Map(sections.map((section) => [section.numbers[at], section]));
    let votes = 0;
    for (const { symbols, tagged } of files) {
      for (const [symbol, number] of symbols.map(split)) votes += Number(byNumber.get(number)?.symbol === symbol);
      for (const { about, section } of tagged) {
        const [name, number] = split(about ?? '/');
        const named = byNumber.get(number);
        if (named) votes += Number(name.includes(named.name)) + Number(named.identity === section?.identity);
      }
    }
    return { byNumber, votes };
  });
  if (byOrder.votes === byUid.votes) return new Map();
  return (byOrder.votes > byUid.votes ? byOrder : byUid).byNumber;
}

/**
 * Attaches each remark to its function. `printed` has a list for each file. Returns, by offset, the pass of each remark
 * whose function that pass did not print, as when it was inlined everywhere.
 */
export function placeRemarks(
  files: readonly PassFile[],
  printed: readonly PrintedFunction[][],
  log: LogBuilder,
): Map<number, string> {
  const { store } = log;
  const allPrinted = printed.flat();
  const byIdentity = new Map(
    allPrinted.flatMap(({ source, body }) => (body.section ? [[body.section.identity, source]] : [])),
  );
  const byNumber = numbering(files);
  // A part that is split off and inlined again never has a section, which would give its number.
  const parts = new Map(allPrinted.map(({ source }) => [source.owner.symbol, source]));
  const named = (about: string): GccFunction | undefined => {
    const [name, number] = split(about);
    return byIdentity.get(byNumber.get(number)?.identity ?? '') ?? parts.get(name);
  };
  const hasDetails = files.filter(({ showsDetails }) => showsDetails).length >= FILES_WITH_DETAILS;
  const others: [TaggedLine, string | undefined][] = [];
  const passes = new Map<number, string>();
  files.forEach(({ name, sections, tagged, showsDetails }, at) => {
    const lines = new Map(name ? printed[at].map(({ source, body }) => [source, body.line]) : []);
    const remarks = tagged.flatMap((text) => {
      const source =
        (text.about ? named(text.about) : undefined) ?? (text.section && byIdentity.get(text.section.identity));
      if (!source) others.push([text, name?.title]);
      return source ? { source, start: text.start, end: text.end } : [];
    });
    const takesAll = hasDetails || showsDetails;
    for (const { identity, chatter } of name && (takesAll || hasUsefulChatter(name)) ? sections : []) {
      const source = byIdentity.get(identity);
      for (let each = 0; source && each < chatter.length; each += 2) {
        const [start, end] = [chatter[each], chatter[each + 1]];
        if (takesAll || ACTION.test(store.text(start, end))) remarks.push({ source, start, end });
      }
    }
    for (const each of remarks.sort((a, b) => a.start - b.start)) {
      each.source.remarks.add(each, lines.get(each.source));
      if (name && !lines.has(each.source)) passes.set(each.start, name.title);
    }
  });
  if (others.length > 0)
    log.addOtherRemarks(() => others.map(([text, name]) => ({ ...readRemark(store, text), name })));
  return passes;
}
