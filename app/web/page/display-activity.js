// What has happened to a display: since when it is as it is, its last seven days, and its latest events.
import { card, make, setContent, setText } from "./dom.js";
import { causeOf, eventText } from "./event-words.js";
import { records } from "./records.js";
import { store } from "./store.js";
import { STATUSES, sentence, timeText } from "./words.js";

const HOUR_MS = 3600000;
const WEEK_MS = 168 * HOUR_MS;
/** @type {Record<string, string>} */
const POWER = { on: "On", warming: "On", standby: "Off", asleep: "Off", offline: "Offline" };

/** @param {Stretch[]} stretches */
function weekBar(stretches) {
  // The gateway's clock counts, since the browser's may be wrong.
  const end = Date.parse(stretches.at(-1)?.to ?? "") || Date.now();
  const place = (/** @type {number} */ time) => 100 + (100 * (time - end)) / WEEK_MS;
  const bar = make("div", { class: "week", "aria-hidden": "true" });
  const days = make("small", { class: "days", "aria-hidden": "true" });
  /** @type {Record<string, number>} */
  const hours = { On: 0, Off: 0, Offline: 0, "Not known": 168 };
  for (const { status, from, to } of stretches) {
    const [began, ended] = [Date.parse(from), Date.parse(to)];
    const title = `${STATUSES[status].label}: ${timeText(from)} to ${timeText(to)}`;
    const { style } = bar.appendChild(make("span", { class: status, title }));
    [style.right, style.width] = [`${100 - place(ended)}%`, `${place(ended) - place(began)}%`];
    hours[POWER[status]] += (ended - began) / HOUR_MS;
    hours["Not known"] -= (ended - began) / HOUR_MS;
  }
  const day = new Date(new Date(end).setHours(0, 0, 0, 0));
  for (; place(+day) >= 0; day.setDate(day.getDate() - 1))
    days.appendChild(make("span", {}, place(+day) < 90 && day.toDateString().slice(0, 3))).style.left =
      `${place(+day)}%`;
  const totals = Object.entries(hours).map(([name, count]) => `${name.toLowerCase()} ${+count.toFixed(1)} h`);
  return [bar, days, make("small", {}, `The last seven days: ${totals.join(", ")}.`)];
}

/** @param {import("./display-state.js").DisplayState} state */
export function activity(state) {
  const { id, commands } = state;
  /** @type {ReturnType<typeof records<Happening>>[]} */
  const [latest, changes] = [records(), records()];
  /** @type {ReturnType<typeof records<Stretch>>} */
  const stretches = records();
  /** @type {Stretch[] | null} */
  let drawn = null;
  const week = make("div");
  const note = make("p", { class: "quiet" });
  const list = make("ul", { class: "failures" });
  const link = make("p", {}, make("a", { href: `#/history?id=${id}` }, "All its history"));
  const lists = [latest, changes, stretches];

  return {
    element: card("Recent activity", make("div", { class: "stack activity" }, week, note, list, link)),
    leave: () => lists.forEach((each) => each.leave()),

    /**
     * Such as "Off since 10:15, from the web page."
     * @param {Row} row
     */
    since({ status }) {
      const events = changes.items ?? [];
      const power = POWER[`${status}`];
      const first = events.filter(({ from }) => POWER[`${from}`] !== power).at(-1);
      if (!first || POWER[`${events.at(-1)?.to}`] !== power) return "";
      const hasCause = first.source !== "display" || (first.from !== "offline" && first.to !== "offline");
      return `${power} since ${timeText(first.time)}${hasCause ? `, ${causeOf(first)}` : ""}.`;
    },

    draw() {
      const row = store.rows?.get(id);
      latest.follow(`history?id=${id}&last=100`, row);
      state.events = latest.items ?? [];
      changes.follow(`history?id=${id}&kind=status&last=9`, row?.status);
      stretches.follow(`displays/${id}/statuses?from=7d`, `${row?.status} ${Math.floor(Date.now() / 60000)}`);
      if (drawn !== stretches.items) week.replaceChildren(...weekBar((drawn = stretches.items) ?? []));
      // A change of power tells of the statuses that follow it.
      const events = latest.items?.filter(
        ({ kind, from, to }) => kind !== "status" || [from, to].includes("offline"),
      );
      const failure = lists.find((each) => each.failure)?.failure;
      setText(
        note,
        failure ? sentence(`This is not up to date: ${failure}`) : events?.length === 0 ? "Nothing yet." : "",
      );
      const item = (/** @type {Happening} */ event) =>
        make(
          "li",
          {},
          make("time", { datetime: event.time }, timeText(event.time)),
          " ",
          eventText(event, commands(), row),
        );
      setContent(list, (events ?? []).slice(-8).reverse().map(item));
    },
  };
}
