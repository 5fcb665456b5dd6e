/** No audit could be made. The message names the cause and the fix, and is shown without a stack trace. */
export class AuditError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
