// Fetches a list of what is on record, and again when that may have changed.
import { call } from "./api.js";
import { changed, store } from "./store.js";

const LONGEST_FETCH_MS = 60000;
const SHORTEST_PAUSE_MS = 1000;

/** @template Item */
export function records() {
  let asked = { route: "", version: /** @type {unknown} */ (null), edition: 0, stop: new AbortController() };
  let isBusy = false;
  const list = {
    /** @type {Item[] | null} Null until those of the latest route have come. */
    items: null,
    failure: "",
    leave: () => asked.stop.abort(),
    /**
     * Call it at each drawing.
     * @param {string} route
     * @param {unknown} version Another one means that there may be news.
     */
    async follow(route, version) {
      const isSame = route === asked.route;
      const isCurrent = version === asked.version && store.edition === asked.edition && !list.failure;
      if (!store.isCurrent || (isSame && (isBusy || isCurrent))) return;
      list.leave();
      if (!isSame) [list.items, list.failure] = [null, ""];
      const stop = new AbortController();
      const own = (asked = { route, version, edition: store.edition, stop });
      const began = performance.now();
      const limit = setTimeout(() => stop.abort(), LONGEST_FETCH_MS);
      isBusy = true;
      const news = await call(route, { signal: stop.signal }).then(
        (items) => ({ items, failure: "" }),
        ({ message }) => ({ failure: message }),
      );
      clearTimeout(limit);
      if (own !== asked) return;
      Object.assign(list, news);
      changed();
      // A list that takes the gateway long is asked for less often.
      await new Promise((resume) => setTimeout(resume, SHORTEST_PAUSE_MS + 4 * (performance.now() - began)));
      if (own !== asked) return;
      isBusy = false;
      changed();
    },
  };
  return list;
}
