import { isAscii, isUtf8 } from 'node:buffer';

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
  const unmarked = decodeAs(encoding, bytes).replace(/^\ufeff+/, '');
  return unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
}

function decodeAs(encoding: ReturnType<typeof encodingOf>, bytes: Buffer): string {
  if (encoding === 'windows-1252') return decodeLegacy(bytes);
  // Most files are ASCII, and reading that as Latin-1 is several times as fast.
  return encoding === 'utf-8' && isAscii(bytes) ? bytes.toString('latin1') : new TextDecoder(encoding).decode(bytes);
}

/** A file may be UTF-8 but for a stray byte, so whatever is a valid sequence is read as one. */
function decodeLegacy(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\x9f]/g, (run) =>
      run.length > 1 ? Buffer.from(run, 'latin1').toString() : WINDOWS_1252.charAt(run.charCodeAt(0) - 0x80),
    );
}

/** Western text has accents here and there. Runs of them mean a code page that nothing identifies. */
export function isOfUnknownCodePage(bytes: Buffer): boolean {
  return encodingOf(bytes) === 'windows-1252' && /[^\0-\x7f]{3}/.test(decodeLegacy(bytes));
}

/** Not text in any encoding: it starts as a picture or an archive does, with zero bytes side by side. */
export function isBinary(bytes: Buffer): boolean {
  return bytes.subarray(0, 64).includes('\0\0\0') && !isUtf8(bytes.subarray(0, 1024));
}
