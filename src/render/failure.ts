import { AuditError } from '../model/errors.ts';
import { printable } from '../model/text.ts';

/** What to tell the user. Anything but an `AuditError` is a bug, and its stack belongs in the bug report. */
export function describeFailure(error: unknown): string {
  const detail = error instanceof Error ? error.stack : String(error);
  const text =
    error instanceof AuditError
      ? error.message
      : `scope-audit hit a bug and made no audit. Please report it.\n${detail}`;
  return text.split('\n').map(printable).join('\n');
}
