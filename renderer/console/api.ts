// The page's side of the console's routes.
import type { CALLS } from '../../server/console/calls.js';
import type { JobLine, Progress } from '../../server/console/job.js';

const PROOF = 'console-proof';
const UNREACHABLE = 'the server cannot be reached: is it running?';

type Calls = typeof CALLS;
export type Answer<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]['run']>>;
type Input<Name extends keyof Calls> = Parameters<Calls[Name]['run']>[0];

/** Fires `ended` when the server no longer knows this browser. */
export const session = new EventTarget();

function proofHeader(): Record<string, string> {
  return { 'X-Console-Proof': localStorage.getItem(PROOF) ?? '' };
}

/** The server's own reason, unless the answer is from a proxy in front of it. */
function refusal(status: number, body: string): Error {
  if (status === 401) session.dispatchEvent(new Event('ended'));
  try {
    return new Error((JSON.parse(body) as Error).message);
  } catch {
    return new Error(status === 413 ? 'that is too large for the server' : UNREACHABLE);
  }
}

async function post(name: string, input: object = {}): Promise<Response> {
  const response = await fetch(`api/${name}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...proofHeader() },
    body: JSON.stringify(input),
  }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

export async function call<Name extends keyof Calls>(
  name: Name,
  input: Input<Name>,
): Promise<Answer<Name>> {
  return (await post(name, input)).json();
}

export async function signIn(token: string): Promise<void> {
  const { proof } = (await (await post('sign-in', { token })).json()) as { proof: string };
  localStorage.setItem(PROOF, proof);
}

export async function signOut(): Promise<void> {
  await post('sign-out');
  localStorage.removeItem(PROOF);
  session.dispatchEvent(new Event('ended'));
}

export function save(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function inviteSheet(query: Input<'countInvitees'>): Promise<Blob> {
  return (await post('invite-sheet', query)).blob();
}

interface JobOptions {
  file?: File;
  headers?: Record<string, string>;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
}

/** Runs long work on the server. `fetch` would not tell how much of a file has been sent. */
export function runJob<Result>(
  name: 'import' | 'coverage' | 'directory-sync',
  options: JobOptions,
): Promise<Result> {
  const { file, headers, signal, onProgress } = options;
  const request = new XMLHttpRequest();
  const lastLine = (): JobLine<Result> | undefined => {
    const line = request.status === 200 && request.responseText.split('\n').at(-2);
    return line ? (JSON.parse(line) as JobLine<Result>) : undefined;
  };
  return new Promise((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) => {
      if (total > 0) onProgress({ step: 'sending', share: loaded / total });
    };
    request.onprogress = () => {
      const line = lastLine();
      if (line && 'progress' in line && line.progress.step) onProgress(line.progress);
    };
    request.onloadend = () => {
      const line = lastLine();
      if (line && 'result' in line) resolve(line.result);
      else if (line && 'error' in line) reject(new Error(line.error.message));
      else if (request.status > 200) reject(refusal(request.status, request.responseText));
      else if (file)
        reject(new Error('the file has changed on disk, or the server cannot be reached'));
      else reject(new Error(UNREACHABLE));
    };
    signal.addEventListener('abort', () => request.abort());
    request.open('POST', `api/${name}`);
    const all = { 'Content-Type': 'application/octet-stream', ...proofHeader(), ...headers };
    for (const [header, value] of Object.entries(all)) request.setRequestHeader(header, value);
    request.send(file);
  });
}
