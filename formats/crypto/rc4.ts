/** The first `length` bytes of an RC4 key stream. OpenSSL 3 no longer offers the cipher. */
export function rc4KeyStream(key: Uint8Array, length: number): Uint8Array {
  const state = new Uint8Array(256);
  for (let i = 0; i < 256; i++) state[i] = i;
  for (let i = 0, j = 0; i < 256; i++) {
    const held = state[i];
    j = (j + held + key[i % key.length]) & 255;
    state[i] = state[j];
    state[j] = held;
  }
  const stream = new Uint8Array(length);
  for (let at = 0, j = 0; at < length; at++) {
    const i = (at + 1) & 255;
    const held = state[i];
    j = (j + held) & 255;
    state[i] = state[j];
    state[j] = held;
    stream[at] = state[(state[i] + held) & 255];
  }
  return stream;
}
