import type { ScanContext } from '../../../dumps/format.js';
import { ACTION, isTerse, readRemark } from './chatter.js';
import type { GccFunction } from './function.js';
import type { PassFile, PrintedBody, Section, TaggedLine } from './pass-file.js';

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
export function placeRemarks(
  files: readonly PassFile[],
  runs: readonly Run[][],
  context: ScanContext,
): Map<number, string> {
  const { catalog, store } = context;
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
  const earlier = catalog.otherRemarks;
  if (others.length > 0)
    catalog.otherRemarks = () => [
      ...(earlier?.() ?? []),
      ...others.map(([text, name]) => ({ ...readRemark(store, text), name })),
    ];
  return passes;
}
