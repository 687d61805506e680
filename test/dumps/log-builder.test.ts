import { describe, expect, it } from 'vitest';
import { DumpKind } from '../../source/dumps/dump-list.js';
import type { Catalog } from '../../source/dumps/format.js';
import { LogBuilder } from '../../source/dumps/log-builder.js';
import type { LoggedFunction } from '../../source/dumps/logged-function.js';
import type { Store } from '../../source/input/store.js';
import { describeProblem, Problems } from '../../source/ir/problems.js';
import { NO_SYNTAX } from '../../source/ir/syntax.js';

function newLog() {
  const catalog: Catalog = { functions: [], problems: new Problems(), messages: [] };
  // Building a log reads and parses nothing.
  const log = new LogBuilder({ store: {} as Store, options: {}, catalog });
  const add = (name: string) => log.addFunction(name, { syntax: NO_SYNTAX, parser: () => expect.unreachable() });
  return { log, catalog, add, problems: () => catalog.problems.all.map(describeProblem) };
}

const KINDS = Object.fromEntries(Object.entries(DumpKind).map(([name, kind]) => [kind, name]));
const dumpsOf = ({ dumps }: LoggedFunction) =>
  Array.from({ length: dumps.length }, (_, at) => dumps.at(at)).map(
    (dump) => dump && `${dump.line} ${KINDS[dump.kind]} ${dump.pass}`,
  );
const TEXT = { start: 10, end: 20 };

describe('functions', () => {
  it('numbers functions that share a name', () => {
    const { catalog, add } = newLog();
    for (const name of ['f', 'g', 'f', 'f']) add(name);
    expect(catalog.functions.map(({ name }) => name)).toEqual(['f', 'g', 'f#2', 'f#3']);
  });

  it('lists a function at a given index, and unlists only that function', () => {
    const { log, catalog, add } = newLog();
    const [, g] = [add('f'), add('g'), add('h')];
    log.unlist(g);
    log.unlist(g);
    log.list(g, 0);
    expect(catalog.functions.map(({ name }) => name)).toEqual(['g', 'f', 'h']);
  });

  it('labels functions with their module only when there are several modules', () => {
    const { log, catalog, add } = newLog();
    const modules = () => catalog.functions.map(({ module }) => module);
    log.endModule('a.c', [add('f')]);
    expect(modules()).toEqual([undefined]);
    log.endModule('b.c', [add('g')]);
    log.endModule('c.c', [add('h')]);
    expect(modules()).toEqual(['a.c', 'b.c', 'c.c']);
  });
});

describe('passes', () => {
  it('takes a dump after the running pass as its result', () => {
    const f = newLog().add('f');
    f.beginPass({ pass: 'A', line: 1 });
    f.dump(DumpKind.After, 'A', 5, TEXT);
    expect([dumpsOf(f), f.running, f.countPasses(), f.lastWhole]).toEqual([['5 After A'], undefined, 1, TEXT]);
  });

  it('records a pass as partial when anything but its result follows', () => {
    const f = newLog().add('f');
    f.beginPass({ pass: 'A', line: 1 });
    f.beginPass({ pass: 'B', line: 2 });
    f.dump(DumpKind.State, 'B', 3, TEXT);
    f.beginPass({ pass: 'B', line: 3 });
    f.dump(DumpKind.After, 'C', 4, TEXT);
    expect(dumpsOf(f)).toEqual(['1 Partial A', '2 Partial B', '3 State B', '3 Partial B', '4 After C']);
    expect(f.countPasses()).toBe(4);
  });

  it('ends a running pass once, in the way that the format chooses', () => {
    const f = newLog().add('f');
    f.beginPass({ pass: 'A', line: 1 });
    f.endPass(DumpKind.Unchanged);
    f.endPass();
    expect(dumpsOf(f)).toEqual(['1 Unchanged A']);
  });
});

describe('problems and messages', () => {
  it('names the pass and function of a crash, and opens on the first function that failed', () => {
    const { log, catalog, add, problems } = newLog();
    const [f, g] = [add('f'), add('g')];
    log.crash(7, { pass: 'GVN', source: f });
    log.fail('pass-failed', 'CSE failed', 9, g);
    expect(problems()).toEqual(['line 7: the compiler crashed in GVN on f', 'line 9: CSE failed']);
    expect(catalog.crashedIn).toBe(f);
  });

  it('says when the pass of a crash is unknown', () => {
    const { log, problems } = newLog();
    log.crash(7, {});
    expect(problems()).toEqual(['line 7: the compiler crashed; the log does not say in which pass']);
  });

  it.each([
    [{}, ''],
    [{ pass: 'GVN' }, ' at GVN'],
    [{ name: 'f', pass: 'GVN' }, ', inside a dump of f at GVN'],
  ])('says where the input is cut off: %o', (site, where) => {
    const { log, problems } = newLog();
    log.cutOff(3, site);
    expect(problems()).toEqual([`line 3: the input is cut off here${where}; the dumps before it are whole`]);
  });

  it('keeps the first and the last of very many messages', () => {
    const { log, catalog } = newLog();
    for (let number = 1; number <= 1000; number++) log.keepMessage(`m${number}`);
    expect(catalog.messages).toHaveLength(200);
    expect(catalog.messages.slice(99, 102)).toEqual(['m100', '...', 'm902']);
    expect(catalog.messages.at(-1)).toBe('m1000');
  });

  it('gathers the remarks without a function from every part of a log', () => {
    const { log, catalog } = newLog();
    for (const message of ['a', 'b']) log.addOtherRemarks(() => [{ message }]);
    expect(catalog.otherRemarks?.()).toEqual([{ message: 'a' }, { message: 'b' }]);
  });
});
