import type { DirectoryInput } from '../../input/directory.js';
import { InputError, type Problems } from '../../ir/problems.js';
import type { DirectoryLayout, Format } from '../format.js';
import { type FoundFile, inOrder } from './order.js';

const PACKED = /\.(?:gz|bz2|xz|zst)$/;

/** Finds the format with the most dumps in a directory, and lists those in the order that they are to be read in. */
export function chooseFiles(
  input: DirectoryInput,
  formats: readonly Format[],
  problems: Problems,
  inOrderOfTime: boolean = false,
): { layout: DirectoryLayout; files: FoundFile[] } {
  const layouts = formats.flatMap(({ directory }) => directory ?? []);
  const paths = input.list((path) => layouts.some((layout) => layout.enters?.(path)));
  const [best, ...others] = layouts
    .map((layout) => ({ layout, dumps: layout.dumpsAmong(paths) }))
    .filter(({ dumps }) => dumps.length > 0)
    .sort((a, b) => b.dumps.length - a.dumps.length);
  const present = new Set(paths);
  const packed = paths.filter((path) => PACKED.test(path) && !present.has(path.replace(PACKED, '')));
  const unread = packed.filter((path) =>
    layouts.some((each) => each.dumpsAmong([path.replace(PACKED, '')]).length > 0),
  );
  if (!best && unread.length > 0) throw new InputError('the dumps in it are compressed; unpack them');
  for (const file of unread) problems.add('unreadable-file', 'it is compressed, and was left out; unpack it', { file });
  if (!best) {
    const found = paths.length === 0 ? 'it is an empty directory' : 'it is a directory with no dumps in it';
    throw new InputError(`${found}; irstep reads those of ${layouts.map(({ description }) => description).join(', ')}`);
  }
  for (const { layout, dumps } of others) {
    const message = `the dumps of ${layout.description} were left out, as most are of ${best.layout.description}`;
    problems.add('other-format', message, { file: dumps[0].path });
  }
  const found = best.dumps.flatMap((dump) => {
    const facts = input.examine(dump.path);
    return facts ? { ...dump, ...facts } : [];
  });
  const series = inOrder(found, problems, best.layout.interleaves);
  if (inOrderOfTime) series.sort(([a], [b]) => a.modified - b.modified);
  return { layout: best.layout, files: series.flat() };
}
