/**
 * IREE's lowering to the LLVM dialect for the CPU runs an adaptor half way through its work. An adaptor only runs other
 * passes, so its dump there is a part of the lowering. With threads, dumps of other kernels may stand between the two.
 */
import type { Module } from './module.js';
import type { PrintedDump } from './printed-dump.js';

const isAdaptor = (pass: string): boolean => pass.endsWith('(iree-op-pipeline-adaptor)');
const isLowering = (pass: string): boolean => pass.endsWith('(iree-convert-to-llvm)');

/** The first function in the LLVM dialect of a dump at an adaptor, if that may have run on a kernel's own module. */
function kernelOf({ banner, contents }: PrintedDump): string | undefined {
  if (!banner || banner.failed || !isAdaptor(banner.pass)) return undefined;
  if (!banner.unit && contents.scopes.size > 0) return undefined;
  return contents.functions.find(({ head }) => head.name === 'llvm.func')?.name;
}

const followerOf = (kernel: string, later: readonly PrintedDump[]): PrintedDump | undefined =>
  later.find(({ contents }) => contents.functions.some(({ name }) => name === kernel));

/** Whether one of some dumps may be inside the lowering, and those after it do not tell yet. */
export const awaitsLowering = (dumps: readonly PrintedDump[]): boolean =>
  dumps.some((dump, at) => {
    const kernel = dump.banner?.side === 'after' ? kernelOf(dump) : undefined;
    // Module scope rules threads out, so the next dump tells.
    if (dump.banner?.unit && at + 1 < dumps.length) return false;
    return kernel !== undefined && !followerOf(kernel, dumps.slice(at + 1));
  });

/** A dump as a part of the lowering, if it is one. `later` gives the dumps after it. */
export function withoutAdaptor(dump: PrintedDump, module: Module, later: () => readonly PrintedDump[]): PrintedDump {
  const { banner, contents } = dump;
  const kernel = kernelOf(dump);
  if (!banner || kernel === undefined) return dump;
  const { side } = banner;
  const next = side === 'after' ? followerOf(kernel, later())?.banner : undefined;
  const running = contents.functions.flatMap(({ name }) => module.named(name).map(({ pending }) => pending?.pass));
  const pass = (side === 'before' ? running : [next?.side === side ? next.pass : undefined]).find(
    (each) => each && isLowering(each),
  );
  return pass ? { ...dump, banner: undefined, part: { side, pass, title: `${side} the passes that it runs` } } : dump;
}
