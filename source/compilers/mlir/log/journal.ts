import { type DumpList, NO_TEXT } from '../../../dumps/dump-list.js';
import { decode } from '../../../dumps/line-scanner.js';
import { type Extraction, isMissing, type Moment } from '../../../ir/extract.js';
import { excerpt } from '../../../ir/problems.js';
import { countWhile } from '../../../ir/sorted.js';
import { STRING } from '../ops/tokens.js';
import { isInliner } from './nesting.js';
import type { PrintedDump } from './printed-dump.js';
import type { Texts } from './texts.js';

const SCOPE = '--mlir-print-ir-module-scope and --mlir-disable-threading';
const NOT_ENDED = 'the pass runs others and has not ended here, so this module may lack some of its work';
const NO_RESOURCES =
  'the log lacks the data of some resources, and so does this module; leave out --mlir-print-local-scope and --mlir-elide-resource-strings-if-larger';
/** A dialect's own attribute or type has a dot in its name, or brackets after it. */
const ALIAS_USE = new RegExp(String.raw`${STRING}|//.*|([#!][A-Za-z_][\w$]*)(?![\w$.<])(\s*=)?`, 'g');
/** The tools that know the dialects which `mlir-opt` lacks. */
const TOOLS: readonly (readonly [RegExp, string])[] = [
  [/[\s"!](?:hl)?fir\.\w/, 'fir-opt'],
  [/[\s"!]ttg?\.\w/, 'triton-opt'],
  [/[\s"!](?:hal|flow|stream|util)\.\w/, 'iree-opt'],
];

interface Entry extends Pick<PrintedDump, 'banner' | 'line' | 'extent' | 'isWhole'> {
  readonly isTop: boolean;
  /** Where the outermost operation ends. */
  readonly bodyEnd: number;
}

/** The dumps of one compile in order, to find the one that holds the whole module at some moment. */
export class Journal {
  private readonly entries: Entry[] = [];
  private outer: Journal | undefined;

  constructor(private readonly texts: Texts) {}

  add({ banner: printed, part, line, extent, isWhole, outline }: PrintedDump, isTop: boolean): void {
    const banner = printed ?? (part && { side: part.side, pass: part.pass, failed: false });
    // Only the text of a top module is ever read again, and most dumps are of one function.
    this.entries.push({ banner, line, extent: isTop ? extent : NO_TEXT, isWhole, isTop, bodyEnd: outline.body.end });
  }

  /** Its dumps turn out to be of a module inside another. */
  moveInto(outer: Journal): void {
    for (const entry of this.entries.splice(0)) outer.entries.push({ ...entry, isTop: false });
    outer.entries.sort((a, b) => a.line - b.line);
    this.outer = outer;
  }

  /** `dumps` are those of the function that is asked about. */
  moduleAt(moment: Moment, dumps: DumpList): Extraction {
    if (this.outer) return this.outer.moduleAt(moment, dumps);
    const found = this.find(moment, dumps);
    if (isMissing(found) || moment === 'start' || moment.side === 'before' || !moment.pass.goesOn) return found;
    return { ...found, notes: [NOT_ENDED, ...found.notes] };
  }

  private find(moment: Moment, dumps: DumpList): Extraction {
    const { entries } = this;
    const line = moment === 'start' ? (dumps.at(0)?.line ?? 0) : (moment.pass.sequence ?? 0);
    const at = countWhile(entries.length, (index) => entries[index].line < line);
    const [own, next] = [entries[at], entries[at + 1]];
    if (!own) return { reason: 'the log has no whole dump of the module' };
    // The inliner's work between two nested passes has no banner, and shows in the next dump.
    if (moment !== 'start' && own.line !== line)
      return moment.side === 'after' ? this.text(own) : this.text(entries[at - 1]);
    const isAfter = own.banner?.side === 'after';
    if (moment === 'start') return own.line === line && !isAfter ? this.text(own) : this.before(at);
    if (moment.side === 'before') return isAfter || moment.pass.unnamed ? this.before(at) : this.text(own);
    if (moment.pass.unnamed || (isAfter && own.isTop)) return this.text(own);
    // A dump before the next pass shows what this one left, unless passes with no banner came between.
    const isSure = !moment.pass.unprinted && !moment.pass.covers && !moment.pass.partial;
    if (!isAfter && own.isTop && isSure && !moment.pass.dumped && !moment.pass.removesFunction) return this.text(own);
    if (!isAfter && next?.isTop && next.banner?.side !== 'after' && isSure) {
      // The passes that the inliner runs on other functions come before its end.
      const isInside = own.banner && isInliner(own.banner.pass) && !moment.pass.goesOn;
      const end = entries.find(({ banner }, index) => isInside && index > at && banner?.unit?.symbol === undefined);
      return this.text(end?.isTop ? end : next);
    }
    if (!own.isTop) return this.text(own);
    return { reason: `the log has no dump after this pass; add --mlir-print-ir-after-all, ${SCOPE}` };
  }

  private before(at: number): Extraction {
    const [previous, own] = [this.entries[at - 1], this.entries[at]];
    // A pass that has run others takes up its own work where the last of those left off.
    const opening = this.entries.findLast(({ banner }, index) => index < at && banner?.pass === own.banner?.pass);
    if (opening?.banner?.side === 'before') return this.text(previous);
    return { reason: `the log has no dump before this pass; add --mlir-print-ir-before-all, ${SCOPE}` };
  }

  private text({ banner, line, extent, isWhole, isTop, bodyEnd }: Entry): Extraction {
    if (!isTop) return { reason: `the log has only the operation that the pass ran on; add ${SCOPE}` };
    if (!isWhole) return { reason: 'the dump of the module is cut off' };
    const bytes = this.texts.of(extent);
    const fault = banner && faultIn(bytes, bodyEnd - extent.start);
    if (fault) return { reason: fault };
    const notes = [
      ...(banner?.failed ? ['the pass failed, so what it left may not be valid'] : []),
      ...(bytes.includes('__elided__') ? ['large constants were left out of the log, and so of this module'] : []),
      ...(lacksResource(bytes) ? [NO_RESOURCES] : []),
    ];
    const command = [TOOLS.find(([dialect]) => dialect.test(bytes))?.[1] ?? 'mlir-opt'];
    const text = `${decode(bytes).replace(/^\n+/, '').trimEnd()}\n`;
    return { text, extension: 'mlir', command, ...this.texts.placeOf(line), notes };
  }
}

/** Why a dump cannot be read back, if it cannot. */
function faultIn(text: string, bodyEnd: number): string | undefined {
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
