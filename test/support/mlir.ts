/** The MLIR and Fortran programs of `test/programs/mlir`, and their logs. */

import { readdirSync, readFileSync } from 'node:fs';
import { CACHE, isInstalled, logFile } from './compilers.js';

const FOLDER = 'test/programs/mlir';

export const MLIR_OPTS = ['mlir-opt-19', 'mlir-opt-22'].filter(isInstalled);
export const FLANG = 'flang-22';
export const FORTRAN_PROGRAM = `${FOLDER}/heat.f90`;

export interface MlirProgram {
  name: string;
  file: string;
  /** The value of `--pass-pipeline`. */
  pipeline: string;
}

const programsIn = (folder: string): MlirProgram[] =>
  readdirSync(folder)
    .filter((file) => file.endsWith('.mlir'))
    .map((file) => file.slice(0, -'.mlir'.length))
    .map((name) => ({
      name,
      file: `${folder}/${name}.mlir`,
      pipeline: readFileSync(`${folder}/${name}.pipeline`, 'utf8').trim(),
    }));

export const MLIR_PROGRAMS = programsIn(FOLDER);
/** Written after the matcher's weights were set. Setting a weight by these would spoil them as a test of it. */
export const HELD_OUT_PROGRAMS = programsIn(`${FOLDER}/held-out`);

export const AFTER_ALL = ['--mlir-print-ir-after-all'];
/** A dump before every pass, and one after each that changes something. */
export const EXACT = ['--mlir-print-ir-before-all', ...AFTER_ALL, '--mlir-print-ir-after-change'];
export const LOCATIONS = ['--mlir-print-debuginfo', '--mlir-print-local-scope'];
export const MODULE_SCOPE = ['--mlir-print-ir-module-scope'];

/** The arguments that run a program's pipeline. */
export const pipelineArgs = ({ file, pipeline }: MlirProgram) => [file, `--pass-pipeline=${pipeline}`];

/** The path of the log that `tool` prints with `flags`, on one thread. */
export const mlirLogFile = (tool: string, program: MlirProgram, flags = EXACT) =>
  logFile(tool, [...pipelineArgs(program), '-o', '/dev/null', '--mlir-disable-threading', ...flags]);

/** The path of flang's log at -O2. `flags` are MLIR's; `more` are flang's own. */
export const flangLogFile = (flags = EXACT, more: string[] = []) =>
  logFile(FLANG, [
    ...['-O2', '-c', FORTRAN_PROGRAM, '-o', '/dev/null', '-module-dir', CACHE],
    ...['--mlir-disable-threading', ...flags].flatMap((flag) => ['-mmlir', flag]),
    ...more,
  ]);
