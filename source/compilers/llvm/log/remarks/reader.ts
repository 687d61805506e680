import type { ReadRemark } from '../../../../dumps/remark-list.js';
import type { Store } from '../../../../input/store.js';
import { parseRemark } from './parse.js';

/** Reads again a remark that the scan has found. */
export const remarkReader =
  (store: Store): ReadRemark =>
  ({ start, end }) => {
    const text = store.text(start, end);
    const { kind, message, location, name, hotness } = parseRemark(text) ?? { message: text };
    return { kind, message, location, name, hotness };
  };
