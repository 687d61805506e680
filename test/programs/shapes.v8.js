// For V8's profile. `optimize` makes each compile happen at a known point; it needs --allow-natives-syntax.
const natives = (name) => new Function('f', `%${name}(f)`);
const [prepare, onNextCall, never] = [
  'PrepareFunctionForOptimization',
  'OptimizeFunctionOnNextCall',
  'NeverOptimizeFunction',
].map(natives);
const replaceOnStack = new Function('%OptimizeOsr(1)');

function optimize(target, ...inputs) {
  prepare(target);
  for (const input of inputs) target(input);
  onNextCall(target);
  console.log(`${target.name} gives`, target(inputs[0]));
}

function square(x) {
  return x * x;
}

function sumOfSquares(numbers) {
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) sum += square(numbers[i]);
  return sum;
}

function mayThrow(k) {
  if (k > 0) throw new Error('too large');
  return k;
}

function guarded(k) {
  try {
    return mayThrow(k);
  } catch {
    // This text looks like references, a block and a type.
    return `(#2:Start) -> B1 (0, 1) : [${k}`;
  }
}

function pick(k) {
  switch (k) {
    case 0:
      return 3;
    case 1:
      return 5;
    case 2:
      return 9;
    case 3:
      return 11;
    case 4:
      return 12;
    case 5:
      return 1;
    case 6:
      return 'two\nlines';
    default:
      return -k;
  }
}

// Turboshaft prints a feedback slot of the push as `#N`, which is no input.
function collect(count) {
  const found = [];
  for (let i = 0; i < count; i++) found.push(i);
  return found.length;
}

function twice(x) {
  return x + x;
}

function countUp(limit) {
  let count = 0;
  for (let i = 0; i < limit; i++) {
    count = (count + i) | 0;
    if (i === 2) replaceOnStack();
  }
  return count;
}

never(mayThrow);
never(replaceOnStack);
prepare(square);
optimize(sumOfSquares, [1, 2], [3, 4]);
optimize(guarded, 0, 1);
process.stdout.write('no line break');
optimize(pick, 0, 1, 2, 3, 4, 5, 6, 7);
optimize(collect, 3, 40);
console.log('----- results -----');
optimize(twice, 1, 2);
twice(0.5);
optimize(twice, 0.5, 1.5);
prepare(countUp);
console.log('countUp gives', countUp(9));
