/** How much a test tries: a fixed part in `npm test`, and everything in `npm run sweep`, which sets `IRSTEP_WIDE`. */

const IS_WIDE = Boolean(process.env.IRSTEP_WIDE);

export const byBreadth = <Value>(quick: Value, wide: Value) => (IS_WIDE ? wide : quick);

/**
 * The cases to try with one of several variants, such as the releases of a compiler. The sweep tries all with each.
 * `npm test` deals them out like cards, from the last variant backwards, so that each case is tried once.
 */
export function dealt<Case, Variant>(cases: readonly Case[], variant: Variant, variants: readonly Variant[]) {
  const seat = variants.length - 1 - variants.indexOf(variant);
  return cases.filter((_, at) => IS_WIDE || at % variants.length === seat);
}
