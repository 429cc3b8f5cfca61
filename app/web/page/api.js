// Calls the gateway's routes.

/**
 * The page may be under any path. A password in its own address is left out, since fetch() refuses one.
 * @param {string} route
 */
export const addressOf = (route) => new URL(`api/${route}`, location.origin + location.pathname);

const UNANSWERED = "the gateway did not answer";
const IN_DOUBT = `${UNANSWERED}, so it is not known whether this was done`;

/**
 * Throws an Error whose message is for the user.
 * @param {string} route
 * @param {object} [body]
 * @param {string} [accept]
 */
async function call(route, body, accept = "application/json") {
  const headers = { "Content-Type": "application/json", Accept: accept };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
  const response = await fetch(addressOf(route), options).catch(() => null);
  if (response?.ok) return response;
  const json = await response?.json().catch(() => null);
  throw new Error(json?.message ?? (body ? IN_DOUBT : UNANSWERED));
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {string} id
 * @param {string} message
 * @returns {Result}
 */
const failure = (id, message) => ({ id, ok: false, errors: [{ command: null, code: "", message }] });

/**
 * @param {string} id
 * @param {boolean} withCommands
 * @returns {Promise<Details>}
 */
export const fetchDetails = async (id, withCommands) =>
  (await call(`displays/${id}${withCommands ? "" : "?commands=no"}`)).json();

/**
 * @param {string} id
 * @param {"set" | "get"} verb
 * @param {Record<string, Value> | string[]} request
 * @returns {Promise<Result>}
 */
export const ask = (id, verb, request) =>
  call(`displays/${id}/${verb}`, request).then(
    (response) => response.json().catch(() => failure(id, IN_DOUBT)),
    (error) => failure(id, messageOf(error)),
  );

// The gateway takes 64 KiB in a request.
const BYTES_OF_IDS_IN_A_CALL = 60000;
// A browser opens six connections to a host, and the events and the next click each need one.
const CALLS_AT_ONCE = 4;
/** @type {Set<Promise<void>>} */
const calls = new Set();
// Each call begins once the gateway has taken the last, so that actions reach a display in their order.
let beginning = Promise.resolve();

/** @param {string[]} ids */
function inParts(ids) {
  /** @type {string[][]} */
  const parts = [[]];
  let bytes = 0;
  for (const id of ids) {
    if (bytes > BYTES_OF_IDS_IN_A_CALL) {
      parts.push([]);
      bytes = 0;
    }
    parts[parts.length - 1].push(id);
    bytes += JSON.stringify(id).length + 1;
  }
  return parts;
}

/**
 * @param {Promise<Response>} response has one result on each line
 * @param {string[]} ids
 * @param {(results: Result[]) => void} take
 */
async function readResults(response, ids, take) {
  const missing = new Set(ids);
  let cause = IN_DOUBT;
  try {
    const reader = (await response).body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let piece; (piece = (await reader?.read().catch(() => null))?.value); ) {
      const lines = (rest + piece).split("\n");
      rest = lines.pop() ?? "";
      /** @type {Result[]} */
      const results = lines.map((line) => JSON.parse(line));
      // A gateway that is too busy gives one result, with no id, for all.
      cause = results.find(({ id }) => !id)?.errors[0].message ?? cause;
      take(results.filter(({ id }) => missing.delete(id)));
    }
  } catch (error) {
    cause = messageOf(error);
  }
  take([...missing].map((id) => failure(id, cause)));
}

/**
 * @param {string[]} ids
 * @param {Record<string, Value>} request
 * @param {(results: Result[]) => void} take is given the results as they come, one for each display
 */
export function setEach(ids, request, take) {
  for (const displays of inParts(ids)) {
    beginning = beginning.then(async () => {
      while (calls.size >= CALLS_AT_ONCE) await Promise.race(calls);
      const response = call("selection/set", { displays, request }, "application/x-ndjson");
      const whole = readResults(response, displays, take).finally(() => calls.delete(whole));
      calls.add(whole);
      await Promise.allSettled([response]);
    });
  }
}
