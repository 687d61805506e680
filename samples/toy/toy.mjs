// A toy compiler: one function in SSA form, and four passes. docs/compilers/your-own.md opens it in irstep.
//
//   node toy.mjs               prints the function after each pass
//   node toy.mjs --folder DIR  writes a file for each pass instead
//   node toy.mjs --events      prints each edit as an event instead
//   node toy.mjs --bug         plants a bug in one pass, with any of those
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';

const { values: options } = parseArgs({
  options: { folder: { type: 'string' }, events: { type: 'boolean' }, bug: { type: 'boolean' } },
});

// The IR. A block holds instructions, and an operand is a number, an instruction or a block.

const blocks = ['entry', 'test', 'body', 'done'].map((label) => ({ label, code: [] }));
const [entry, test, body, done] = blocks;
const instructions = () => blocks.flatMap(({ code }) => code);
const usersOf = (value) => instructions().filter(({ operands }) => operands.includes(value));
const hasValue = ({ opcode }) => !['jump', 'branch', 'return'].includes(opcode);
const ARITHMETIC = { add: (a, b) => a + b, mul: (a, b) => a * b, less: (a, b) => Number(a < b) };

// The passes change the IR only through these three functions, so they are all that has to record events.

function insert(instruction, block, index) {
  block.code.splice(index, 0, instruction);
  instruction.block = block;
  record('add_instruction', { name: instruction.name, basic_block: block.label, index });
}

function remove(instruction) {
  instruction.block.code = instruction.block.code.filter((other) => other !== instruction);
  record('remove_instruction', { name: instruction.name });
}

function setOperands(instruction, operands) {
  instruction.operands = operands;
  record('update_instruction', describe(instruction));
}

function replace(old, value) {
  const swap = (operand) => (operand === old ? value : operand);
  for (const user of usersOf(old)) setOperands(user, user.operands.map(swap));
  remove(old);
}

// The passes.

/**
 * Stands in for a front end. The program is:
 *
 *     total = 0
 *     for (i = 0; i < n; i++) { unused = i * i; total += i * (k * ((2 + 3) * 4)) + i * (k * 20) }
 *     return total
 */
function build() {
  const emit = (block, name, opcode, ...operands) => {
    const instruction = { name, opcode };
    setOperands(instruction, operands);
    insert(instruction, block, block.code.length);
    return instruction;
  };
  for (const { label } of blocks) record('add_basic_block', { name: label });
  const n = emit(entry, 'n', 'param', 0);
  const k = emit(entry, 'k', 'param', 1);
  emit(entry, 'start', 'jump', test);
  const i = emit(test, 'i', 'phi');
  const total = emit(test, 'total', 'phi');
  emit(test, 'loop', 'branch', emit(test, 'more', 'less', i, n), body, done);
  emit(body, 'unused', 'mul', i, i);
  const twenty = emit(body, 'twenty', 'mul', emit(body, 'five', 'add', 2, 3), 4);
  const left = emit(body, 'left', 'mul', i, emit(body, 'scale', 'mul', k, twenty));
  const right = emit(body, 'right', 'mul', i, emit(body, 'again', 'mul', k, 20));
  setOperands(total, [entry, 0, body, emit(body, 'sum', 'add', total, emit(body, 'term', 'add', left, right))]);
  setOperands(i, [entry, 0, body, emit(body, 'next', 'add', i, 1)]);
  emit(body, 'repeat', 'jump', test);
  emit(done, 'end', 'return', total);
}

/** Computes arithmetic on numbers. */
function fold() {
  for (const each of instructions())
    if (each.opcode in ARITHMETIC && each.operands.every(Number.isInteger))
      replace(each, ARITHMETIC[each.opcode](...each.operands));
}

/** Reuses what the block has already computed. */
function cse() {
  const isSame = (a, b) => a.opcode === b.opcode && a.operands.every((operand, at) => operand === b.operands[at]);
  for (const each of instructions().filter(({ opcode }) => opcode in ARITHMETIC)) {
    const first = each.block.code.find((other) => isSame(each, other));
    if (first !== each) replace(each, first);
  }
}

/** Moves out of the loop what is the same in every turn. The bug puts it above the parameters that it uses. */
function hoist() {
  const isInvariant = (operand) => Number.isInteger(operand) || operand.block === entry;
  for (const each of body.code.filter(({ opcode }) => opcode in ARITHMETIC)) {
    if (!each.operands.every(isInvariant)) continue;
    remove(each);
    insert(each, entry, options.bug ? 0 : entry.code.length - 1);
  }
}

/** Removes what nothing uses. */
function dce() {
  for (const each of instructions().reverse()) if (hasValue(each) && usersOf(each).length === 0) remove(each);
}

// The printer. Like many, it numbers the values afresh each time.

const pairs = (list) => list.flatMap((first, at) => (at % 2 === 0 ? [[first, list[at + 1]]] : []));

function print() {
  const values = instructions().filter(hasValue);
  const spell = (it) => (it.label ? `@${it.label}` : it.opcode ? `v${values.indexOf(it)}` : it);
  const line = (each) => {
    const spelled = each.operands.map(spell);
    const operands = each.opcode === 'phi' ? pairs(spelled).map(([from, value]) => `[${from} ${value}]`) : spelled;
    return `  ${hasValue(each) ? `${spell(each)} = ` : ''}${each.opcode} ${operands.join(', ')}`;
  };
  const lines = blocks.flatMap((block) => [`${spell(block)}:`, ...block.code.map(line)]);
  return `func total {\n${lines.join('\n')}\n}\n`;
}

// Furnace's events.

const events = [];
const record = (event, fields) => events.push({ event, ...fields });
const INT = { kind: 'monotype', name: 'int' };

function describe(instruction) {
  const { name, opcode } = instruction;
  const operands = instruction.operands.map((operand) => {
    if (operand.label) return { kind: 'basic_block', name: operand.label };
    if (operand.opcode) return { kind: 'instruction', name: operand.name };
    return { kind: 'constant', type: INT, value: operand };
  });
  const type = hasValue(instruction) ? INT : { kind: 'void' };
  return { name, opcode, type, operands: opcode === 'phi' ? pairs(operands) : operands };
}

// The pipeline.

if (options.folder) mkdirSync(options.folder, { recursive: true });
for (const [number, pass] of [build, fold, cse, hoist, dce].entries()) {
  record('transform_start', { name: pass.name });
  pass();
  if (options.folder) writeFileSync(`${options.folder}/${number}-${pass.name}.toy`, print());
  else if (!options.events) process.stdout.write(`=== after ${pass.name} ===\n${print()}`);
}
if (options.events) console.log(JSON.stringify({ name: 'total', present: true, events }));
