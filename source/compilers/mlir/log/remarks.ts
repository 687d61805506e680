import type { ReadRemark } from '../../../dumps/remark-list.js';
import type { Store } from '../../../input/store.js';

/** `x.mlir:3:5: remark: text`; a tool with no source files prints `loc("x.mlir":3:5): remark: text`. */
const REMARK = /^(?:(?:loc\(")?(.+?)"?:(\d+):(\d+)\)?: |<unknown>:0: )?remark: (.*)/;

export const isRemark = (line: string): boolean => line.includes('remark: ') && REMARK.test(line);

/** Reads again a remark that the scan has found. */
export const remarkReader =
  (store: Store): ReadRemark =>
  ({ start, end }) => {
    const [, file, line, column, message = ''] = REMARK.exec(store.text(start, end)) ?? [];
    return file === undefined
      ? { message }
      : { message, location: { file, line: Number(line), column: Number(column) } };
  };
