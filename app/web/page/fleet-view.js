// The view of all displays: filters, the table, and what can be done with those selected.
import { emptyState, make, setText } from "./dom.js";
import { fleetActions } from "./fleet-actions.js";
import { byName, fleetFilters } from "./fleet-filters.js";
import { fleetTable } from "./fleet-table.js";
import { mayWrite, store } from "./store.js";
import { displays, numberText } from "./words.js";

export function fleetView() {
  /** @type {Set<string>} */
  const selected = new Set();
  /** @type {Map<string, import("./fleet-table.js").Outcome>} */
  const outcomes = new Map();
  /** @type {string[]} */
  let order = [];
  /** @type {Row[]} */
  let matching = [];
  let edition = 0;
  let showsFailedOnly = false;

  /** @param {boolean} failedOnly */
  function refilter(failedOnly) {
    showsFailedOnly = failedOnly;
    table.rewind();
    update();
  }
  function selectGroup() {
    selected.clear();
    for (const { id } of matching) selected.add(id);
    update();
  }

  const filters = fleetFilters(() => refilter(false));
  const table = fleetTable(selected, outcomes, update);
  const actions = fleetActions(selected, outcomes, update, () => refilter(true));
  const tally = make("span", { role: "status" });
  const groupButton = make("button", { class: "link", click: selectGroup });
  const clearButton = make("button", { class: "link", click: filters.clear }, "Show all");
  const noMatch = emptyState("No display matches", "Try fewer words, or another status, area or group.");
  const noDisplays = emptyState(
    "No displays yet",
    "Find them with ",
    make("code", {}, "planar2mqtt scan"),
    ", list them under ",
    make("code", {}, "displays"),
    " in the configuration, and reload the gateway.",
  );
  const list = make(
    "div",
    {},
    filters.element,
    make("p", { class: "tally" }, tally, groupButton, clearButton),
    table.element,
    noMatch,
    actions.element,
  );

  /** @param {Map<string, Row>} rows */
  function takeNewList(rows) {
    edition = store.edition;
    const sorted = [...rows.values()].sort((first, second) => byName(first.name, second.name));
    order = sorted.map((row) => row.id);
    filters.offer(sorted);
    for (const id of selected) if (!rows.has(id)) selected.delete(id);
    for (const id of outcomes.keys()) if (!rows.has(id)) outcomes.delete(id);
  }

  function update() {
    const rows = store.rows ?? new Map();
    if (edition !== store.edition) takeNewList(rows);
    const all = order.map((id) => /** @type {Row} */ (rows.get(id)));
    const failed = showsFailedOnly ? all.filter((row) => outcomes.get(row.id)?.kind === "failed") : [];
    showsFailedOnly &&= failed.length > 0;
    matching = filters.apply(all);
    if (showsFailedOnly) matching = failed;

    if (element.isConnected) document.title = "Displays";
    list.hidden = all.length === 0;
    noDisplays.hidden = !list.hidden;
    table.element.hidden = matching.length === 0;
    noMatch.hidden = !table.element.hidden;
    clearButton.hidden = matching.length === all.length;
    setText(
      tally,
      `${clearButton.hidden ? "" : `${numberText(matching.length)} of `}${displays(all.length)}`,
    );
    groupButton.hidden = !filters.wholeGroup() || showsFailedOnly || !mayWrite();
    setText(groupButton, `Select the group ${filters.wholeGroup()}`);
    table.show(matching);
    actions.show(matching);
  }

  const element = make("div", {}, make("h1", { tabindex: -1 }, "Displays"), noDisplays, list);
  return { element, update };
}
