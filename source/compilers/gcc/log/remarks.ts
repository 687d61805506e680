/** What a pass prints around the bodies (its chatter): which lines become remarks, and on which function. */
import type { Range } from '../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../dumps/log-builder.js';
import type { Store } from '../../../input/store.js';
import type { Remark, RemarkKind } from '../../../ir/remark.js';
import type { GccFunction } from './owners.js';
import type { DumpName, PassFile, PrintedBody, Section, TaggedLine } from './pass-file.js';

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
const isTerse = ({ kind, pass }: DumpName): boolean => kind === 'tree' && !TALKATIVE.test(pass);

/**
 * Each release has passes print more facts unasked, such as the ranges that they found. What is worth a remark then is
 * what a pass did or could not do, and that begins with a verb, or is one of these.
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

/** What one file has of one function. */
export interface Run {
  readonly source: GccFunction;
  readonly body: PrintedBody;
}

/** One file may have been asked for with `-details` by name. So many show that all were. */
const FILES_WITH_DETAILS = 4;

const split = (reference: string): [name: string, number: string] => {
  const slash = reference.lastIndexOf('/');
  return [reference.slice(0, slash), reference.slice(slash + 1)];
};

/**
 * The sections by the N of `name/N`. No dump says its release, so the numbering is the one that more of the symbol
 * tables and the remarks agree with. Where they tell neither from the other, a number stands for no function.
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
 * Gives what the passes said to the functions that they said it of. `runs` has a list for each file. Returns the pass of
 * each remark, by its offset, whose function that pass did not print, as when it was inlined everywhere.
 */
export function placeRemarks(files: readonly PassFile[], runs: readonly Run[][], log: LogBuilder): Map<number, string> {
  const { store } = log;
  const allRuns = runs.flat();
  const byIdentity = new Map(
    allRuns.flatMap(({ source, body }) => (body.section ? [[body.section.identity, source]] : [])),
  );
  const byNumber = numbering(files);
  // A part that is split off and inlined again never has a section, which would give its number.
  const parts = new Map(allRuns.map(({ source }) => [source.owner.symbol, source]));
  const named = (about: string): GccFunction | undefined => {
    const [name, number] = split(about);
    return byIdentity.get(byNumber.get(number)?.identity ?? '') ?? parts.get(name);
  };
  const hasDetails = files.filter(({ showsDetails }) => showsDetails).length >= FILES_WITH_DETAILS;
  const others: [TaggedLine, string | undefined][] = [];
  const passes = new Map<number, string>();
  files.forEach(({ name, sections, tagged, showsDetails }, at) => {
    const lines = new Map(name ? runs[at].map(({ source, body }) => [source, body.line]) : []);
    const said = tagged.flatMap((text) => {
      const source =
        (text.about ? named(text.about) : undefined) ?? (text.section && byIdentity.get(text.section.identity));
      if (!source) others.push([text, name?.title]);
      return source ? { source, start: text.start, end: text.end } : [];
    });
    const takesAll = hasDetails || showsDetails;
    for (const { identity, chatter } of name && (takesAll || isTerse(name)) ? sections : []) {
      const source = byIdentity.get(identity);
      for (let each = 0; source && each < chatter.length; each += 2) {
        const [start, end] = [chatter[each], chatter[each + 1]];
        if (takesAll || ACTION.test(store.text(start, end))) said.push({ source, start, end });
      }
    }
    for (const each of said.sort((a, b) => a.start - b.start)) {
      each.source.remarks.add(each, lines.get(each.source));
      if (name && !lines.has(each.source)) passes.set(each.start, name.title);
    }
  });
  if (others.length > 0)
    log.addOtherRemarks(() => others.map(([text, name]) => ({ ...readRemark(store, text), name })));
  return passes;
}
