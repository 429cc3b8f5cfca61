// The view of each schedule: its week at a glance, its next change, and its pause.
import { isConfirmed } from "./confirm.js";
import { emptyState, make, setContent, setText } from "./dom.js";
import { showFetchFailure } from "./notices.js";
import { describe, outcomesOf } from "./outcomes.js";
import { records } from "./records.js";
import { setEach } from "./requests.js";
import "./scenes.js";
import { isReadOnly, mayManage, mayWrite, store } from "./store.js";
import { capitalised, displays, groupName, namesOf, numberText, timeText } from "./words.js";

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/**
 * As its week is shown, unless the browser doesn't know the zone.
 * @param {string | undefined} timeZone
 * @param {string} time
 */
function timeIn(timeZone, time) {
  try {
    return new Date(time).toLocaleString(undefined, { timeZone, dateStyle: "medium", timeStyle: "long" });
  } catch {
    return timeText(time);
  }
}

/** @param {ScheduleTime} time */
function chip({ at, scene, until }) {
  const power = store.gateway?.scenes.find(({ id }) => id === scene)?.values.POW;
  const kind = power === "ON" ? "on" : power === "OFF" ? "plain" : "warming";
  return make(
    "li",
    { class: kind },
    make("strong", {}, at),
    ` ${scene}`,
    until && make("small", {}, `made up for until ${until}`),
  );
}

/** @param {{times: ScheduleTime[]}} schedule */
export function week({ times }) {
  const inOrder = [...times].sort((first, second) => first.at.localeCompare(second.at));
  const day = (/** @type {string} */ name) =>
    make(
      "div",
      {},
      make("h3", {}, capitalised(name)),
      make("ul", {}, ...inOrder.filter(({ days }) => days?.includes(name)).map(chip)),
    );
  return make("div", { class: "timetable" }, ...DAYS.map(day));
}

/**
 * Dates are compared as text, and yesterday's stay since the schedule's zone may be behind.
 * @param {Schedule} schedule
 */
function datesOf({ times, except = [] }) {
  const earliest = new Date(Date.now() - 86400000).toISOString().slice(0, 10);
  const closed = except
    .filter((range) => range.slice(-10) >= earliest)
    .map((range) => range.replace("..", " to "));
  const single = times.flatMap(({ date, at, scene }) =>
    date && date >= earliest ? `${date} ${at} ${scene}` : [],
  );
  return Object.entries({ "The weekly times don’t run on": closed, Also: single }).flatMap(([title, list]) =>
    list.length > 0 ? make("small", {}, `${title}: ${list.sort().join(", ")}.`) : [],
  );
}

/** @param {Schedule} schedule */
function scheduleCard(schedule) {
  const members = () =>
    [...(store.rows?.values() ?? [])].filter(({ schedules }) => schedules?.includes(schedule.id));
  let askedAt = 0;
  /** @type {(title: string, value: string, rows?: Row[]) => void} */
  const send = (title, value, rows = members()) =>
    setEach(
      rows.map(({ id }) => id),
      {
        title: `${title} the schedule ${schedule.id}`,
        values: { SCHEDULE: value },
        selectedAt: (askedAt = Date.now()),
      },
    );
  async function applyNow() {
    const rows = members();
    const question = `Give ${displays(rows.length)} what their schedules say for this moment?`;
    const consequences = [`${namesOf(rows)}.`, "That may turn them off, even where they are paused."];
    if (rows.length < 2 || (await isConfirmed(question, consequences, "Apply"))) send("Apply", "NOW", rows);
  }
  const pause = make("button", { click: () => send("Pause", "OFF") }, "Pause");
  const resume = make("button", { click: () => send("Resume", "ON") }, "Resume");
  const edit = make("a", { class: "button", href: `#/schedule/${schedule.id}` }, "Edit");
  const buttons = make(
    "fieldset",
    { class: "buttons" },
    pause,
    resume,
    make("button", { click: applyNow }, "Apply now"),
    edit,
  );
  const [state, outcome] = [make("p", { role: "status" }), make("div", { role: "status" })];
  const targets = schedule.for.map((id) => store.rows?.get(id)?.name ?? groupName(id)).join(", ");
  const zone = schedule.timezone
    ? `Times are those of ${schedule.timezone}.`
    : "Times are each display’s own.";
  const element = make(
    "section",
    { class: "card stack schedule", "aria-label": `The schedule ${schedule.id}` },
    make("div", { class: "with-button" }, make("h2", {}, schedule.id), buttons),
    state,
    week(schedule),
    make("small", {}, `For ${targets}. ${zone}`),
    ...datesOf(schedule),
    outcome,
  );

  /** @param {NextChange} next */
  function draw(next) {
    const rows = members();
    const paused = rows.filter((row) => row.paused).length;
    const change = next.time
      ? `${paused === rows.length ? "Its next time is" : "Next change:"} ${next.scene} at ${timeIn(schedule.timezone, next.time)}.`
      : "Nothing is to come.";
    const others = new Set(
      rows.flatMap(({ schedules = [] }) => schedules.filter((id) => id !== schedule.id)),
    );
    const reach =
      others.size > 0
        ? ` A pause holds for these displays’ other schedules too: ${[...others].join(", ")}.`
        : "";
    const count =
      paused > 0
        ? `Paused on ${numberText(paused)} of ${displays(rows.length)}.`
        : `It runs on ${displays(rows.length)}.`;
    setText(state, `${count} ${change}${reach}`);
    state.className = paused > 0 ? "caution" : "";
    buttons.hidden = isReadOnly();
    edit.hidden = !mayManage();
    buttons.disabled = !mayWrite() || !store.isCurrent;
    [pause.disabled, resume.disabled] = [paused === rows.length, paused === 0];
    const own = rows.flatMap(({ id }) =>
      outcomesOf(id).filter(({ action }) => action.selectedAt === askedAt),
    );
    const told =
      own.find((each) => each.state === "failed") ??
      own.find((each) => each.state === "waiting") ??
      own.find((each) => each.caveats) ??
      own[0];
    setContent(
      outcome,
      told ? [make("small", { class: `outcome ${describe(told).kind}` }, describe(told).text)] : [],
    );
  }
  return { element, draw };
}

/** @returns {View} */
export function schedulesView() {
  /** @type {ReturnType<typeof records<Schedule>>} */
  const schedules = records();
  /** @type {ReturnType<typeof scheduleCard>[]} */
  let cards = [];
  let drawnFrom = "";
  const troubles = make("div", { role: "alert" });
  const list = make("div", { class: "stack" });
  const none = emptyState(
    "No schedules",
    "Add them under ",
    make("code", {}, "schedules"),
    " in the configuration, and reload the gateway.",
  );
  const noneYet = emptyState(
    "No schedules yet",
    "A schedule turns displays on and off, or applies a scene, at set times.",
  );
  none.hidden = noneYet.hidden = true;
  const add = make("a", { class: "button", href: "#/schedule" }, "New schedule");
  const heading = make("div", { class: "heading" }, make("h1", { tabindex: -1 }, "Schedules"), add);

  function draw() {
    document.title = "Schedules · Displays";
    schedules.follow(
      "schedules",
      [...new Set([...(store.rows?.values() ?? [])].map(({ next }) => next?.time))].join(),
    );
    const items = schedules.items ?? [];
    const layout = JSON.stringify([store.edition, items.map((each) => ({ ...each, next: null }))]);
    if (layout !== drawnFrom)
      list.replaceChildren(...(cards = items.map(scheduleCard)).map((each) => each.element));
    drawnFrom = layout;
    cards.forEach((each, place) => each.draw(items[place].next));
    none.hidden = schedules.items?.length !== 0 || mayManage();
    noneYet.hidden = schedules.items?.length !== 0 || !mayManage();
    add.hidden = !mayManage();
    showFetchFailure(troubles, schedules.failure);
  }
  return {
    element: make("div", {}, heading, troubles, none, noneYet, list),
    draw,
    leave: schedules.leave,
  };
}
