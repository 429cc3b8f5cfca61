// The counts by status, the search box, and the choice of area and group. What they are set to is in the address.
import { address, amend } from "./address.js";
import { make, setOptions, setText, setValue } from "./dom.js";
import { outcomesOf } from "./outcomes.js";
import { search, textOf } from "./search.js";
import { store } from "./store.js";
import { STATUSES, groupName, numberText, statusOf } from "./words.js";

export const byName = new Intl.Collator(undefined, { numeric: true }).compare;

const NO_FILTER = { search: "", status: "", area: "", group: "", failed: "" };

/** @returns {typeof NO_FILTER} */
export function currentFilter() {
  const filter = { ...NO_FILTER };
  for (const key of /** @type {(keyof filter)[]} */ (Object.keys(filter)))
    filter[key] = address.params.get(key) ?? "";
  return filter;
}

/** @param {Partial<typeof NO_FILTER>} filter takes the place of the whole filter */
export const filterBy = (filter) => amend({ ...NO_FILTER, ...filter, at: "" }, { isStep: true });

/**
 * The rows that match, and by status the number of those that the other filters leave.
 * @param {Row[]} rows
 * @param {Set<string>} actedOn They stay whatever their status has become, so that their results stay in view.
 */
export function applyFilter(rows, actedOn) {
  const { search: query, status, area, group, failed } = currentFilter();
  const hasFailed = (/** @type {Row} */ { id }) => outcomesOf(id).some(({ state }) => state === "failed");
  const found = search(query, rows).filter(
    (row) =>
      (!area || row.area === area) &&
      (!group || row.groups.includes(group)) &&
      (!failed || actedOn.has(row.id) || hasFailed(row)),
  );
  /** @type {Record<string, number>} */
  const counts = { "": found.length };
  for (const key of Object.keys(STATUSES)) counts[key] = 0;
  for (const row of found) ++counts[statusOf(row)];
  const matching = status ? found.filter((row) => statusOf(row) === status || actedOn.has(row.id)) : found;
  return { matching, counts };
}

/**
 * @param {string} key
 * @param {string} label
 * @param {string} everything
 */
function chooser(key, label, everything) {
  const change = () => filterBy({ ...currentFilter(), [key]: element.value });
  const element = make("select", { "aria-label": label, change });
  /** @type {[string, string][]} */
  let offered = [];
  let drawn = "";
  return {
    element,
    /** @param {[string, string][]} options */
    offer(options) {
      offered = options.sort((first, second) => byName(first[1], second[1]));
      drawn = "";
    },
    /** @param {string} chosen One that is gone stays, and matches nothing: the filter must not widen by itself. */
    show(chosen) {
      if (drawn === `=${chosen}`) return;
      drawn = `=${chosen}`;
      /** @type {[string, string][]} */
      const gone = chosen && !offered.some(([value]) => value === chosen) ? [[chosen, chosen]] : [];
      setOptions(element, [["", everything], ...offered, ...gone]);
      element.value = chosen;
      element.hidden = element.length === 1;
    },
  };
}

/**
 * @param {string} key
 * @param {string} label
 */
function tile(key, label) {
  const count = make("span", { class: "count" });
  const click = () => filterBy({ ...currentFilter(), status: currentFilter().status === key ? "" : key });
  const name = make("span", { class: "label" }, label);
  return { key, count, button: make("button", { class: `tile ${key}`, click }, count, " ", name) };
}

export function fleetFilters() {
  const tiles = [tile("", "All"), ...Object.entries(STATUSES).map(([key, { label }]) => tile(key, label))];
  const box = make("input", {
    type: "search",
    placeholder: "Name, area, group or address",
    "aria-label": "Search",
    input: () => amend({ search: box.value, at: "" }, { isStep: !currentFilter().search, isTyped: true }),
  });
  const area = chooser("area", "Area", "All areas");
  const group = chooser("group", "Group", "All groups");

  return {
    element: make(
      "div",
      { role: "search" },
      make(
        "div",
        { class: "tiles", role: "group", "aria-label": "Status" },
        ...tiles.map((each) => each.button),
      ),
      make("div", { class: "toolbar" }, box, area.element, group.element),
    ),

    /** @param {Row[]} rows */
    offer(rows) {
      // Once the list has been painted, so that neither that nor the first letter typed waits for it.
      requestAnimationFrame(() => setTimeout(() => store.rows?.forEach(textOf)));
      area.offer([...new Set(rows.flatMap((row) => row.area ?? []))].map((name) => [name, name]));
      group.offer([...new Set(rows.flatMap((row) => row.groups))].map((id) => [id, groupName(id)]));
    },

    /** @param {Record<string, number>} counts */
    show(counts) {
      const filter = currentFilter();
      setValue(box, filter.search);
      area.show(filter.area);
      group.show(filter.group);
      for (const { key, count, button } of tiles) {
        setText(count, numberText(counts[key]));
        button.setAttribute("aria-pressed", String(key === filter.status));
        button.classList.toggle("none", !counts[key]);
        button.hidden = key === "starting" && !counts[key] && key !== filter.status;
      }
    },

    clear() {
      filterBy({});
      box.focus();
    },
  };
}
