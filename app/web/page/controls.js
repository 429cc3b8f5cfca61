// A control is a field with its name, its waiting and its refusals. It shows what the display reported. It shows anything else only
// while the user is editing it, or while its request waits.
import { ask } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { make, setText } from "./dom.js";
import { fieldFor, readingField } from "./fields.js";
import { mayWrite } from "./store.js";
import { complaintOf, isPowered } from "./words.js";

/**
 * The display that a control acts on.
 * @typedef {object} Target
 * @property {string} id
 * @property {() => Promise<void>} refresh fetches and shows what the gateway knows of it
 * @property {(work: () => Promise<void>) => Promise<void>} inTurn does the work after all that was given before
 */

/**
 * A video wall's layout is sent to a group, so one display only shows it.
 * @param {Command} command
 */
const isWritable = (command) => command.access.includes("w") && command.kind !== "wall";

/**
 * Why the configuration doesn't let the command be changed, if it doesn't.
 * @param {Command} command
 * @param {Details} details
 */
function lockOn(command, details) {
  if (command.guarded && !details.allow_guarded)
    return "Guarded. To change it, give this display allow_guarded: true.";
  return Object.hasOwn(details.hold, command.command)
    ? `Held at ${details.hold[command.command]} by the configuration.`
    : "";
}

/**
 * @param {Target} target
 * @param {Command} command
 * @param {{isBare?: boolean, makeField?: import("./fields.js").MakeField}} options A bare control shows no name, as in a table.
 * @returns {Part}
 */
export function control(target, command, { isBare = false, makeField = fieldFor(command) } = {}) {
  let waiting = 0;
  /** @type {Details} */
  let latest;
  let newest = {};

  /** @param {string} value */
  async function send(value) {
    const question = command.kind === "action" ? `${command.name}?` : `Set ${command.name} to ${value}?`;
    const consequence = `This can cut the link to ${latest.name} or wipe its settings, and may have to be undone at the display.`;
    const request = (newest = {});
    ++waiting;
    if (!command.guarded || (await isConfirmed(question, consequence, "Go ahead"))) {
      setText(complaint, "");
      showWaiting(true);
      await target.inTurn(async () => {
        // Every key is pressed, but of a setting's values only the last matters.
        if (request !== newest && command.access.includes("r")) return;
        const result = await ask(target.id, "set", { [command.command]: value });
        if (!result.ok) setText(complaint, complaintOf(result));
      });
      await target.refresh();
    }
    showWaiting(--waiting > 0);
    show(latest);
  }

  /** @param {boolean} isWaiting */
  function showWaiting(isWaiting) {
    element.classList.toggle("waiting", isWaiting);
    setText(progress, isWaiting ? "Waiting for the display" : "");
  }

  /** @param {Details} details */
  function show(details) {
    latest = details;
    const lock = isWritable(command) ? lockOn(command, details) : "";
    const isReachable = isPowered(details) || command.command === "POW";
    fields.disabled = !mayWrite() || !isReachable || lock !== "";
    setText(hint, lock || (command.note ?? ""));
    if (waiting === 0) field.show(details.values[command.command] ?? null, details);
  }

  const field = (isWritable(command) ? makeField : readingField)(command, send, () => show(latest));
  const progress = make("span", { class: "spinner", role: "status" });
  const fields = make("fieldset", {}, field.element);
  const hint = make("small", { class: "hint" });
  const complaint = make("small", { class: "complaint", role: "alert" });
  const name = !isBare && make("span", { class: "name" }, command.name);
  const element = make(
    "div",
    { class: isBare ? "control bare" : "control", "data-command": command.command },
    name,
    progress,
    fields,
    hint,
    complaint,
  );
  return { element, show };
}

/**
 * One part made of several.
 * @param {HTMLElement} element
 * @param {Part[]} parts
 * @returns {Part}
 */
export const whole = (element, parts) => ({
  element,
  show: (details) => parts.forEach((part) => part.show(details)),
});
