import { isUtf8 } from 'node:buffer';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Node 20's TextDecoder takes one for the other. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' {
  const [first, second] = bytes;
  // Without a byte-order mark, the zero half of a leading ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** The text of a file however an editor saved it, without byte-order marks or a DOS end-of-file mark. */
export function decode(bytes: Buffer, encoding: ReturnType<typeof encodingOf> = encodingOf(bytes)): string {
  const decoded =
    encoding === 'windows-1252'
      ? bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80))
      : new TextDecoder(encoding).decode(bytes);
  const unmarked = decoded.replace(/^(?:\ufeff|ï»¿)+/, '');
  return unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
}
