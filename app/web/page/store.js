// What the page knows of the gateway and its displays, kept up to date by the gateway's events.
import { addressOf } from "./api.js";

// The gateway pings every 5 s.
const LONGEST_SILENCE_MS = 15000;
const BETWEEN_TRIES_MS = 1000;

export const store = {
  /** @type {Gateway | null} */
  gateway: null,
  /** @type {Map<string, Row> | null} Null until the first list is whole. A row that changes is replaced. */
  rows: null,
  isLost: false,
  /** It rises each time that the list has come anew, and so may have other names, areas and groups. */
  edition: 0,
};

export const mayWrite = () => !store.isLost && store.gateway?.read_only === false;

/** @type {EventSource | null} */
let source = null;
let timer = 0;
let changed = () => {};

function disconnect() {
  source?.close();
  clearTimeout(timer);
}

function lose() {
  disconnect();
  store.isLost = true;
  timer = setTimeout(connect, BETWEEN_TRIES_MS);
  changed();
}

function expectMore() {
  clearTimeout(timer);
  timer = setTimeout(lose, LONGEST_SILENCE_MS);
}

function connect() {
  disconnect();
  /** @type {Map<string, Row>} */
  let rows = new Map();
  let total = Infinity;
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
      for (const row of news) rows.set(row.id, row);
    },
    ping() {},
  };

  source = new EventSource(addressOf("events"));
  source.onerror = lose;
  for (const [name, handle] of Object.entries(handlers)) {
    source.addEventListener(name, (event) => {
      expectMore();
      handle(JSON.parse(event.data));
      if (name === "ping" || rows.size < total) return;
      if (store.rows !== rows) Object.assign(store, { rows, isLost: false, edition: store.edition + 1 });
      changed();
    });
  }
  expectMore();
}

/** @param {() => void} onChange */
export function follow(onChange) {
  changed = onChange;
  // Hidden tabs let go of their streams, or six of them would use up the browser's connections to the gateway.
  const followIfSeen = () => (document.hidden ? disconnect() : connect());
  document.addEventListener("visibilitychange", followIfSeen);
  followIfSeen();
}
