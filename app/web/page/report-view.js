// The view of each display's hours on, off and offline.
import { make } from "./dom.js";
import { byName } from "./fleet-filters.js";
import { MOST_ROWS, listing } from "./listing.js";
import { records } from "./records.js";
import { sheet } from "./sheets.js";
import { displays, numberText } from "./words.js";

const TITLES = ["Display", "Hours on", "Off", "Offline", "Not known", "Outages", "Model", "Serial number"];

/** @param {ReportRow} row */
const cellsOf = (row) => [
  make(
    "span",
    {},
    make("a", { href: `#/displays/${row.id}` }, row.name),
    row.area && make("small", {}, row.area),
  ),
  ...[row.hours_on, row.hours_off, row.hours_offline, row.hours_unknown].map((hours) => hours.toFixed(1)),
  `${row.outages}`,
  row.model ?? "–",
  row.serial ?? "–",
];

/** @returns {View} */
export function reportView() {
  /** @type {ReturnType<typeof records<ReportRow>>} */
  const rows = records();
  const date = () => make("input", { type: "date", min: "2000-01-01", max: "2200-12-31" });
  const frame = listing("Report", "report", { from: ["From", date()], to: ["To", date()] });

  function draw() {
    const query = frame.query();
    rows.follow(`report?${query}`, null);
    const items = rows.items ?? [];
    const hasMore = items.length > frame.limit();
    const period = query.has("from")
      ? "those days"
      : query.has("to")
        ? "the 30 days to then"
        : "the last 30 days";
    const part = hasMore ? `The first ${numberText(frame.limit())} of ` : "";
    const rest = hasMore && frame.limit() === MOST_ROWS ? " The CSV has them all." : "";
    const shown = () =>
      [...items].sort((first, second) => byName(first.name, second.name)).slice(0, frame.limit());
    frame.show(rows, {
      text: `${part}${displays(items.length)}, in ${period}. Time in which the gateway wasn’t running is not known.${rest}`,
      hasMore,
      makeTable: () => sheet("Hours", TITLES, shown().map(cellsOf), TITLES.indexOf("Hours on")),
    });
  }

  return { element: frame.element, draw, leave: rows.leave };
}
