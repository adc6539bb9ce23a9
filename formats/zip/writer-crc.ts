// CRC-32 is a remainder of polynomials over GF(2), stored with x^0 in the top bit.
const POLYNOMIAL = 0xedb88320;
const ONE = 0x80000000;
const X_TO_THE_8 = ONE >>> 8;

function multiply(a: number, b: number): number {
  let product = 0;
  for (let bit = ONE, term = b; bit !== 0; bit >>>= 1) {
    if (a & bit) product ^= term;
    term = term & 1 ? (term >>> 1) ^ POLYNOMIAL : term >>> 1;
  }
  return product;
}

/** The CRC-32 of two stretches of data joined, from the CRC of each and the length of the second. */
export function joinCrc(first: number, second: number, secondLength: number): number {
  let shifted = first;
  for (let bytes = secondLength, power = X_TO_THE_8; bytes > 0; bytes = Math.floor(bytes / 2)) {
    if (bytes % 2 === 1) shifted = multiply(shifted, power);
    power = multiply(power, power);
  }
  return (shifted ^ second) >>> 0;
}
