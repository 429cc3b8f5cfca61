// The one scan of this page. It goes on, and its result stays, while the user looks elsewhere.
import { call, open } from "./api.js";
import { fetchSite } from "./site.js";
import { changed } from "./store.js";

export const scan = {
  /** @type {{stage: string, done: number, total: number} | null} Null unless it is running. */
  progress: null,
  /** @type {{result: ScanResult, site: Site} | null} */
  found: null,
  failure: "",
  /** The status with which it was refused. */
  status: 0,
};

let stop = new AbortController();

/** @param {Response} response */
async function* eventsOf({ body }) {
  const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", piece; !(piece = await reader.read()).done; ) {
    const events = (rest + piece.value).split("\n\n");
    rest = events.pop() ?? "";
    for (const event of events) yield JSON.parse(event.slice("data: ".length));
  }
}

/** @param {{targets: string[], ports: string[]}} request */
export async function startScan(request) {
  const { signal } = (stop = new AbortController());
  /** @param {Partial<typeof scan>} news */
  const tell = (news) => signal.aborted || (Object.assign(scan, news), changed());
  tell({ progress: { stage: "", done: 0, total: 1 }, found: null, failure: "", status: 0 });
  try {
    const headers = { "Content-Type": "application/json", Accept: "text/event-stream" };
    const response = await open("scan", { method: "POST", headers, body: JSON.stringify(request), signal });
    for await (const { result, error, ...progress } of eventsOf(response)) {
      if (error) throw error;
      if (result) return tell({ found: { result, site: await fetchSite() }, progress: null });
      tell({ progress });
    }
    throw new Error("the gateway stopped answering");
  } catch (error) {
    const { message, status = 0 } = /** @type {import("./api.js").CallError} */ (error);
    tell({ progress: null, failure: message, status });
  }
}

/** A proxy may not pass on that the page has hung up, so the gateway is also told. */
export async function cancelScan() {
  stop.abort();
  await call("scan", { method: "DELETE" }).catch(() => {});
  Object.assign(scan, { progress: null, failure: "", status: 0 });
  changed();
}
