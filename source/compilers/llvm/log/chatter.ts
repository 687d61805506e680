/** What the pass manager says of its own work, under `-opt-bisect-limit`, `-debug-pass` and the like. */
export const CHATTER =
  /^\s*(?:Pass Arguments: |BISECT: |Running (?:pass|analysis): |Running pass \d+ |Invalidating analysis: |Skipping pass:? |Clearing all analysis results)/;
