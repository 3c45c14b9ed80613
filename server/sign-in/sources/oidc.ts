import { z } from 'zod';
import { type Claims, OAuthClient } from './oauth.js';
import { line, secret, text, toggle, url } from './settings.js';
import { addressOf, domainOf, nameOf, type SignedIn, type Source } from './source.js';

const GOOGLE = 'https://accounts.google.com';

const settings = z.object({
  issuer: url({
    label: 'Issuer',
    help: `The provider's address, such as ${GOOGLE} or https://sso.example.com/realms/staff.`,
  }),
  clientId: text({ label: 'Client ID', help: 'From the web application that you registered.' }),
  clientSecret: secret(
    { label: 'Client secret', help: 'Leave it empty for a public client.' },
    line().default(''),
  ),
  trustAddresses: toggle(
    {
      label: "Trust the provider's addresses",
      help: 'For AD FS and others that never mark an address as verified. Only if users cannot set their own.',
    },
    false,
  ),
});

/** Google's `sub` is the ID that its directory has for the same user. */
export function googleSubject(id: string): string {
  return `oidc:${GOOGLE}#${id}`;
}

/** The name and the verified address among OpenID Connect's standard claims. */
export function profileOf(claims: Claims): Pick<SignedIn, 'name' | 'email' | 'domain'> {
  // Some providers send the flag as a string.
  const verified = claims.email_verified === true || claims.email_verified === 'true';
  const email = verified ? addressOf(claims.email) : null;
  const parts = [claims.given_name, claims.family_name].filter(Boolean).join(' ');
  const name = nameOf(claims.name, parts, claims.preferred_username, claims.unique_name);
  return { name, email, domain: domainOf(email) };
}

/**
 * Anyone can open a Google account on an address that they once held. Google speaks only for Gmail
 * and for the domains that it hosts, which it names in `hd`.
 */
function googleProfileOf(claims: Claims): ReturnType<typeof profileOf> {
  const profile = profileOf(claims);
  if (typeof claims.hd === 'string') return { ...profile, domain: claims.hd.toLowerCase() };
  return profile.domain === 'gmail.com' ? profile : { ...profile, email: null, domain: null };
}

/** The operator vouches for addresses of which the provider says nothing. AD FS may give only `upn`. */
function trustedProfileOf(claims: Claims): ReturnType<typeof profileOf> {
  const { email, upn, email_verified = true } = claims;
  return profileOf({ ...claims, email: addressOf(email) ?? upn, email_verified });
}

export const oidc: Source<typeof settings> = {
  label: 'OpenID Connect',
  summary: 'Sign-in through Google, Okta, AD FS or any other such provider. It gives no ties.',
  loopback: '127.0.0.1',
  settings,
  connect({ issuer, clientId, clientSecret, trustAddresses }, web) {
    const google = issuer === GOOGLE;
    const client = new OAuthClient(web, {
      clientId,
      clientSecret,
      server: issuer,
      scope: 'openid profile email',
      tokenIssuer: google ? () => new URL(GOOGLE).host : undefined,
    });
    return {
      ...client.common(),
      async signIn(answer, attempt, verifier) {
        const { tokens, claims } = await client.redeem(answer, attempt, verifier);
        const sub = claims.sub as string;
        const info = 'email_verified' in claims ? {} : await client.userInfo(tokens.access, sub);
        // An address and the flag that vouches for it must come from the same place.
        const about = { ...claims, ...('email_verified' in info && { email: null }), ...info };
        const profile = (google ? googleProfileOf : trustAddresses ? trustedProfileOf : profileOf)(
          about,
        );
        return { subject: `oidc:${issuer}#${sub}`, ...profile, tokens };
      },
    };
  },
};
