// Calls the gateway's routes. Only a job waits for a display.

/**
 * The page may be under any path. A password in its own address is left out, since fetch() refuses one.
 * @param {string} path
 */
export const addressOf = (path) => new URL(path, location.origin + location.pathname).href;

/** With this the gateway sends no challenge, so the browser opens no sign-in box for a call that may time out. */
export const HEADERS = { "X-Requested-With": "planar2mqtt" };

// The gateway refuses a request that takes longer to arrive.
export const LONGEST_WAY_MS = 5000;
const LONGEST_FETCH_MS = 10000;
// All the calls that may outlive the page share 64 KiB.
const LARGEST_KEPT_ALIVE = 2000;

/** Its message is for the user. A status of 0 means that the gateway may or may not have got the call. */
export class CallError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {Refusal[]} refusals Of an edit: each with its field.
   */
  constructor(status, message, refusals = []) {
    super(message);
    this.status = status;
    this.refusals = refusals;
  }
}

const noAnswer = () => Promise.reject(new CallError(0, "the gateway did not answer"));

/**
 * @param {string} route
 * @param {RequestInit} options
 */
export async function open(route, options = {}) {
  const response = await fetch(addressOf(`api/${route}`), {
    ...options,
    headers: { ...HEADERS, ...options.headers },
    cache: "no-store",
    redirect: "manual",
  }).catch(noAnswer);
  if (response.ok) return response;
  if (response.status === 401 || response.type === "opaqueredirect")
    throw new CallError(401, "you need to sign in again, so reload the page");
  // A proxy gives these after it may have passed the call on.
  const json = [502, 504].includes(response.status) ? null : await response.json().catch(noAnswer);
  if (json?.message) throw new CallError(response.status, json.message, json.refusals);
  return noAnswer();
}

/**
 * @param {string} route
 * @param {RequestInit} options
 */
export const call = async (route, options = {}) => (await open(route, options)).json().catch(noAnswer);

/**
 * @param {string} id
 * @param {boolean} withCommands
 * @returns {Promise<Details>}
 */
export const fetchDetails = (id, withCommands) =>
  call(`displays/${id}${withCommands ? "" : "?commands=no"}`, {
    signal: AbortSignal.timeout(LONGEST_FETCH_MS),
  });

/**
 * Hands a request to the gateway, whose results then come with the events.
 * @param {string} route
 * @param {object} request
 * @param {string} ticket
 */
export async function handOver(route, request, ticket) {
  const body = JSON.stringify(request);
  await call(route, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Ticket": ticket },
    body,
    keepalive: body.length < LARGEST_KEPT_ALIVE,
    signal: AbortSignal.timeout(LONGEST_WAY_MS),
  });
}
