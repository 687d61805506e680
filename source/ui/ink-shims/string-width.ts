/**
 * Stands in, in the bundle, for `string-width`, whose tables of emoji take a fifth of the start-up to compile. Ink
 * measures only single characters and the placeholders of `Rows`; and so it is sure to agree with `fitted`.
 */
export { widthOf as default } from '../../text/width.js';
