/**
 * The passes that are known to run other passes, and to change the IR themselves between those runs. Unless a log has
 * dumps on both sides of every pass, that work shows up under the banner of an inner pass.
 */
import type { DumpPair } from '../../../dumps/gaps.js';
import type { Banner, Level, PrintedDump } from './dump.js';

export const isInliner = (pass: string): boolean => /\((?:gluon-)?inline\)$|^Inliner(?:Pass)?$/.test(pass);

/** flang's lowering to the LLVM dialect runs some conversions, then does its own work, and then runs a comdat pass. */
const isFirLowering = (pass: string): boolean => pass.endsWith('(fir-to-llvm-ir)');
export const endsFirLowering = (pass: string): boolean => pass.endsWith('(llvm-add-comdats)');

export const isIreeLowering = (pass: string): boolean => pass.endsWith('(iree-convert-to-llvm)');
export const isIreeAdaptor = (pass: string): boolean => pass.endsWith('(iree-op-pipeline-adaptor)');
const isIreeIterator = (pass: string): boolean => pass.endsWith('(iree-util-fixed-point-iterator)');

const isSparsifier = (pass: string): boolean => pass.endsWith('(sparsification-and-bufferization)');
/** The sparsifier bufferizes after the last pass that it runs, which is one of these. */
const ENDS_SPARSIFIER = /\((?:sparse-buffer-rewrite|sparse-tensor-conversion)\)$/;
/** It also inserts tensor copies between two groups of passes: after the first of these, and before one of the others. */
const BESIDE_COPIES = /\((?:empty-tensor-to-alloc-tensor|sparse-gpu-codegen|sparse-reinterpret-map|sparsification)\)$/;

/** Triton's passes that go on with their own work after the `last` pass that they run. */
const TRITON_OUTER_PASSES = [
  { outer: '(tritongpu-automatic-warp-specialization)', last: '(tritongpu-schedule-loops)' },
  { outer: '(nvws-lower-aref)', last: '(nvws-assign-stage-phase)' },
];

export const runsOtherPasses = (pass: string): boolean =>
  isInliner(pass) ||
  isFirLowering(pass) ||
  isSparsifier(pass) ||
  TRITON_OUTER_PASSES.some(({ outer }) => pass.endsWith(outer));

/** The pass of the `next` banner, if it did its own work and then ran the pass of `banner`. */
export const enclosingPass = (banner: Banner | undefined, next: Banner | undefined): string | undefined =>
  banner?.side === 'after' && next?.side === 'after' && endsFirLowering(banner.pass) && isFirLowering(next.pass)
    ? next.pass
    : undefined;

/** The function passes between two dumps of containers. */
export interface Interval {
  /** The inliner, if its dump begins or ends the interval, so that the passes may have run inside it. */
  inliner?: string;
}

/** What has happened to a module since its latest dump: the passes on containers that are running, or may be. */
export class RunningPasses {
  interval: Interval = {};
  /** The name of flang's lowering, between its `Before` dump and its `After` dump. */
  firLowering: string | undefined;
  /** The passes on containers that have begun since the latest dump of the top module, or with that dump. */
  containerPasses: { readonly pass: string; readonly line: number; readonly scope: string }[] = [];
  /** Whether that dump was whole, so that an unknown function did not exist then. */
  hasAllFunctions = false;

  get inliner(): string | undefined {
    return this.interval.inliner;
  }

  /** Call it before the functions of a dump are recorded. */
  beginDump(banner: Banner | undefined, level: Level): void {
    if (banner?.side === 'after' && level !== 'operation' && isInliner(banner.pass))
      this.interval.inliner = banner.pass;
  }

  /** Call it after they have been recorded. `scope` is that of the dump's container. */
  endDump({ line, isWhole }: PrintedDump, banner: Banner | undefined, level: Level, scope: string | undefined): void {
    const begun = banner?.side === 'before' ? banner.pass : undefined;
    if (scope === '') [this.containerPasses, this.hasAllFunctions] = [[], isWhole];
    if (banner && isFirLowering(banner.pass)) this.firLowering = begun;
    if (level === 'operation') return;
    if (begun !== undefined) this.containerPasses.push({ pass: begun, line, scope: scope ?? '' });
    this.interval = { inliner: begun && isInliner(begun) ? begun : undefined };
  }
}

const countAllocations = (text: string): number => text.split('bufferization.alloc_tensor').length;
/** IREE's fixed-point iterator counts its rounds in an attribute of the module. */
const iterationIn = (text: string): string | undefined => /iree\.fixedpoint\.iteration = \d+/.exec(text)?.[0];

/**
 * The outer passes that a change may be the work of, by its text and its pass. They are looked up later among the
 * passes of the `log`, since in an `after-all` log an outer pass's banner follows those of its inner passes.
 */
export function suspectedOuterPasses(change: DumpPair): (log: ReadonlySet<string>) => (string | undefined)[] {
  const { pass = '', isAfterPass, before, after, earlier } = change;
  const mayBeSparsifier = ENDS_SPARSIFIER.test(pass)
    ? !isAfterPass
    : BESIDE_COPIES.test(pass) && countAllocations(after.text) > countAllocations(before.text);
  const outer = isAfterPass ? undefined : TRITON_OUTER_PASSES.find(({ last }) => pass.endsWith(last))?.outer;
  const triton = outer && [...earlier].find((each) => each.endsWith(outer));
  const mayBeIterator = iterationIn(before.text) !== iterationIn(after.text);
  return (log) => [
    mayBeSparsifier ? [...log].find(isSparsifier) : undefined,
    triton,
    mayBeIterator ? [...log].find(isIreeIterator) : undefined,
  ];
}

const operationsIn = (text: string): string[] => text.match(/(?<== )[a-z_]\w*\.[\w.]+/g) ?? [];
const calleesIn = (text: string): string[] => text.match(/(?<=\bcall )@[^\s(]+/g) ?? [];

/**
 * The two passes that others most often run have known limits: CSE adds no operation, and the canonicalizer inlines no
 * call. A change beyond those limits shows that a pass with no dump there has run too ("or unprinted passes").
 */
export function exceedsPass({ pass = '', before, after }: DumpPair): boolean {
  const isCse = /\(cse\)$|^CSE(?:Pass)?$/.test(pass);
  if (!isCse && !/\(canonicalize\)$|^Canonicalizer(?:Pass)?$/.test(pass)) return false;
  // Generic form spells every operation differently.
  if (/^\s*"/.test(before.text) || /^\s*"/.test(after.text)) return false;
  const [old, now] = [operationsIn(before.text), operationsIn(after.text)];
  const known = new Set(old);
  const adds = now.length > old.length || now.some((operation) => !known.has(operation));
  const callees = new Set(calleesIn(after.text));
  return adds && (isCse || calleesIn(before.text).some((callee) => !callees.has(callee)));
}
