/** Prints how often origins are named in zlib's examples, and how often wrongly: main.ts NAME,NAME... [FLAGS FOR CLANG] */
import { ZLIB_EXAMPLES } from '../support/compilers.js';
import { markedLog, measureOrigins, type Tally } from '../support/origins.js';

const [files, ...flags] = process.argv.slice(2);
const PREPARE = 'function(sroa,early-cse,instcombine<no-verify-fixpoint>,simplifycfg)';
/** Each runs on freshly marked code, so that no two instructions share a mark when the copying begins. */
const PIPELINES: [prepare: string, passes: string][] = [
  [PREPARE, 'cgscc(inline)'],
  [PREPARE, 'function(loop(loop-rotate))'],
  [`${PREPARE},cgscc(inline)`, 'function(jump-threading)'],
  [`${PREPARE},function(loop-mssa(loop-rotate,licm))`, 'function(loop-mssa(simple-loop-unswitch<nontrivial>))'],
  [`${PREPARE},function(loop(loop-rotate,indvars))`, 'function(loop-unroll<O3;runtime;partial>)'],
  [`${PREPARE},cgscc(inline)`, 'function(gvn,instcombine<no-verify-fixpoint>,simplifycfg)'],
];

const totals: Record<string, Tally> = {};
for (const file of files.split(',')) {
  for (const [prepare, passes] of PIPELINES) {
    const log = markedLog(`${ZLIB_EXAMPLES}/${file}.c`, prepare, passes, flags);
    for (const [kind, tally] of Object.entries(await measureOrigins(log, (what) => console.error(`wrong: ${what}`)))) {
      totals[kind] ??= { copies: 0, right: 0, wrong: 0, unverifiable: 0 };
      for (const key of Object.keys(tally) as (keyof Tally)[]) totals[kind][key] += tally[key];
    }
  }
}
console.table(totals);
