// The pages that a browser sees during a sign-in, whether a device or the server sends them.
import { sha256 } from './ciphers.js';

export interface Page {
  title: string;
  text: string;
  failed?: boolean;
  links?: { label: string; href: string }[];
  /** Posts `fields` to `action`, with `answer` set to `yes` by the button and to `no` by Cancel. */
  form?: { action: string; fields: Record<string, string>; button: string };
}

const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f4; --surface: #fff; --line: #dde2df;
  --text: #182322; --muted: #55625f; --accent: #0b6f68; --danger: #ad2a21 }
@media (prefers-color-scheme: dark) {
  :root { --page: #111716; --surface: #1a2221; --line: #2f3b39;
    --text: #e7eeec; --muted: #a2b1ad; --accent: #5fd3c3; --danger: #ff9f95 }
}
* { box-sizing: border-box }
body { margin: 0; padding: 14vh 1rem 1rem; background: var(--page); color: var(--text);
  font: 1.0625rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
main { max-width: 28rem; margin: auto; padding: 2rem; background: var(--surface);
  border: 1px solid var(--line); border-radius: 1rem }
header { color: var(--accent); font-size: .875rem; font-weight: 600 }
h1 { margin: .5rem 0; font-size: 1.5rem; line-height: 1.25 }
.failed h1 { color: var(--danger) }
p { margin: 0; color: var(--muted) }
nav, form { display: grid; gap: .75rem; margin-top: 1.5rem }
a, button { padding: .75rem 1rem; border: 1px solid var(--accent); border-radius: .625rem;
  background: var(--accent); color: var(--surface); font: inherit; font-weight: 600;
  text-align: center; text-decoration: none; cursor: pointer }
[value=no] { border-color: var(--line); background: none; color: var(--text) }
`;
const STYLE_HASH = sha256(STYLE).toString('base64');

/** The address of such a page may hold a code, so it is neither kept nor passed on. */
export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; frame-ancestors 'none'`,
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
};

function html(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The page for a sign-in that did not succeed. `reason` is an error's message. */
export function failurePage(reason: string): Page {
  const text = `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`;
  return { title: 'You are not signed in', text, failed: true };
}

export function renderPage({ title, text, failed, links, form }: Page): string {
  const choices = links?.map(({ label, href }) => `<a href="${html(href)}">${html(label)}</a>`);
  const fields = Object.entries(form?.fields ?? {}).map(
    ([name, value]) => `<input type="hidden" name="${html(name)}" value="${html(value)}">`,
  );
  const question =
    form &&
    `<form method="post" action="${html(form.action)}">${fields.join('')}
<button name="answer" value="yes">${html(form.button)}</button>
<button name="answer" value="no">Cancel</button></form>`;
  return `<!doctype html>
<html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${html(title)} · Social PaL</title><style>${STYLE}</style>
<main${failed ? ' class="failed"' : ''}><header>Social PaL</header>
<h1>${html(title)}</h1><p>${html(text)}</p>
${choices ? `<nav>${choices.join('')}</nav>` : ''}${question ?? ''}</main></html>`;
}
