/** Which rules of SSA hold for which operations. An operation's text does not say, so `check` needs these tables. */
import type { Body } from '../../../ir/body.js';
import { holdsRegions } from '../../../ir/regions.js';
import type { HasRule } from '../../../ir/state.js';

const UPSTREAM = `acc affine amdgpu amx arith arm_neon arm_sme arm_sve async bufferization builtin cf complex emitc func gpu
  index linalg llvm math memref ml_program mpi nvgpu nvvm omp pdl pdl_interp ptr quant rocdl scf shape sparse_tensor spirv
  tensor tosa ub vector x86vector xegpu`;
const FLANG = 'fir hlfir fircg cuf';
const TRITON = 'tt ttg ttng triton_gpu triton_nvidia_gpu';
const IREE = 'flow hal stream util vm';
/** Every rule holds for the operations of these dialects, with the exceptions below. */
const KNOWN = new Set([UPSTREAM, FLANG, TRITON, IREE, 'stablehlo'].join(' ').split(/\s+/));

/**
 * Operations that may have graph regions, where a use may precede its definition: any named "module" or "graph", two
 * upstream ones, and those of the transform dialect, of CIRCT and of TensorFlow's graphs.
 */
const MAY_HOLD_GRAPH =
  /module|graph|^(?:scf\.forall\.in_parallel|emitc\.expression)$|^(?:transform|hw|sv|handshake|llhd|calyx|fsm|msft|pipeline|tfg)\./i;
/** In IREE's virtual machine, a call that yields gives its results to its successor. */
const MAKES_ARGUMENTS = /^vm\..*\.yieldable$/;

/** Some releases leave arguments of their regions unprinted. */
const MAY_HIDE_ARGUMENTS = /^(?:tosa\.cond_if|omp\.target)$/;

/** Whether every value that an operation defines for its region stands in parentheses or before a `=`. */
export const hasPlainParameters = (opcode: string): boolean => /^(?:scf|affine)\./.test(opcode);

const namesSymbol = ({ parts }: Body): boolean =>
  parts.some((part) =>
    typeof part === 'string' ? part.includes('sym_name') : typeof part === 'object' && part.kind === 'link',
  );

/** Whether all its values are operands. Only a symbol or a region has arguments, and a brace may be an unrecognised region. */
const canOnlyUse = (body: Body): boolean =>
  body.notation !== undefined ||
  !(
    holdsRegions(body) ||
    namesSymbol(body) ||
    body.parts.some((part) => typeof part === 'string' && part.includes('{'))
  );

export const hasRule: HasRule = (body, rule) => {
  const { opcode } = body;
  if (rule === 'isolated') return /(?:module|initializer)$/.test(opcode) || namesSymbol(body) ? 'yes' : 'unknown';
  if (rule === 'parameters') return MAY_HIDE_ARGUMENTS.test(opcode) ? 'doubtful' : 'yes';
  if (rule === 'order' && MAY_HOLD_GRAPH.test(opcode)) return 'doubtful';
  if (rule === 'arguments' && MAKES_ARGUMENTS.test(opcode)) return 'no';
  const isKnown = KNOWN.has(opcode.slice(0, opcode.indexOf('.'))) || (rule === 'operands' && canOnlyUse(body));
  return isKnown ? 'yes' : 'unknown';
};
