// Calls the gateway's routes.

/**
 * The page may be under any path. A password in its own address is left out, since fetch() refuses one.
 * @param {string} route
 */
export const addressOf = (route) => new URL(`api/${route}`, location.origin + location.pathname);

/**
 * Throws an Error whose message is for the user.
 * @param {string} route
 * @param {object} [body]
 */
async function call(route, body) {
  const post = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const response = await fetch(addressOf(route), body ? post : {}).catch(() => null);
  const json = await response?.json().catch(() => null);
  if (response?.ok && json) return json;
  const doubt = body ? ", so it is not known whether this was done" : "";
  throw new Error(json?.message ?? `the gateway did not answer${doubt}`);
}

/**
 * @param {string} id
 * @param {unknown} error
 * @returns {Result}
 */
const failure = (id, error) => ({
  id,
  ok: false,
  errors: [{ command: null, code: "", message: error instanceof Error ? error.message : String(error) }],
});

/**
 * @param {string} id
 * @param {boolean} withCommands
 * @returns {Promise<Details>}
 */
export const fetchDetails = (id, withCommands) => call(`displays/${id}${withCommands ? "" : "?commands=no"}`);

/**
 * @param {string} id
 * @param {Record<string, Value>} request
 * @returns {Promise<Result>}
 */
export const set = (id, request) => call(`displays/${id}/set`, request).catch((error) => failure(id, error));

const DISPLAYS_IN_A_CALL = 500;
// A browser opens six connections to a host, and the events and the next click each need one.
const CALLS_AT_ONCE = 4;

/**
 * @param {string[]} ids
 * @param {Record<string, Value>} request
 * @param {(results: Result[]) => void} take is called with each part of the results
 */
export async function setEach(ids, request, take) {
  const waiting = [...ids];
  // Small parts, so that one display that is slow to answer holds up the results of few others.
  const size = Math.min(Math.ceil(ids.length / CALLS_AT_ONCE), DISPLAYS_IN_A_CALL);
  const work = async () => {
    while (waiting.length > 0) {
      const displays = waiting.splice(0, size);
      take(
        await call("selection/set", { displays, request }).catch((error) =>
          displays.map((id) => failure(id, error)),
        ),
      );
    }
  };
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
}
