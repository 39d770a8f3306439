import type { Calls } from './protocol.js';

/** Longer than the link waits for the craft, so that the link's own reason arrives first. */
const COMMAND_LIMIT_MS = 15_000;
const DOWNLOAD_LIMIT_MS = 600_000;

/** The console wants its token. */
export class TokenError extends Error {}

/** Keeps the token until the tab closes. */
export const keepToken = (token: string): void => sessionStorage.setItem('token', token);

/** Whether a token has been entered. */
export const hasToken = (): boolean => sessionStorage.getItem('token') !== null;

/** The message of anything thrown. */
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

async function post(name: string, request: object, limitMs: number): Promise<Response> {
  // A header cannot carry every character, and no token has those.
  const token = (sessionStorage.getItem('token') ?? '').replace(/[^ -~]/g, '?');
  const response = await fetch(`api/${name}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` },
    body: JSON.stringify(request),
    signal: AbortSignal.timeout(limitMs),
  }).catch((error: unknown) => {
    throw new Error('the console did not answer', { cause: error });
  });
  if (response.ok) return response;
  const { error } = (await response.json()) as { error: string };
  throw response.status === 401 ? new TokenError(error) : new Error(error);
}

/** Calls the console's server. Rejects with the reason for a refusal. */
export async function call<Name extends keyof Calls>(
  name: Name,
  request: Calls[Name][0],
  limitMs = COMMAND_LIMIT_MS,
): Promise<Calls[Name][1]> {
  return (await (await post(name, request, limitMs)).json()) as Calls[Name][1];
}

/** A storage channel as CSV. */
export const fetchCsv = async (id: number): Promise<Blob> =>
  (await post('csv', { id }, DOWNLOAD_LIMIT_MS)).blob();
