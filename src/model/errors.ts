/** No audit could be made. The message names the cause and the fix, and is shown without a stack trace. */
export class AuditError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What to tell the user. Anything but an `AuditError` is a bug, and its stack belongs in the bug report. */
export function describeFailure(error: unknown): string {
  if (error instanceof AuditError) return error.message;
  return `scope-audit hit a bug and made no audit. Please report it.\n${error instanceof Error ? error.stack : String(error)}`;
}
