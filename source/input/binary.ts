/** A file's name as one word for a POSIX shell. */
function shellWord(name: string): string {
  const path = name.startsWith('-') ? `./${name}` : name;
  return /^[\w./+:@=-]+$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
}

/** A kind of file that irstep recognises but cannot read. */
export interface BinaryFormat {
  /** Its first bytes, in hexadecimal. */
  readonly magic: string;
  /** Completes "found ...". */
  readonly what: string;
  /** A command that turns `FILE` into text. */
  readonly filter?: string;
}

const COMMON_BINARIES: readonly BinaryFormat[] = [
  { magic: '28b52ffd', what: 'zstd data', filter: 'zstd -dc FILE' },
  { magic: 'fd377a585a00', what: 'xz data', filter: 'xz -dc FILE' },
  { magic: '425a68', what: 'bzip2 data', filter: 'bzip2 -dc FILE' },
  { magic: '504b0304', what: 'a zip archive', filter: 'unzip -p FILE' },
  { magic: '7f454c46', what: 'an ELF binary' },
  { magic: 'fffe0000', what: 'UTF-32 text', filter: 'iconv -f UTF-32 -t UTF-8 FILE' },
];

/** Says what an input is, if its first bytes show that it is not text. `name` is undefined for a pipe. */
export function describeBinary(
  head: Buffer,
  name: string | undefined,
  formats: readonly BinaryFormat[],
): { what: string; remedy?: string } | undefined {
  const start = head.toString('hex', 0, 8);
  const known = [...COMMON_BINARIES, ...formats].find(({ magic }) => start.startsWith(magic));
  if (known) {
    const command = known.filter?.replace(' FILE', () => (name === undefined ? '' : ` ${shellWord(name)}`));
    return { what: `found ${known.what}`, remedy: command && `open it with: ${command} | irstep` };
  }
  const sample = head.subarray(0, 512);
  const controls = sample.filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length;
  // Text may have a stray control character; random bytes have about one in twelve.
  return controls > sample.length / 25 ? { what: 'found binary data' } : undefined;
}
