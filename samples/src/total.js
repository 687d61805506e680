function price(item) {
  return item * 3;
}

function total(items) {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += price(items[i]);
  return sum;
}

for (let round = 0; round < 20000; round++) total([1, 2, 3, round]);
console.log(total([4, 5]));
