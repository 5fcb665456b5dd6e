// Decodes the escapes in strings and URLs.

const ESCAPE = /\\(?:u\{([\da-f]{1,6})\}|u([\da-f]{4})|x([\da-f]{2})|([0-7]{1,3})|\r?\n|([\s\S]))/gi;
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const LAST_CODE_POINT = 0x10ffff;

/** Resolves the backslash escapes that the C family of languages shares. */
export function unescapeString(raw: string): string {
  if (!raw.includes('\\')) return raw;
  return raw.replace(ESCAPE, (_, braced?: string, wide?: string, byte?: string, octal?: string, other = '') => {
    const hex = braced ?? wide ?? byte;
    if (hex) return String.fromCodePoint(Math.min(Number.parseInt(hex, 16), LAST_CODE_POINT));
    return octal ? String.fromCodePoint(Number.parseInt(octal, 8)) : (CONTROLS[other] ?? other);
  });
}

/** A URL writes `read:jira-work write:jira-work` as `read%3Ajira-work%20write%3Ajira-work`. Only ASCII is decoded. */
export function percentDecoded(text: string): string {
  return text.replace(/%[0-7][\da-f]/gi, (encoded) => decodeURIComponent(encoded));
}
