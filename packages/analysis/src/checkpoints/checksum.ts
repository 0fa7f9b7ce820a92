// The CRC-32 of gzip, eight bytes at a time.

let tables: Int32Array | undefined;

/** Table k, from entry 256 k, has the effect of a byte that is followed by k more. */
function makeTables(): Int32Array {
  const made = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    made[byte] = crc;
  }
  for (let at = 256; at < made.length; at++) made[at] = made[made[at - 256] & 0xff] ^ (made[at - 256] >>> 8);
  return made;
}

/** Goes on from the CRC-32 of what came before. */
export function crc32({ buffer, byteOffset, byteLength }: ArrayBufferView, before = 0): number {
  tables ??= makeTables();
  const table = tables;
  const view = new DataView(buffer, byteOffset, byteLength);
  let crc = ~before;
  let at = 0;
  for (; at + 8 <= byteLength; at += 8) {
    const low = crc ^ view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    crc =
      table[1792 + (low & 0xff)] ^
      table[1536 + ((low >>> 8) & 0xff)] ^
      table[1280 + ((low >>> 16) & 0xff)] ^
      table[1024 + (low >>> 24)] ^
      table[768 + (high & 0xff)] ^
      table[512 + ((high >>> 8) & 0xff)] ^
      table[256 + ((high >>> 16) & 0xff)] ^
      table[high >>> 24];
  }
  for (; at < byteLength; at++) crc = table[(crc ^ view.getUint8(at)) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
