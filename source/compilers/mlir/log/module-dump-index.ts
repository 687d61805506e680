/** Serves `extract`: finds the dump that holds the whole module at some moment, or says which flag would print one. */
import { type DumpList, NO_TEXT } from '../../../dumps/dump-list.js';
import { decode } from '../../../dumps/text.js';
import { countWhile } from '../../../ir/collections.js';
import { type Extraction, isMissing, type Moment } from '../../../ir/module.js';
import type { PassInfo } from '../../../ir/pass.js';
import { excerpt } from '../../../ir/problems.js';
import { STRING } from '../ops/tokens.js';
import type { PrintedDump } from './dump.js';
import { isInliner } from './nested-passes.js';
import type { DumpTexts } from './texts.js';

const SCOPE_FLAGS = '--mlir-print-ir-module-scope and --mlir-disable-threading';
const NOT_ENDED = 'the pass runs others and has not ended here, so this module may lack some of its work';
const NO_RESOURCES =
  'the log lacks the data of some resources, and so does this module; leave out --mlir-print-local-scope and --mlir-elide-resource-strings-if-larger';
/** `#map` or `!t`, but not a dialect's attribute or type, which has a dot in its name or brackets after it. */
const ALIAS_USE = new RegExp(String.raw`${STRING}|//.*|([#!][A-Za-z_][\w$]*)(?![\w$.<])(\s*=)?`, 'g');
/** The tools that know the dialects which `mlir-opt` lacks. */
const TOOLS: readonly (readonly [RegExp, string])[] = [
  [/[\s"!](?:hl)?fir\.\w/, 'fir-opt'],
  [/[\s"!]ttg?\.\w/, 'triton-opt'],
  [/[\s"!](?:hal|flow|stream|util)\.\w/, 'iree-opt'],
];

interface Entry extends Pick<PrintedDump, 'banner' | 'line' | 'extent' | 'isWhole'> {
  /** Whether it prints the top module. */
  readonly isTop: boolean;
  /** Where the outermost operation ends. */
  readonly bodyEnd: number;
}

/** The dumps of one module, in order. */
export class ModuleDumpIndex {
  private readonly entries: Entry[] = [];
  private outer: ModuleDumpIndex | undefined;

  constructor(private readonly texts: DumpTexts) {}

  add({ banner: printed, part, line, extent, isWhole, outline }: PrintedDump, isTop: boolean): void {
    const banner = printed ?? (part && { side: part.side, pass: part.pass, failed: false });
    // Only the text of a top module is ever read again, and most dumps are of one function.
    this.entries.push({ banner, line, extent: isTop ? extent : NO_TEXT, isWhole, isTop, bodyEnd: outline.body.end });
  }

  /** The module has turned out to be inside another, so none of its dumps is of the top module. */
  moveInto(outer: ModuleDumpIndex): void {
    for (const entry of this.entries.splice(0)) outer.entries.push({ ...entry, isTop: false });
    outer.entries.sort((a, b) => a.line - b.line);
    this.outer = outer;
  }

  /** `dumps` are those of the function that is asked about. */
  moduleAt(moment: Moment, dumps: DumpList): Extraction {
    if (this.outer) return this.outer.moduleAt(moment, dumps);
    const { entries } = this;
    const line = moment === 'start' ? (dumps.at(0)?.line ?? 0) : (moment.pass.sequence ?? 0);
    const at = countWhile(entries.length, (index) => entries[index].line < line);
    const entry = entries[at];
    if (!entry) return { reason: 'the log has no whole dump of the module' };
    // An outer pass's work between two inner passes has no banner, and lies between the previous dump and this one.
    const hasBanner = entry.line === line;
    const isBefore = hasBanner && entry.banner?.side !== 'after';
    if (moment === 'start') return isBefore ? this.text(entry) : this.before(at);
    const { side, pass } = moment;
    if (side === 'before' && !hasBanner && at > 0) return this.text(entries[at - 1]);
    if (side === 'before') return isBefore && !pass.unnamed ? this.text(entry) : this.before(at);
    const found = isBefore && !pass.unnamed ? this.resultOf(pass, at) : this.text(entry);
    return isMissing(found) || !pass.goesOn ? found : { ...found, notes: [NOT_ENDED, ...found.notes] };
  }

  /** The module after a pass that has only a `Before` dump, which is the entry `at`. */
  private resultOf(pass: PassInfo, at: number): Extraction {
    const { entries } = this;
    const [entry, next] = [entries[at], entries[at + 1]];
    const isSure = !pass.unprinted && !pass.covers && !pass.partial;
    const isUnchanged = isSure && !pass.dumped && !pass.removesFunction;
    if (isUnchanged && entry.isTop) return this.text(entry);
    // A dump before the next pass shows what this one left, unless passes with no banner came between.
    if (isSure && next?.isTop && next.banner?.side !== 'after') {
      // The passes that the inliner runs on other functions come before its end.
      const isInside = entry.banner && isInliner(entry.banner.pass) && !pass.goesOn;
      const end = entries.find(({ banner }, index) => isInside && index > at && banner?.anchor?.symbol === undefined);
      return this.text(end?.isTop ? end : next);
    }
    if (!entry.isTop) return this.text(entry);
    return { reason: `the log has no dump after this pass; add --mlir-print-ir-after-all, ${SCOPE_FLAGS}` };
  }

  /** The module before the pass whose `After` dump is the entry `at`. */
  private before(at: number): Extraction {
    const { entries } = this;
    // A pass that has run others takes up its own work where the last of those left off.
    const earlier = entries.findLast(({ banner }, index) => index < at && banner?.pass === entries[at].banner?.pass);
    if (earlier?.banner?.side === 'before') return this.text(entries[at - 1]);
    return { reason: `the log has no dump before this pass; add --mlir-print-ir-before-all, ${SCOPE_FLAGS}` };
  }

  private text({ banner, line, extent, isWhole, isTop, bodyEnd }: Entry): Extraction {
    if (!isTop) return { reason: `the log has only the operation that the pass ran on; add ${SCOPE_FLAGS}` };
    if (!isWhole) return { reason: 'the dump of the module is cut off' };
    const bytes = this.texts.of(extent);
    const fault = banner && whyUnparsable(bytes, bodyEnd - extent.start);
    if (fault) return { reason: fault };
    const notes = [
      ...(banner?.failed ? ['the pass failed, so what it left may not be valid'] : []),
      ...(bytes.includes('__elided__') ? ['large constants were left out of the log, and so of this module'] : []),
      ...(lacksResource(bytes) ? [NO_RESOURCES] : []),
    ];
    const command = [TOOLS.find(([dialect]) => dialect.test(bytes))?.[1] ?? 'mlir-opt'];
    const text = `${decode(bytes).replace(/^\n+/, '').trimEnd()}\n`;
    return { text, extension: 'mlir', command, ...this.texts.store.files.placeOf(line), notes };
  }
}

/** Why MLIR's parser would reject a dump, if it would. */
function whyUnparsable(text: string, bodyEnd: number): string | undefined {
  const body = text.slice(0, bodyEnd).trimEnd();
  if (!/^ *\}(?:\).*\))?(?: loc\(.*\))?(?: *\/\/.*)?$/.test(body.slice(body.lastIndexOf('\n') + 1)))
    return 'the locations in the log are in a form that cannot be read back; leave out --mlir-pretty-debuginfo';
  if (/^ *(?:\.\.\.|\[\.\.\.\]|\S+:\d+:\d+: (?:error|warning|remark): )/m.test(body))
    return 'the dump of the module has lines left out, or other output inside it';
  if (text.includes('{-#', bodyEnd) && !text.includes('#-}', bodyEnd)) return 'the resources of the module are cut off';
  const uses = [...text.matchAll(ALIAS_USE)].filter(([, name]) => name !== undefined);
  const defined = new Set(uses.filter(([, , equals]) => equals).map(([, name]) => name));
  const missing = uses.find(([, name]) => !defined.has(name));
  return missing && `the dump uses ${excerpt(missing[1])} and does not define it`;
}

function lacksResource(text: string): boolean {
  const blobs = text.slice(text.lastIndexOf('{-#') + 1 || text.length);
  return [...text.matchAll(/dense_resource<([^>]{1,200})>/g)].some(
    ([, name]) => name !== '__elided__' && !blobs.includes(` ${name}: `),
  );
}
