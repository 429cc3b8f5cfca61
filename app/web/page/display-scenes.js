// What a display's view shows of its scenes, its schedule and its baseline, and why each setting is as it is.
import { complaints } from "./controls.js";
import { card, make, setText } from "./dom.js";
import { causeOf } from "./event-words.js";
import { describe, outcomesOf } from "./outcomes.js";
import { sceneForm } from "./scenes.js";
import { isReadOnly, mayWrite, store } from "./store.js";
import { timeText, valueText } from "./words.js";

const DIRECTIVES = ["SCENE", "OVERRIDE", "SCHEDULE"];

/**
 * What is wanted of a setting that it doesn't show, or else who last changed it.
 * @param {Command} command
 * @param {Value} value
 * @param {Details} details
 * @param {Happening[]} events
 */
export function reasonFor(command, value, details, events) {
  const wanted = details.wanted[command.command];
  const text = wanted && valueText(command, wanted.value, details);
  if (wanted?.source === "schedule") return `The schedule ${wanted.by} is to set ${text}`;
  if (wanted?.source === "override" && !details.override) return `To be put back to ${text}`;
  if (wanted && wanted.source !== "baseline") return "";
  const last = events.filter((each) => each.kind === "change" && each.command === command.command).at(-1);
  // Both an override and its release have this source, and only one of them can be under way.
  const isPutBack = last?.source === "override" && !details.override;
  const how = isPutBack ? `Put back after the override ${last.by}` : last && `Set ${causeOf(last)}`;
  const cause = last?.to === value ? `${how}, ${timeText(last.time)}` : "";
  if (!wanted || value === null) return cause;
  return wanted.value === value
    ? cause || `As in its baseline ${wanted.by}`
    : `Its baseline is ${text}. ${cause}`;
}

/** @param {Row} row */
function scheduleText({ schedules = [], paused, next }) {
  if (paused) return `Its schedule is paused: ${schedules.join(", ")}. It catches up when it is resumed.`;
  return next?.time
    ? `Next change: ${next.scene} at ${timeText(next.time)}, by the schedule ${next.schedule}.`
    : `Nothing is to come from its schedule: ${schedules.join(", ")}.`;
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @returns {Part}
 */
export function sceneCard({ id, send }) {
  const row = () => /** @type {Row} */ (store.rows?.get(id));
  const form = sceneForm(
    () => [row()],
    (title, values) => send({ title, values }),
  );
  // It sends what it says, so that a double click doesn't undo itself.
  const toggle = (/** @type {Event} */ click) =>
    /** @type {MouseEvent} */ (click).detail < 2 &&
    send({
      title: `${pause.textContent} the schedule`,
      values: { SCHEDULE: pause.textContent === "Pause" ? "OFF" : "ON" },
    });
  /** @type {HTMLButtonElement} */
  const pause = make("button", { click: toggle });
  const next = make("span");
  const schedule = make("p", { class: "with-button" }, next, pause);
  const baseline = make("a", { href: `#/baseline?id=${id}` });
  const progress = make("small", { role: "status" });
  const failures = complaints(id);
  const fields = make("fieldset", { class: "stack" }, form.element, schedule);
  const element = card("Scenes", fields, baseline, progress, failures.element);
  element.classList.add("scenes");
  return {
    element,
    draw() {
      const { schedules, paused, differences } = row();
      form.draw();
      fields.disabled = !mayWrite();
      form.element.hidden = pause.hidden = isReadOnly();
      schedule.hidden = !schedules;
      setText(next, scheduleText(row()));
      setText(pause, paused ? "Resume" : "Pause");
      baseline.hidden = !differences;
      setText(
        baseline,
        `${differences === 1 ? "1 setting differs" : `${differences} settings differ`} from its baseline`,
      );
      const own = outcomesOf(id).filter(({ action }) => DIRECTIVES.some((each) => each in action.values));
      const last = own.at(-1);
      setText(progress, last && last.state !== "failed" ? describe(last).text : "");
      failures.show(own);
      element.hidden = isReadOnly() && !schedules && !differences;
    },
  };
}
