// Follows the gateway's events into the store, and notices when they stop.
import { HEADERS, addressOf } from "./api.js";
import { serve } from "./relay.js";
import { isAnyWaiting, takeClock, takeResults } from "./requests.js";
import { changed, drawNow, rowWatchers, store } from "./store.js";

// The gateway sends its clock every 5 s.
const LONGEST_SILENCE_MS = 12000;
const BETWEEN_CHECKS_MS = 500;

/** @type {MessagePort | null} Null while the page doesn't follow the events. */
let port = null;
/** @type {((text: string) => void) | null} Null until a stream begins. */
let readText = null;
// Timers stand still while a laptop sleeps, so these go by the wall clock.
let heardAt = 0;
let retryAt = Infinity;

// The page's policy makes the browser ask for this. It can give no other address.
const relayAddress = () => addressOf("relay.js");
const policy = window.trustedTypes?.createPolicy("relay", { createScriptURL: relayAddress });

/**
 * An old password counts as a wrong guess, and makes others at that address wait.
 * @param {Loss} loss
 */
const pauseAfter = ({ status, message }) => (status === 401 ? 60000 : message ? 3000 : 1000);

function eventReader() {
  /** @type {Map<string, Row>} */
  let rows = new Map();
  let total = Infinity;
  /** @type {Record<string, (data: any) => void>} */
  const handlers = {
    /** @param {Gateway} gateway */
    gateway(gateway) {
      // The gateway has been upgraded.
      if (store.gateway && store.gateway.page !== gateway.page) location.reload();
      store.gateway = gateway;
    },
    /** @param {{displays: number}} fleet */
    fleet(fleet) {
      rows = new Map();
      total = fleet.displays;
    },
    /** @param {Row[]} news */
    displays(news) {
      for (const row of news) {
        rows.set(row.id, row);
        for (const watch of rowWatchers) watch(row);
      }
    },
    results: takeResults,
    clock: takeClock,
  };

  let rest = "";
  // No request can be made before the gateway's clock is known. It follows the first list.
  let hasClock = false;
  return (/** @type {string} */ text) => {
    const events = (rest + text).split("\n\n");
    rest = events.pop() ?? "";
    for (const event of events) {
      const name = event.slice("event: ".length, event.indexOf("\n"));
      handlers[name]?.(JSON.parse(event.slice(event.indexOf("\n") + "\ndata: ".length)));
      hasClock ||= name === "clock";
    }
    if (events.length === 0 || !hasClock || rows.size < total) return;
    if (store.rows !== rows) ++store.edition;
    Object.assign(store, { rows, isCurrent: true, currentAt: Date.now(), loss: null });
    changed();
  };
}

/** @param {Loss} loss */
function lose(loss) {
  readText = null;
  retryAt = Date.now() + pauseAfter(loss);
  Object.assign(store, { isCurrent: false, loss });
  changed();
}

/** @param {RelayNews} news */
function hear({ begins, text, loss }) {
  heardAt = Date.now();
  if (begins) [readText, retryAt] = [eventReader(), Infinity];
  if (text) readText?.(text);
  if (loss) lose(loss);
}

/** @param {MessagePort} next */
function joinBy(next) {
  leave();
  [port, readText, heardAt, retryAt] = [next, null, Date.now(), Infinity];
  next.onmessage = ({ data }) => port === next && hear(data);
  next.postMessage({ address: addressOf("api/events?tickets"), headers: HEADERS });
}

function joinAlone() {
  const { port1, port2 } = new MessageChannel();
  serve(port2);
  joinBy(port1);
}

function join() {
  try {
    const worker = new SharedWorker(policy?.createScriptURL("") ?? relayAddress(), {
      type: "module",
      name: "relay-1",
    });
    worker.onerror = () => port === worker.port && joinAlone();
    joinBy(worker.port);
  } catch {
    // Some phones have no shared workers, and some frames may not use them.
    joinAlone();
  }
}

function leave() {
  port?.postMessage(null);
  port?.close();
  port = null;
}

function letGo() {
  leave();
  store.isCurrent = false;
  // The first frame after its return must not pass for current.
  drawNow();
}

// A hidden tab lets go, since the browser may freeze it, and the events would pile up.
function check() {
  if (document.hidden && !isAnyWaiting()) {
    if (port) letGo();
  } else if (!port || Date.now() >= retryAt) {
    join();
  } else if (retryAt === Infinity && Date.now() - heardAt > LONGEST_SILENCE_MS) {
    lose({ status: 0 });
  }
}

export function follow() {
  document.addEventListener("visibilitychange", check);
  addEventListener("pagehide", letGo);
  setInterval(check, BETWEEN_CHECKS_MS);
  check();
}
