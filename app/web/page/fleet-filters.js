// The counts by status, the search box, and the choice of area and group.
import { make, setOptions, setText } from "./dom.js";
import { store } from "./store.js";
import { STATUSES, numberText, statusOf } from "./words.js";

export const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/**
 * Case and accents don't count in a search.
 * @param {string} text
 */
const folded = (text) =>
  (/^[ -~]*$/.test(text) ? text : text.normalize("NFD").replace(/\p{M}/gu, "")).toLowerCase();

/** @type {WeakMap<Row, string>} */
const searchTexts = new WeakMap();

/** @param {Row} row */
function searchTextOf(row) {
  let text = searchTexts.get(row);
  if (text) return text;
  text = folded([row.name, row.id, row.area, row.model, row.address, ...row.groups].join(" "));
  searchTexts.set(row, text);
  return text;
}

/** @param {() => void} onChange */
export function fleetFilters(onChange) {
  let status = "";
  const tiles = [["", "All"], ...Object.entries(STATUSES).map(([key, { label }]) => [key, label])].map(
    ([key, label]) => {
      const count = make("span", { class: "count" });
      const click = () => {
        status = status === key ? "" : key;
        onChange();
      };
      return {
        key,
        count,
        button: make(
          "button",
          { class: `tile ${key}`, click },
          count,
          " ",
          make("span", { class: "label" }, label),
        ),
      };
    },
  );
  const search = make("input", {
    type: "search",
    placeholder: "Search by name, address or model",
    "aria-label": "Search",
    input: onChange,
  });
  const area = make("select", { "aria-label": "Area", change: onChange });
  const group = make("select", { "aria-label": "Group", change: onChange });

  return {
    element: make(
      "div",
      { role: "search" },
      make(
        "div",
        { class: "tiles", role: "group", "aria-label": "Status" },
        ...tiles.map((tile) => tile.button),
      ),
      make("div", { class: "toolbar" }, search, area, group),
    ),

    /** @param {Row[]} rows */
    offer(rows) {
      // Once the list has been painted, so that neither that nor the first letter typed waits for it.
      requestAnimationFrame(() => setTimeout(() => rows.forEach(searchTextOf)));
      const names = new Map(Object.entries(store.gateway?.group_names ?? {}));
      const areas = [...new Set(rows.flatMap((row) => row.area ?? []))].sort(byName);
      const groups = [...new Set(rows.flatMap((row) => row.groups))].sort(byName);
      /** @type {(name: string, label?: string) => [string, string]} */
      const option = (name, label = name) => [name, label];
      setOptions(area, [option("", "All areas"), ...areas.map((name) => option(name))]);
      setOptions(group, [option("", "All groups"), ...groups.map((id) => option(id, names.get(id)))]);
      area.hidden = areas.length === 0;
      group.hidden = groups.length === 0;
    },

    /**
     * Returns the rows that match, and counts by status those that the other filters leave.
     * @param {Row[]} rows
     */
    apply(rows) {
      const words = folded(search.value).split(/\s+/).filter(Boolean);
      const [wantedArea, wantedGroup] = [area.value, group.value];
      const found = rows.filter(
        (row) =>
          (!wantedArea || row.area === wantedArea) &&
          (!wantedGroup || row.groups.includes(wantedGroup)) &&
          words.every((word) => searchTextOf(row).includes(word)),
      );
      /** @type {Record<string, number>} */
      const counts = { "": found.length };
      for (const key of Object.keys(STATUSES)) counts[key] = 0;
      for (const row of found) ++counts[statusOf(row)];
      for (const { key, count, button } of tiles) {
        setText(count, numberText(counts[key]));
        button.ariaPressed = String(key === status);
        button.classList.toggle("none", !counts[key]);
        button.hidden = key === "starting" && !counts[key] && key !== status;
      }
      return status ? found.filter((row) => statusOf(row) === status) : found;
    },

    /** The name of the group that is chosen, where no other filter leaves members out. */
    wholeGroup: () =>
      group.value && !status && !area.value && !search.value ? group.selectedOptions[0].text : "",

    clear() {
      status = search.value = area.value = group.value = "";
      search.focus();
      onChange();
    },
  };
}
