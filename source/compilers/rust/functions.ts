import type { LogBuilder } from '../../dumps/log-builder.js';
import type { FunctionFormat } from '../../dumps/logged-function.js';
import type { Store } from '../../input/store.js';
import { append } from '../../ir/collections.js';
import { VARIANTS } from './files.js';
import { addDumps, crateOf, type Item, isGlue, MIR_GAPS } from './item.js';
import { MirParser } from './parser.js';
import { calleeKey, type Head, readHead, receiverOf, withoutGenerics } from './paths.js';
import { MIR_SYNTAX } from './statement.js';

/** Enough for a signature and the line after it. */
const HEAD_BYTES = 8192;
const IMPL = /<impl at .*?\d+:\d+: \d+:\d+>/g;

interface Entry {
  readonly item: Item;
  readonly head: Head;
  readonly path: string;
  /** A key for each `impl` in its path. Impls from one macro share a span, and only their file names differ. */
  readonly impls: readonly string[];
}

/** Older releases leave the modules out of a path that is unique without them. The file's name has them. */
function withModules(path: string, item: Item): string {
  if (item.series === undefined || isGlue(item) || path.includes('<')) return path;
  const own = item.series.slice(item.series.indexOf('.') + 1, item.series.length - (item.variant?.length ?? 0));
  const whole = own.replace(/-\{constructor#0\}$/, '').replaceAll('-', '::');
  return whole.endsWith(`::${path}`) && !whole.includes('{impl#') ? whole : path;
}

function entryOf(item: Item, store: Store): Entry | [] {
  const range = item.dumps.find((dump) => dump.range)?.range;
  if (!range) return [];
  const head = readHead(store.text(range.start, Math.min(range.end, range.start + HEAD_BYTES)));
  const path = withModules(item.path ?? head.name, item);
  const numbered = [...(item.series ?? '').matchAll(/\{impl#\d+\}/g)].map(
    (found) => found.input.slice(0, found.index) + found[0],
  );
  return { item, head, path, impls: (path.match(IMPL) ?? []).map((place, at) => numbered[at] ?? place) };
}

const isMethod = ({ path }: Entry): boolean => /\d>::[^:<]+$/.test(path);
const ownType = (entry: Entry): string | undefined =>
  isMethod(entry) && entry.head.takesSelf ? receiverOf(entry.head.firstArgument ?? '') : undefined;

/** MIR names an `impl` only by its span. Its type is taken from the `self` of its methods, if they agree. */
function typesOfImpls(entries: readonly Entry[]): Map<string, string | undefined> {
  const types = new Map<string, string | undefined>();
  for (const entry of entries) {
    const [impl, type] = [entry.impls.at(-1), ownType(entry)];
    if (impl && type) types.set(impl, !types.has(impl) || types.get(impl) === type ? type : undefined);
  }
  return types;
}

/** Names glue as `drop_in_place<Guard>`. The first argument is a pointer or a reference to the type. */
function nameOfGlue({ name, firstArgument = '' }: Head): string {
  return `${name.replace(/^(?:\w+::)+/, '')}<${firstArgument.replace(/^(?:\*mut |&mut |&)/, '')}>`;
}

/** The name of glue as rustc prints it, with its whole path. */
const longNameOfGlue = ({ name, firstArgument = '' }: Head): string =>
  `${name}<${firstArgument.replace(/^\*mut /, '')}>`;

/** `stack::Stack::push`, or failing that `stack::{impl#0}::new`. */
function nameOf(entry: Entry, types: ReadonlyMap<string, string | undefined>): string {
  const { item, head, path, impls } = entry;
  if (isGlue(item)) return nameOfGlue(head);
  let at = 0;
  const name = path.replace(IMPL, (place) => {
    const impl = impls[at++];
    const type = (at === impls.length ? ownType(entry) : undefined) ?? types.get(impl);
    return type?.replace(/^(?:\w+::)+/, '') ?? /\{impl#\d+\}$/.exec(impl)?.[0] ?? place;
  });
  return name + (item.variant ?? '');
}

/** The values of `calleeKey` for the calls that refer to this body. */
function keysOf(entry: Entry, types: ReadonlyMap<string, string | undefined>): string[] {
  const { item, head, path, impls } = entry;
  if (item.variant || isGlue(item)) return [];
  if (/\{closure#\d+\}$/.test(path)) return [receiverOf(head.firstArgument ?? '')];
  if (!isMethod(entry)) return [head.name, path, `${crateOf(item)}::${path}`].map(withoutGenerics);
  // An `impl` with no `self` in it mostly holds constructors.
  const type = ownType(entry) ?? types.get(impls[impls.length - 1]) ?? receiverOf(head.result);
  return [type + path.slice(path.lastIndexOf('::'))];
}

const endsOf = (path: string): string[] => path.split('::').map((_, at, parts) => parts.slice(at).join('::'));

function aliasesOf({ item, head, path }: Entry, whole: string): string[] {
  if (isGlue(item)) return [longNameOfGlue(head)];
  return item.variant ? [] : [...endsOf(whole), path];
}

/** The user's functions come first, then constants and constructors, then shims. */
function rankOf({ item, head }: Entry): number {
  if (isGlue(item)) return 2;
  return head.isFunction && !item.variant && !item.series?.endsWith('{constructor#0}') ? 0 : 1;
}

/** Names the items of an input and lists them as functions. A name depends on the other items, so this comes last. */
export function listFunctions(items: readonly Item[], log: LogBuilder): void {
  const entries = items.flatMap((item) => entryOf(item, log.store));
  const types = typesOfImpls(entries);
  const crates = new Set(entries.filter(({ item }) => !isGlue(item) && !item.variant).map(({ item }) => crateOf(item)));
  const sorted = entries
    .map((entry) => {
      const crate = isGlue(entry.item) ? undefined : crateOf(entry.item);
      const name = nameOf(entry, types);
      // A shim of another crate's function has that crate in its path already.
      const isWhole = crate === undefined || (entry.item.variant === VARIANTS.shim && name.startsWith(`${crate}::`));
      const whole = isWhole ? name : `${crate}::${name}`;
      // One file has an order of its own, which a directory lacks.
      const key = `${rankOf(entry)} ${entry.item.series === undefined ? '' : `${whole}\0${entry.item.series}`}`;
      return { entry, crate, whole, name: crates.size > 1 ? whole : name, key };
    })
    .sort((a, b) => (a.key === b.key ? 0 : a.key < b.key ? -1 : 1));
  const callees = new Map<string, { name: string; crate: string | undefined }[]>();
  for (const { entry, crate, whole, name } of sorted) {
    const resolve = (callee: string): string | undefined => {
      const all = callees.get(calleeKey(callee)) ?? [];
      const near = all.filter((each) => each.crate === crate);
      const [only, another] = near.length > 0 ? near : all;
      return another ? undefined : only?.name;
    };
    const parser: FunctionFormat['parser'] = (shapes, earlier) => new MirParser(resolve, shapes, earlier);
    const format = { syntax: MIR_SYNTAX, gaps: MIR_GAPS, parser };
    const source = Object.assign(log.addFunction(name, format), { aliases: aliasesOf(entry, whole) });
    for (const key of new Set(keysOf(entry, types))) append(callees, key, { name: source.name, crate });
    addDumps(source, entry.item, log);
  }
}
