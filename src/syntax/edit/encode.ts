// Turns edited text back into bytes, in the encoding of the file that it was read from.
import { decode, encodingOf } from '../decode.ts';

type Encoding = ReturnType<typeof encodingOf>;

const WINDOWS_1252_BYTES = new Map(
  Array.from({ length: 256 }, (_, byte) => [decode(Buffer.from([byte]), 'windows-1252'), byte]),
);

const ENCODERS: Record<Encoding, (text: string) => Buffer> = {
  'utf-8': (text) => Buffer.from(text),
  'utf-16le': (text) => Buffer.from(text, 'utf16le'),
  'utf-16be': (text) => Buffer.from(text, 'utf16le').swap16(),
  'windows-1252': (text) => Buffer.from([...text].map((character) => WINDOWS_1252_BYTES.get(character) ?? 0x3f)),
};

/**
 * The bytes of `edited`, with the byte-order mark and the end-of-file mark of `original`. Nothing comes back when the
 * original's own text would not give its bytes again, as in a file that mixes two encodings.
 */
export function encodeLike(original: Buffer, edited: string): Buffer | undefined {
  const encode = ENCODERS[encodingOf(original)];
  const body = encode(decode(original));
  const start = original.indexOf(body);
  if (start < 0) return undefined;
  return Buffer.concat([original.subarray(0, start), encode(edited), original.subarray(start + body.length)]);
}
