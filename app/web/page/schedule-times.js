// The rows of the schedule editor: a weekly time or one on a date, and days on which it is closed.
import { make } from "./dom.js";
import { choice, field, tick } from "./forms.js";
import { DAYS } from "./schedules-view.js";
import { listOf } from "./site.js";
import { capitalised } from "./words.js";

/**
 * The configuration also takes ranges, such as `fri-mon`, and whole names.
 * @param {unknown} days
 */
function daysIn(days) {
  const numberOf = (/** @type {string} */ name) => DAYS.indexOf(name.trim().toLowerCase().slice(0, 3));
  const ranges = listOf(days ?? DAYS)
    .flatMap((each) => `${each}`.split(","))
    .map((range) => range.split("-").map(numberOf));
  const since = (/** @type {number} */ first, /** @type {number} */ day) =>
    (day - first + DAYS.length) % DAYS.length;
  return DAYS.filter((_, day) =>
    ranges.some(([first, last = first]) => since(first, day) <= since(first, last)),
  );
}

/** @type {(time: unknown, isRequired: boolean) => HTMLInputElement} */
function timeBox(time, isRequired) {
  const value = `${time ?? ""}`.trim().replace(/^\d:/, "0$&");
  return make("input", { type: "time", value, required: isRequired, step: value.length > 5 && 1 });
}

/** @type {(value: string | undefined, isRequired: boolean) => HTMLInputElement} */
const dateBox = (value, isRequired) =>
  make("input", { type: "date", value: value?.trim(), required: isRequired });

/**
 * @param {[string, string][]} scenes
 * @param {Keys} time
 * @returns {Input<ScheduleTime>}
 */
export function timeRow(scenes, time) {
  const days = DAYS.map((day) => ({ day, ...tick(capitalised(day), daysIn(time.days).includes(day)) }));
  const date = "date" in time && dateBox(time.date, true);
  const [at, until, scene] = [
    timeBox(time.at, true),
    timeBox(time.until, false),
    choice(scenes, `${time.scene}`),
  ];
  const element = make(
    "div",
    { class: "time" },
    !date &&
      make(
        "div",
        { class: "weekdays", role: "group", "aria-label": "Days" },
        ...days.map((each) => each.element),
      ),
    make(
      "div",
      { class: "fields" },
      date && field("Date", "-", date),
      field("At", "-", at),
      field("Scene", "-", scene),
      field("If missed, until", "-", until),
    ),
  );
  const when = () =>
    date ? { date: date.value } : { days: days.flatMap(({ day, box }) => (box.checked ? day : [])) };
  return {
    element,
    read: () => ({ ...when(), at: at.value, scene: scene.value, until: until.value || undefined }),
  };
}

/**
 * @param {unknown} range
 * @returns {Input<string>}
 */
export function closedRow(range) {
  const [from, to] = `${range}`.split("..");
  const [first, last] = [dateBox(from, true), dateBox(to, false)];
  return {
    element: make(
      "div",
      { class: "fields" },
      field("From", "-", first),
      field("To, if it is longer", "-", last),
    ),
    read: () => (last.value ? `${first.value}..${last.value}` : first.value),
  };
}
