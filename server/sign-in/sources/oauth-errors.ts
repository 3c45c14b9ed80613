// Turns openid-client's errors into ours. Theirs hold whole replies, tokens and all, so none is
// kept as a cause.
import { AuthorizationResponseError, ResponseBodyError } from 'openid-client';
import { codeOf, SoPaLError } from '../../../protocol/errors.js';

const DENIED = /^(access_denied|user_cancelled_(login|authorize))$/;
const BAD_CODE = /^(invalid_grant|bad_verification_code|bad_refresh_token)$/;
const BAD_CLIENT = /^(invalid_client|unauthorized_client|incorrect_client_credentials)$/;
const SIGN_IN_AGAIN = /^(interaction_required|login_required)$/;
/** Entra sends these under several of OAuth's errors, `invalid_grant` among them. */
const NO_CONSENT = /^AADSTS(65001|90094)$/;

const WRONG_CLAIM: Record<string, [code: string, message: string]> = {
  iss: ['wrong-issuer', 'the answer comes from another issuer than the one set up'],
  aud: ['wrong-audience', "the provider's token is meant for another application"],
  azp: ['wrong-audience', "the provider's token is meant for another application"],
  exp: ['token-expired', "the provider's token has expired; check the server's clock"],
  nbf: ['token-expired', "the provider's token is not valid yet; check the server's clock"],
  nonce: ['wrong-state', "the provider's token belongs to another sign-in"],
  state: ['wrong-state', 'the answer belongs to another sign-in'],
};

function causesOf(error: unknown): unknown[] {
  return error instanceof Error ? [error, ...causesOf(error.cause)] : [error];
}

/** Which claim of an ID token failed its check, and all that the token claims, unverified. */
export function failedClaim(error: unknown): { claim?: string; claims?: Record<string, unknown> } {
  return causesOf(error).at(-1) ?? {};
}

/** An OAuth error code that is safe to show, although anyone may have put it in a link. */
function shown(code: string): string {
  return /^[\w.-]{1,60}$/.test(code) ? code : 'no reason given';
}

function explainCode(code: string, number: string): SoPaLError {
  if (NO_CONSENT.test(number) || code === 'consent_required') {
    const message = "an administrator has yet to consent to this application's permissions";
    return new SoPaLError('permission-missing', message);
  }
  if (DENIED.test(code)) {
    return new SoPaLError('sign-in-denied', 'the sign-in was declined at the provider');
  }
  if (SIGN_IN_AGAIN.test(code)) {
    return new SoPaLError('token-revoked', 'the provider wants you to sign in again');
  }
  if (BAD_CODE.test(code)) {
    return new SoPaLError('grant-refused', 'the provider says this sign-in is used or too old');
  }
  if (BAD_CLIENT.test(code)) {
    return new SoPaLError('provider-misconfigured', 'the provider refuses the client ID or secret');
  }
  if (code === 'redirect_uri_mismatch') {
    const message = "the provider does not know this server's redirect address";
    return new SoPaLError('provider-misconfigured', message);
  }
  if (code === 'unverified_user_email') {
    const message = 'verify your e-mail address with the provider, then sign in again';
    return new SoPaLError('email-unverified', message);
  }
  return new SoPaLError('provider-refused', `the provider refused: ${shown(code)}`);
}

/** Of the description only Entra's number is kept, by which its administrators look things up. */
function explainRefusal(error: string, description = ''): SoPaLError {
  const number = /AADSTS\d{1,9}/.exec(description)?.[0] ?? '';
  const { code, message } = explainCode(error, number);
  return new SoPaLError(code, number ? `${message} (${number})` : message);
}

export function explain(error: unknown): SoPaLError {
  const causes = causesOf(error);
  const ours = causes.find((cause) => cause instanceof SoPaLError);
  if (ours) return ours;
  if (error instanceof AuthorizationResponseError || error instanceof ResponseBodyError) {
    return explainRefusal(error.error, error.error_description);
  }
  const detail = causes.findLast((cause) => cause instanceof Error)?.message ?? '';
  const claim = failedClaim(error).claim ?? /"(iss|state|nonce|aud)"/.exec(detail)?.[1] ?? '';
  const known = WRONG_CLAIM[claim];
  if (known) return new SoPaLError(...known);
  if (/signature|verification key/.test(detail)) {
    return new SoPaLError('bad-signature', "the token is not signed with the provider's key");
  }
  const reason = codeOf(error)?.startsWith('OAUTH_') ? `: ${detail}` : '';
  return new SoPaLError('provider-failed', `the provider's answer cannot be used${reason}`);
}
