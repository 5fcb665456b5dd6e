// Explains a TLS certificate that Node rejects. Trying again would not help, so these are no `TransientError`.
import { AuditError, messageOf } from '../model/errors.ts';
import { quote } from '../model/text.ts';

/** Node's error codes for a certificate whose issuer it does not know. */
const UNKNOWN_ISSUER = /SELF_SIGNED_CERT|UNABLE_TO_GET_ISSUER_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|CERT_UNTRUSTED/;
/** The other faults of a certificate, such as `CERT_HAS_EXPIRED` and `ERR_TLS_CERT_ALTNAME_INVALID`. */
const INVALID = /^(ERR_TLS_)?CERT_/;

/** The error to show, if a request to `url` failed because of the server's certificate. */
export function certificateError(error: unknown, url: string): AuditError | undefined {
  const code = String((error as NodeJS.ErrnoException | undefined)?.code);
  if (!UNKNOWN_ISSUER.test(code) && !INVALID.test(code)) return undefined;
  const fix = UNKNOWN_ISSUER.test(code)
    ? "If your organization runs its own certificate authority, set NODE_EXTRA_CA_CERTS to the path of that authority's certificate, in PEM format."
    : "Check the server's address and this machine's clock, or have the certificate replaced.";
  return new AuditError(
    `The certificate of ${quote(new URL(url).host)} is not trusted: ${quote(messageOf(error))}. ${fix}`,
  );
}
