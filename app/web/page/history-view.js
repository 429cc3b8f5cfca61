// The view of what has happened to all displays, with filters.
import { address } from "./address.js";
import { commandsByFamily } from "./command-names.js";
import { make, setOptions } from "./dom.js";
import { SOURCES, eventText } from "./event-words.js";
import { byName } from "./fleet-filters.js";
import { MOST_ROWS, listing } from "./listing.js";
import { records } from "./records.js";
import { sheet } from "./sheets.js";
import { rowWatchers, store } from "./store.js";
import { capitalised, fullName, numberText, timeText } from "./words.js";

/** @param {Record<string, string>} labels */
const select = (labels) =>
  make("select", {}, ...Object.entries(labels).map(([value, label]) => make("option", { value }, label)));

/** @returns {View} */
export function historyView() {
  /** @type {ReturnType<typeof records<Happening>>} */
  const events = records();
  const commands = commandsByFamily();
  let rowsChanged = 0;
  let offeredFor = "";
  const noteRow = () => void ++rowsChanged;
  rowWatchers.add(noteRow);

  const display = make("select");
  const sources = Object.entries(SOURCES).map(([source, words]) => [source, capitalised(words)]);
  const frame = listing("History", "history", {
    id: ["Display", display],
    kind: [
      "What",
      select({
        "": "Everything",
        change: "Changes",
        status: "Statuses",
        failure: "Failures",
        replaced: "Replacements",
      }),
    ],
    source: ["Who", select({ "": "Anyone", ...Object.fromEntries(sources) })],
    since: [
      "When",
      select({
        "": "Any time",
        "1h": "The last hour",
        "24h": "The last 24 hours",
        "7d": "The last 7 days",
        "30d": "The last 30 days",
      }),
    ],
  });

  /** @param {Happening} event */
  function cellsOf(event) {
    const row = store.rows?.get(event.id);
    return [
      make("time", { datetime: event.time }, timeText(event.time)),
      row ? make("a", { href: `#/displays/${row.id}` }, fullName(row)) : event.id,
      eventText(event, commands.of(row), row),
    ];
  }

  // A display that has been removed still has its history.
  function offerDisplays() {
    const chosen = address.params.get("id") ?? "";
    const removed = chosen && !store.rows?.has(chosen) ? chosen : "";
    if (offeredFor === `${store.edition} ${removed}`) return;
    offeredFor = `${store.edition} ${removed}`;
    /** @type {[string, string][]} */
    const options = [...(store.rows?.values() ?? [])].map((row) => [row.id, fullName(row)]);
    if (removed) options.push([removed, removed]);
    setOptions(display, [
      ["", "All displays"],
      ...options.sort((first, second) => byName(first[1], second[1])),
    ]);
  }

  function draw() {
    offerDisplays();
    events.follow(`history?${frame.query()}&last=${frame.limit()}`, rowsChanged);
    const items = events.items ?? [];
    const hasMore = items.length === frame.limit();
    const count = `${numberText(items.length)} event${items.length === 1 ? "" : "s"}`;
    const rest = items.length === MOST_ROWS ? " The CSV has them all." : "";
    frame.show(events, {
      text:
        items.length === 0
          ? "No such event is on record."
          : `${hasMore ? "The latest " : ""}${count}, the newest first.${rest}`,
      hasMore,
      version: commands.familiesFetched,
      makeTable: () => sheet("Events", ["Time", "Display", "What happened"], items.map(cellsOf).reverse()),
    });
  }

  function leave() {
    rowWatchers.delete(noteRow);
    events.leave();
  }

  return { element: frame.element, draw, leave };
}
