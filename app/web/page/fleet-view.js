// The view of all displays: filters, the table, and what can be done with those selected.
import { address } from "./address.js";
import { emptyState, make, setText } from "./dom.js";
import { fleetActions } from "./fleet-actions.js";
import { applyFilter, byName, currentFilter, fleetFilters } from "./fleet-filters.js";
import { fleetTable } from "./fleet-table.js";
import { scenes } from "./later-view.js";
import { outcomes } from "./outcomes.js";
import { changed, isReadOnly, mayManage, mayWrite, store } from "./store.js";
import { displays, groupName, numberText } from "./words.js";

/** @returns {View} */
export function fleetView() {
  /** @type {Set<string>} Only rows that match the filter are ever in it. */
  const selected = new Set();
  /** @type {Set<string>} Since the filter was last changed. */
  const actedOn = new Set();
  /** @type {string[]} */
  let order = [];
  let edition = 0;
  let filterText = "";
  let savesSeen = store.saves;

  /** @param {Map<string, Row>} rows */
  function takeNewList(rows) {
    edition = store.edition;
    const sorted = [...rows.values()].sort((first, second) => byName(first.name, second.name));
    order = sorted.map((row) => row.id);
    filters.offer(sorted);
    for (const id of outcomes.keys()) if (!rows.has(id)) outcomes.delete(id);
  }

  /** An action calls this too, since what was last drawn may be a frame behind. */
  function filter() {
    const rows = store.rows ?? new Map();
    if (edition !== store.edition) takeNewList(rows);
    if (filterText !== JSON.stringify(currentFilter())) {
      filterText = JSON.stringify(currentFilter());
      actedOn.clear();
      table.rewind();
    }
    const { matching, counts } = applyFilter(
      order.map((id) => rows.get(id)),
      actedOn,
    );
    const chosen = selected.size > 0 && !isReadOnly() ? matching.filter((row) => selected.has(row.id)) : [];
    selected.clear();
    for (const { id } of chosen) selected.add(id);
    return { matching, counts, chosen };
  }

  function selectGroup() {
    for (const { id } of filter().matching) selected.add(id);
    changed();
  }

  const filters = fleetFilters();
  const actions = fleetActions({ selected, actedOn, chosen: () => filter().chosen });
  const table = fleetTable(selected, actions.focus);
  const tally = make("span", { role: "status" });
  const groupButton = make("button", { class: "link", click: selectGroup });
  const clearButton = make("button", { class: "link", click: filters.clear }, "Show all");
  const differing = make("span");
  const noMatch = emptyState("No display matches", "Try fewer words, or another status, area or group.");
  const noDisplays = emptyState(
    "No displays yet",
    "Find them with ",
    make("code", {}, "planar2mqtt scan"),
    ", list them under ",
    make("code", {}, "displays"),
    " in the configuration, and reload the gateway.",
  );
  const welcome = emptyState(
    "Add your displays",
    "The gateway can look for them on your network and serial ports.",
    make("a", { class: "button primary", href: "#/add" }, "Find displays"),
    make("a", { href: "#/add/address" }, "Add one by its address"),
    " · ",
    make("a", { href: "#/add/sheet" }, "Add from a spreadsheet"),
  );
  const add = make("a", { class: "button", href: "#/add" }, "Add displays");
  const list = make(
    "div",
    {},
    filters.element,
    make("p", { class: "tally" }, tally, groupButton, clearButton, differing),
    table.element,
    noMatch,
    actions.element,
  );

  function draw() {
    // Ticks that outlasted their edit would be part of the next, unseen.
    if (store.saves !== savesSeen) selected.clear();
    savesSeen = store.saves;
    const { matching, counts, chosen } = filter();
    const { group, ...others } = currentFilter();
    const hasOthers = Object.values(others).some(Boolean);
    document.title = "Displays";
    list.hidden = order.length === 0;
    noDisplays.hidden = !list.hidden || mayManage();
    welcome.hidden = !list.hidden || !mayManage();
    add.hidden = list.hidden || !mayManage();
    table.element.hidden = matching.length === 0;
    noMatch.hidden = !table.element.hidden;
    clearButton.hidden = !group && !hasOthers;
    const part = clearButton.hidden ? "" : `${numberText(matching.length)} of `;
    setText(tally, `${part}${displays(order.length)}${others.failed ? ": those that failed" : ""}`);
    groupButton.hidden = !group || hasOthers || matching.length === 0 || !mayWrite();
    setText(groupButton, `Select the group ${groupName(group)}`);
    differing.hidden = !scenes();
    scenes()?.showBaselineCount(differing, [...(store.rows?.values() ?? [])]);
    filters.show(counts);
    table.show(matching, address.params.get("at"));
    actions.show(chosen);
  }

  const heading = make("div", { class: "heading" }, make("h1", { tabindex: -1 }, "Displays"), add);
  return { element: make("div", {}, heading, noDisplays, welcome, list), draw };
}
