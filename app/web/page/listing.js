// What the history and the report have in common: choices that are kept in the address, a table, and its sheet.
import { address, amend } from "./address.js";
import { open } from "./api.js";
import { make, setContent, setText, setValue } from "./dom.js";
import { showFetchFailure } from "./notices.js";
import { save } from "./sheets.js";
import { changed } from "./store.js";

const FIRST_ROWS = 200;
export const MOST_ROWS = 5000;

/**
 * @param {string} title
 * @param {string} route
 * @param {Record<string, [label: string, field: HTMLInputElement | HTMLSelectElement]>} choices By parameter.
 */
export function listing(title, route, choices) {
  let limit = FIRST_ROWS;
  let downloadFailure = "";
  /** @type {unknown[]} */
  let drawnFrom = [];
  const query = () => new URLSearchParams([...address.params].filter(([key]) => Object.hasOwn(choices, key)));

  async function download() {
    [csv.disabled, downloadFailure] = [true, ""];
    try {
      const text = await (await open(`${route}?${query()}&format=csv`)).text();
      // Excel takes a file for UTF-8 only with this mark.
      save(`${route}.csv`, /[^\n -~]/.test(text) ? `\uFEFF${text}` : text);
    } catch (error) {
      downloadFailure = /** @type {Error} */ (error).message;
    }
    csv.disabled = false;
    changed();
  }
  function showMore() {
    limit = Math.min(5 * limit, MOST_ROWS);
    changed();
  }

  const fields = Object.entries(choices).map(([key, [label, field]]) => {
    field.addEventListener("change", () => amend({ [key]: field.value }, { isStep: true }));
    return make("label", {}, make("small", {}, label), field);
  });
  const csv = make("button", { click: download }, "Download as CSV");
  const troubles = make("div", { role: "alert" });
  const tally = make("span", { class: "quiet", role: "status" });
  const more = make("button", { class: "link", click: showMore }, "Show more");
  const table = make("div");

  return {
    element: make(
      "div",
      {},
      make("h1", { tabindex: -1 }, title),
      make("div", { class: "buttons choices" }, ...fields, csv),
      troubles,
      make("p", {}, tally, " ", more),
      table,
    ),
    query,
    limit: () => limit,
    /**
     * @param {{items: unknown[] | null, failure: string}} list
     * @param {{text: string, hasMore: boolean, version?: unknown, makeTable: () => HTMLElement}} content
     */
    show({ items, failure }, { text, hasMore, version, makeTable }) {
      document.title = `${title} · Displays`;
      for (const [key, [, field]] of Object.entries(choices))
        if (field !== document.activeElement || field.tagName === "SELECT")
          setValue(field, address.params.get(key) ?? "");
      showFetchFailure(troubles, failure || downloadFailure);
      setText(tally, items ? text : failure ? "" : "Loading…");
      more.hidden = !hasMore || limit === MOST_ROWS;
      if ([items, limit, version].every((each, place) => each === drawnFrom[place])) return;
      drawnFrom = [items, limit, version];
      // The table keeps its place as rows come.
      const [old, next] = [table.firstElementChild, items?.length ? makeTable() : null];
      if (old && next) setContent(old, [...next.children]);
      else table.replaceChildren(next ?? "");
    },
  };
}
