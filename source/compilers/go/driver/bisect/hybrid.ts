/**
 * Makes a package's archive in which some functions come from one compile, and all else from another.
 *
 * With the compiler's `-linkshared`, the linker finds every symbol by its name. So the archive gets both objects, and of
 * each pair of symbols the unwanted one is marked as an empty duplicate, which the linker drops. The layout is that of
 * Go's `cmd/internal/goobj`, and the linker's choice of the larger duplicate is that of Go 1.19 and later.
 */

const ARCHIVE_MAGIC_BYTES = 8;
/** The header of a member of an archive: its name, and its size in decimal. */
const MEMBER = { bytes: 60, nameEnd: 16, size: 48, sizeEnd: 58 };
const OBJECT_NAME = '_go_.o';
const SECOND_NAME = '_go_2.o';
/** Ends the text before an object's binary part, which begins at the zero. */
const OBJECT_START = '\n!\n\0go1';
const KNOWN_LAYOUT = /^\0go1(?:18|20)ld$/;
/** Where an object has the start and the end of its table of symbols that are found by name. */
const NAMED_SYMBOLS = { start: 44, end: 48 };
const SYMBOL = { bytes: 21, nameLength: 0, name: 4, abi: 8, flags: 11, size: 13 };
/** The ABI of a symbol that is local to its object. */
const STATIC = 0xffff;
const DUPLICATE_OK = 1;

interface GoObject {
  /** The archive's member, with its header and padding. */
  readonly member: Buffer;
  /** Each entry is a part of `member`. */
  readonly symbols: readonly { readonly name: string; readonly entry: Buffer }[];
}

function memberOf(archive: Buffer): Buffer | undefined {
  for (let at = ARCHIVE_MAGIC_BYTES; at + MEMBER.bytes <= archive.length; ) {
    const size = Number(archive.toString('latin1', at + MEMBER.size, at + MEMBER.sizeEnd));
    const end = at + MEMBER.bytes + size + (size % 2);
    if (archive.toString('latin1', at, at + MEMBER.nameEnd).trim() === OBJECT_NAME) return archive.subarray(at, end);
    at = end;
  }
  return undefined;
}

function objectIn(archive: Buffer): GoObject | undefined {
  const member = memberOf(archive);
  const textEnd = member?.indexOf(OBJECT_START) ?? -1;
  if (!member || textEnd < 0) return undefined;
  const object = member.subarray(textEnd + OBJECT_START.indexOf('\0'));
  if (!KNOWN_LAYOUT.test(object.toString('latin1', 0, 8))) return undefined;
  const symbols = [];
  const [start, end] = [NAMED_SYMBOLS.start, NAMED_SYMBOLS.end].map((at) => object.readUInt32LE(at));
  if ((end - start) % SYMBOL.bytes !== 0 || end > object.length) return undefined;
  for (let at = start; at < end; at += SYMBOL.bytes) {
    const entry = object.subarray(at, at + SYMBOL.bytes);
    const [offset, length] = [SYMBOL.name, SYMBOL.nameLength].map((field) => entry.readUInt32LE(field));
    if (length > 0 && entry.readUInt16LE(SYMBOL.abi) !== STATIC)
      symbols.push({ name: object.toString('utf8', offset, offset + length), entry });
  }
  return { member, symbols };
}

/** Of two symbols that may have duplicates, the linker keeps the larger. */
function markDuplicate(entry: Buffer, isKept: boolean): void {
  entry[SYMBOL.flags] |= DUPLICATE_OK;
  if (!isKept) entry.writeUInt32LE(0, SYMBOL.size);
}

/** The function that a table such as `main.f.jump4` or `main.f.stkobj` belongs to. */
const ownerOf = (symbol: string): string =>
  symbol.replace(/\.(?:jump\d+|stkobj|opendefer|arginfo\d|argliveinfo|args_stackmap)$/, '');

/** `base` with the code that `other` has for the symbols `taken`. Undefined if that cannot be done. */
export function hybridOf(base: Buffer, other: Buffer, taken: ReadonlySet<string>): Buffer | undefined {
  const archive = Buffer.from(base);
  const [first, second] = [archive, Buffer.from(other)].map(objectIn);
  if (!first || !second) return undefined;
  const [inFirst, inSecond] = [first, second].map(({ symbols }) => new Set(symbols.map(({ name }) => name)));
  if (![...taken].every((name) => inSecond.has(name))) return undefined;
  for (const { name, entry } of first.symbols)
    if (inSecond.has(name) && taken.has(ownerOf(name))) markDuplicate(entry, false);
  for (const { name, entry } of second.symbols) if (inFirst.has(name)) markDuplicate(entry, taken.has(ownerOf(name)));
  second.member.write(SECOND_NAME.padEnd(MEMBER.nameEnd), 'latin1');
  return Buffer.concat([archive, second.member]);
}
