import type { ScanContext } from '../../format.js';
import { isTerse, readRemark } from './chatter.js';
import type { GccFunction } from './function.js';
import type { PassFile, PrintedBody, TaggedLine } from './pass-file.js';

/** What one file has of one function. */
export interface Run {
  readonly source: GccFunction;
  readonly body: PrintedBody;
}

/** One file may have been asked for with `-details` by name. So many show that all were. */
const FILES_WITH_DETAILS = 4;

/** Gives what the passes said to the functions that they said it of. `runs` has a list for each file. */
export function placeRemarks(files: readonly PassFile[], runs: readonly Run[][], context: ScanContext): void {
  const [byIdentity, byOrder] = [new Map<string, GccFunction>(), new Map<string | undefined, GccFunction>()];
  const allRuns = runs.flat();
  for (const { source, body } of allRuns) {
    if (!body.section || byIdentity.has(body.section.identity)) continue;
    byIdentity.set(body.section.identity, source);
    byOrder.set(body.section.order, source);
  }
  byOrder.delete(undefined);
  // A part that is split off and inlined again never has a section, which would give its number.
  const parts = new Map(allRuns.map(({ source }) => [source.owner.symbol, source]));
  const named = (about: string): GccFunction | undefined => {
    const slash = about.lastIndexOf('/');
    return byOrder.get(about.slice(slash + 1)) ?? parts.get(about.slice(0, slash));
  };
  const hasDetails = files.filter(({ showsDetails }) => showsDetails).length >= FILES_WITH_DETAILS;
  const others: [TaggedLine, string | undefined][] = [];
  files.forEach(({ name, sections, tagged, showsDetails }, at) => {
    const lines = new Map(name ? runs[at].map(({ source, body }) => [source, body.line]) : []);
    const said = tagged.flatMap((text) => {
      const source =
        (text.about ? named(text.about) : undefined) ?? (text.section && byIdentity.get(text.section.identity));
      if (!source) others.push([text, name?.title]);
      return source ? { source, start: text.start, end: text.end } : [];
    });
    for (const { identity, chatter } of name && (hasDetails || showsDetails || isTerse(name)) ? sections : []) {
      const source = byIdentity.get(identity);
      for (let each = 0; source && each < chatter.length; each += 2)
        said.push({ source, start: chatter[each], end: chatter[each + 1] });
    }
    for (const each of said.sort((a, b) => a.start - b.start)) each.source.remarks.add(each, lines.get(each.source));
  });
  const { catalog, store } = context;
  const earlier = catalog.otherRemarks;
  if (others.length > 0)
    catalog.otherRemarks = () => [
      ...(earlier?.() ?? []),
      ...others.map(([text, name]) => ({ ...readRemark(store, text), name })),
    ];
}
