/** Reads a list of numbers as Columns.cs writes it: an array, or the differences of whole numbers in letters. */
function readColumn(column) {
  if (typeof column !== "string") return Float64Array.from(column);
  const [letters, more] = ["ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", 32];
  const digits = new Uint8Array(128);
  [...letters].forEach((letter, digit) => (digits[letter.charCodeAt(0)] = digit));
  const numbers = new Float64Array(column.length);
  let [count, value, bits, weight] = [0, 0, 0, 1];
  for (let at = 0; at < column.length; at++) {
    const digit = digits[column.charCodeAt(at)];
    bits += (digit % more) * weight;
    weight *= more;
    if (digit >= more) continue;
    value += bits % 2 ? -(bits + 1) / 2 : bits / 2;
    numbers[count++] = value;
    bits = 0;
    weight = 1;
  }
  return numbers.slice(0, count);
}

const readIndices = (column) => new Int32Array(readColumn(column));

/** In a rising list, the last index from `low` to `high` whose value is at most `value`; `low - 1` if there is none. */
function lastAtMost(list, value, low = 0, high = list.length - 1) {
  while (low <= high) {
    const middle = (low + high) >> 1;
    if (list[middle] <= value) low = middle + 1;
    else high = middle - 1;
  }
  return high;
}

const countAtMost = (list, value) => lastAtMost(list, value) + 1;
const largest = (list, least = 0) => list.reduce((most, value) => Math.max(most, value), least);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
