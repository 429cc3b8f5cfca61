// Reads the gateway's events for all of a browser's windows, which share only six connections to a host. It runs as a
// shared worker, or else in the page.
//
// It keeps nothing: when a window joins, the stream starts again for all. A worker outlives an upgrade of the gateway
// while any window is open, so a change to these messages needs a new name for it in connection.js.

// Windows that join within this time of each other share a start.
const TIME_TO_BEGIN_MS = 5000;

/** @type {Set<MessagePort>} */
const windows = new Set();
/** @type {{control: AbortController, joinableUntil: number} | null} */
let stream = null;

/**
 * @param {Joining} joining
 * @param {AbortSignal} signal
 * @param {(news: RelayNews) => void} tell
 * @returns {Promise<Loss>}
 */
async function read({ address, headers }, signal, tell) {
  const response = await fetch(address, { headers, signal, cache: "no-store", redirect: "manual" });
  const isStream = response.headers.get("Content-Type")?.startsWith("text/event-stream");
  // A single sign-on sends its form, or redirects to it.
  if (response.type === "opaqueredirect" || (response.ok && !isStream)) return { status: 401 };
  if (!response.ok || !response.body)
    return { status: response.status, message: (await response.json().catch(() => null))?.message };

  tell({ begins: true });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let piece; !(piece = await reader.read()).done; ) tell({ text: piece.value });
  return { status: 0 };
}

/** @param {Joining} joining */
async function start(joining) {
  stream?.control.abort();
  const own = (stream = { control: new AbortController(), joinableUntil: Date.now() + TIME_TO_BEGIN_MS });
  const tell = (/** @type {RelayNews} */ news) => {
    own.joinableUntil = 0;
    if (stream === own) for (const port of windows) port.postMessage(news);
  };
  tell({ loss: await read(joining, own.control.signal, tell).catch(() => ({ status: 0 })) });
  own.control.abort();
}

/** @param {MessagePort} port A window sends a Joining on it, or null to leave. */
export function serve(port) {
  port.onmessage = ({ data }) => {
    if (data) {
      windows.add(port);
      if (!stream || Date.now() >= stream.joinableUntil) start(data);
    } else if (windows.delete(port) && windows.size === 0) {
      stream?.control.abort();
      stream = null;
    }
  };
}

if ("onconnect" in globalThis)
  addEventListener("connect", (event) => serve(/** @type {MessageEvent} */ (event).ports[0]));
