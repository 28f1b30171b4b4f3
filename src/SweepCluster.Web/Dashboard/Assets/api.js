// Talks to the node that served the page. Paths are relative, so the dashboard also works behind a proxy's prefix.

// The token is sent as a header and never kept in a cookie, which the browser would send for other pages and to other ports.
const TOKEN_KEY = 'sweep-token';

export const needsToken = document.documentElement.dataset.token === 'needed';

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

export const keepToken = token => sessionStorage.setItem(TOKEN_KEY, token);

export const forgetToken = () => sessionStorage.removeItem(TOKEN_KEY);

/** The node refused, or with status 0 did not answer. A fault in a submitted file has its place in the body. */
export class ApiError extends Error {
  constructor(status, body) {
    super(body.error);
    this.status = status;
    this.body = body;
  }
}

let hasChanged = false;

/** Asks for one of the dashboard's views. Pages share these for a second, but not one that has just changed something. */
export function view(path, query) {
  const fresh = hasChanged || null;
  hasChanged = false;
  return request('GET', `dashboard/${path}`, { query: { ...query, fresh }, seconds: 20 });
}

/** Gives the answer's JSON. A parameter that is null or empty is left out. */
export async function request(method, path, { query = {}, body, seconds = 600 } = {}) {
  const parameters = new URLSearchParams(Object.entries(query).filter(([, value]) => (value ?? '') !== ''));
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY)}` } : {};
  let response;
  let answer;
  try {
    response = await fetch(`${path}?${parameters}`, { method, headers, body, signal: AbortSignal.timeout(1000 * seconds) });
    answer = await response.json();
  } catch {
    throw new ApiError(0, { error: 'The node does not answer.' });
  }

  hasChanged ||= method !== 'GET';
  if (!response.ok) {
    throw new ApiError(response.status, answer);
  }

  return answer;
}
