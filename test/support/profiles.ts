import { openTrace, Replay } from '../../source/index.js';
import type { Trace } from '../../source/trace/trace.js';
import { Project } from './tools.js';

/** Writes a profile, given as a value or as its text, to a file that lasts for the test. */
export const profileFile = (profile: unknown) =>
  new Project({ 'p.json': typeof profile === 'string' ? profile : JSON.stringify(profile) }).path('p.json');

export const openWith = (profile: unknown, log: string | Buffer, options = {}) =>
  openTrace(Buffer.from(log), { profile: profileFile(profile), ...options });

/** The instructions of a function at a step, joined by `; `, without its `func` line and its closing brace. */
export const codeAt = (trace: Trace, name: string, step: number | string) =>
  new Replay(trace.timeline(name))
    .seek(step)
    .show()
    .blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text.trim()))
    .filter((text) => !/^func |^}$/.test(text))
    .join('; ');

/** Each pass of each function, with the code that it left; or `?` if the log does not show that. */
export const passesIn = (trace: Trace) =>
  Object.fromEntries(
    trace.functions.map(({ name }) => [
      name,
      trace.timeline(name).passes.map((pass) => {
        const result = pass.removesFunction ? 'removed' : pass.partial ? '?' : codeAt(trace, name, pass.to);
        return `${pass.name}: ${result}`;
      }),
    ]),
  );

export const messagesOf = (trace: Trace) => trace.problems.map(({ message }) => message);
