// The weekly timers, as a grid with a row for each day.
import { control, whole } from "./controls.js";
import { make } from "./dom.js";

const TITLES = ["Day", "Timer", "Turns on", "Turns off"];
const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/**
 * For each day that has any of them: its switch, and the times at which it turns the display on and off.
 * @param {Command[]} commands
 */
export function timersIn(commands) {
  return DAYS.map((day, index) => {
    const time = (/** @type {string} */ end) =>
      commands.find(({ role }) => role === `${day.slice(0, 3).toLowerCase()}_${end}`);
    // The displays count their days from Sunday.
    return { day, cells: [commands.find(({ bit }) => bit === (index + 1) % 7), time("on"), time("off")] };
  }).filter(({ cells }) => cells.some(Boolean));
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @param {ReturnType<typeof timersIn>} timers
 */
export function timerGrid(state, timers) {
  /** @type {Part[]} */
  const parts = [];
  const cell = (/** @type {Command | undefined} */ command, /** @type {number} */ column) => {
    const part = command && control(state, command, { isBare: true });
    if (part) parts.push(part);
    return make("td", { "data-title": TITLES[column + 1] }, part?.element);
  };
  const head = make("tr", {}, ...TITLES.map((title) => make("th", { scope: "col" }, title)));
  const rows = timers.map(({ day, cells }) =>
    make("tr", {}, make("th", { scope: "row", "aria-label": day }, day.slice(0, 3)), ...cells.map(cell)),
  );
  const table = make(
    "table",
    { class: "timers", "aria-label": "Weekly timers" },
    make("thead", {}, head),
    make("tbody", {}, ...rows),
  );
  return whole(make("div", { class: "grid" }, table), parts);
}
