import type { Compiler } from '../../drive/driver.js';
import type { Format } from '../../dumps/format.js';
import { GoDirectoryScanner, goDumpsAmong } from './directory.js';
import { goDriver } from './driver/driver.js';
import { GoScanner } from './scanner.js';

const format: Format = {
  description: "Go's SSA dumps (GOSSAFUNC='name+')",
  detect: (text) => /^generating SSA for |^compiling (\S(?:[^\n]*\S)?) *\n\1[^\n]*\n {2}b\d+:/m.exec(text)?.index,
  // `go build` prints `# PACKAGE` above the output of each compile.
  anchors: { banner: /generating SSA for /, body: /compiling (?:\S+ *$|\S*\[)/, preface: /# / },
  scanner: (context) => new GoScanner(context),
  directory: {
    description: "Go's -d=ssa/all/dump",
    dumpsAmong: goDumpsAmong,
    scanner: (context) => new GoDirectoryScanner(context),
  },
};

export const go: Compiler = {
  format,
  drivers: [goDriver],
  logLines: {
    banner: /^(?:generating SSA for | {2}pass .* begin$)/m,
    preamble: /^(?:go: |# \S+(?: \[\S+\])?$|compiling )/,
  },
};
