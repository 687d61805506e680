/** Runs spirv-opt on the shaders in `test/programs/spirv`, and reads its logs word by word. */
import { readdirSync } from 'node:fs';
import { Files } from './cli.js';
import { outputOf, runTool } from './compilers.js';
import type { Dump, Meaning, Reading } from './dump-judge.js';
import type { IdNotation } from './scrambled.js';

export const SHADERS = readdirSync('test/programs/spirv');
export const MODULE = '(module)';

/** Compiles a shader to the file `output`. */
export function compileShader(shader: string, output: string, flags: string[] = []): string {
  const entry = shader.endsWith('.hlsl') ? ['-D', '-e', 'main', '-Od'] : [];
  outputOf('glslangValidator', ['-V', ...entry, ...flags, `test/programs/spirv/${shader}`, '-o', output]);
  return output;
}

export interface SpirvCompile {
  /** Flags for glslangValidator. */
  flags?: string[];
  passes?: string[];
  optimizer?: string;
}

export function spirvLog(shader: string, { flags, passes = ['-O'], optimizer = 'spirv-opt' }: SpirvCompile = {}) {
  const files = new Files();
  try {
    const input = compileShader(shader, files.write(''), flags);
    const { status, stderr } = runTool(optimizer, [...passes, '--print-all', input, '-o', files.write('')]);
    if (status !== 0) throw new Error(`${optimizer} failed: ${stderr.slice(-500)}`);
    return stderr;
  } finally {
    files.remove();
  }
}

/** The lines of each function of a module, and those outside them. */
export function partsOf(module: string): Map<string, string[]> {
  const outside: string[] = [];
  const parts = new Map([[MODULE, outside]]);
  let lines = outside;
  for (const line of module.split('\n')) {
    const [result, , opcode] = line.split(' ');
    if (opcode === 'OpFunction') {
      lines = [];
      parts.set(result.slice(1), lines);
    }
    lines.push(line);
    if (line === 'OpFunctionEnd') lines = outside;
  }
  return parts;
}

const LOCATIONS = ['OpLine', 'OpNoLine', 'DebugLine', 'DebugNoLine', 'DebugScope', 'DebugNoScope'];

function meaningOf(line: string): Meaning {
  const words = line.trim().split(' ');
  const result = words[1] === '=' ? words.splice(0, 2)[0].slice(1) : undefined;
  const [opcode, ...operands] = words;
  const ids = operands.filter((word) => word.startsWith('%')).map((word) => word.slice(1));
  if (LOCATIONS.includes(opcode === 'OpExtInst' ? operands[2] : opcode)) return { code: '', uses: [] };
  const code = line.trim();
  if (opcode === 'OpLabel') return { code, label: result, uses: [] };
  if (opcode === 'OpFunction') return { code, uses: [] };
  if (opcode === 'OpBranch') return { code, uses: [], targets: ids };
  if (opcode === 'OpBranchConditional' || opcode === 'OpSwitch') return { code, uses: [ids[0]], targets: ids.slice(1) };
  const exits = ['OpReturn', 'OpReturnValue', 'OpKill', 'OpUnreachable', 'OpTerminateInvocation'];
  return { code, defines: result, uses: ids, targets: exits.includes(opcode) ? [] : undefined };
}

/** Each banner names the pass that makes the next dump. */
export function readSpirv(log: string): Reading {
  const functions = new Map<string, Dump[]>();
  let pass: string | undefined;
  for (const section of log.split(/^; IR /m).slice(1)) {
    const end = section.indexOf('\n');
    const parts = partsOf(section.slice(end + 1));
    for (const [name, dumps] of functions) if (!parts.has(name) && dumps.at(-1)?.lines) dumps.push({ pass });
    for (const [name, lines] of parts) functions.set(name, [...(functions.get(name) ?? []), { pass, lines }]);
    pass = section.slice('before pass '.length, end);
  }
  const renumbers = ['compact-ids', 'canonicalize-ids', 'strip-debug'].some((name) => log.includes(`pass ${name}`));
  // Values with one debug name are told apart by suffixes, which are dealt out anew in each dump.
  const shared = new Set([...log.matchAll(/^%(\w+)_0 = /gm)].map(([, name]) => name));
  return {
    functions,
    meaningOf,
    lasts: (name) => !renumbers && !shared.has(name.replace(/_\d+$/, '')),
    isHeaded: (name) => name === MODULE,
  };
}

/** Types, constants and global variables keep their names, as they do in LLVM's logs. */
export const SPIRV_IDS: IdNotation = {
  profile: 'spirv',
  banner: /^; IR /,
  id: /(?<=%)\w+/g,
  definition: /^%(\d+) = Op(?!Type|Constant|Undef|ExtInstImport|Function |Variable \S+ (?!Function))/,
};

/** Without debug names, every value inside a function is printed as its id. */
export const spirvIdentityLogs = (): [shader: string, log: string][] =>
  SHADERS.map((shader) => [shader, spirvLog(shader, { flags: ['-g0'] })]);
