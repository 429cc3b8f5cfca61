// A control is a field with its name, and with notes on what waits, is not sent, has failed or stands in the way. It
// keeps nothing itself, and is drawn from the display's state.
import { isConfirmed } from "./confirm.js";
import { displayScenes, isWritable } from "./display-state.js";
import { make, setContent, setText } from "./dom.js";
import { fieldFor, readingField } from "./fields.js";
import { describe, dismiss } from "./outcomes.js";
import { isReadOnly, store } from "./store.js";
import { fullName, keyName, sentence, valueText } from "./words.js";

/** @typedef {import("./display-state.js").DisplayState} DisplayState */

/**
 * What the user should know of the setting as it is. It stays for as long as it is true.
 * @param {Command} command
 * @param {import("./display-state.js").Setting} setting
 * @param {Details | null} details
 */
function warningOn(command, { unmet, shown, draft }, details) {
  const [low, high] = command.range ?? [];
  if (
    draft &&
    low !== undefined &&
    high !== undefined &&
    !(Number.isInteger(+draft) && +draft >= low && +draft <= high)
  )
    return `It takes a whole number from ${low} to ${high}.`;
  if (unmet) return sentence(`It should be ${unmet.wanted}, but ${unmet.cause}`);
  if (command.wakes_with && shown && shown !== command.wakes_with)
    return `In this mode it may not turn on again from afar. For that, choose ${command.wakes_with}.`;
  if (command.kind === "clock" && details?.sync_clock)
    return "The gateway keeps this clock right, and undoes any other time within a minute.";
  return "";
}

/**
 * The failures among some outcomes, and those that a lost gateway leaves in doubt.
 * @param {string} id
 */
export function complaints(id) {
  const element = make("div", { class: "complaints", role: "alert" });
  /** @type {Outcome[]} */
  let shown = [];
  const click = () => dismiss(id, (each) => shown.includes(each));
  return {
    element,
    /** @param {Outcome[]} outcomes */
    show(outcomes) {
      shown = outcomes.filter(({ state }) => state === "failed" || (state === "waiting" && store.loss));
      const notes = shown
        .map(describe)
        .map(({ kind, text }) => make("small", { class: `outcome ${kind}` }, text));
      const hasEnded = shown.some(({ state }) => state === "failed");
      setContent(
        element,
        hasEnded ? [...notes, make("button", { class: "link", type: "button", click }, "Dismiss")] : notes,
      );
    },
  };
}

/**
 * @param {DisplayState} state
 * @param {Command} command
 * @param {string} value
 */
async function send(state, command, value) {
  const isKey = command.kind === "key";
  const title = isKey
    ? `Press ${keyName(value)}`
    : command.kind === "action"
      ? command.name
      : `Set ${command.name} to ${valueText(command, value, state.details())}`;
  const details = state.details();
  const consequence = `This can cut the link to ${details && fullName(details)} or wipe its settings, and may have to be undone at the display.`;
  const isWanted = !command.guarded || (await isConfirmed(`${title}?`, [consequence], "Go ahead"));
  state.type(command);
  if (isWanted) state.send({ title, values: { [command.command]: value }, isKey });
}

/**
 * @param {DisplayState} state
 * @param {Command} command
 * @param {object} options
 * @param {boolean} [options.isBare] It shows no name, as in a table.
 * @param {boolean} [options.isInForm] It only takes what is typed. The form sends that, and shows the outcome.
 * @param {import("./fields.js").MakeField} [options.makeField]
 * @returns {Part}
 */
export function control(
  state,
  command,
  { isBare = false, isInForm = false, makeField = fieldFor(command) } = {},
) {
  const field = (isWritable(command) ? makeField : readingField)(command, {
    setting: () => state.setting(command),
    type: (text) => state.type(command, text),
    send: (value) => (isInForm ? state.type(command, value) : send(state, command, value)),
  });
  const progress = make("span", { class: "progress", role: "status" });
  const fields = make("fieldset", {}, field.element);
  const hint = make("small");
  const reason = make("small", { class: "reason" });
  const warning = make("small", { class: "caution" });
  const failures = complaints(state.id);
  const element = make(
    "div",
    {
      class: isBare ? "control bare" : "control",
      "data-command": command.command,
      "data-place": command.command,
    },
    !isBare && make("span", { class: "name" }, command.name),
    progress,
    fields,
    hint,
    warning,
    !isInForm && failures.element,
  );

  function draw() {
    const setting = state.setting(command);
    const isWaiting = setting.waiting !== undefined && !setting.isUnsent;
    element.classList.toggle("waiting", isWaiting);
    element.classList.toggle("unsent", setting.isUnsent);
    setText(progress, setting.isUnsent ? "Not sent" : isWaiting ? "Waiting for the display" : "");
    fields.disabled = !setting.isEnabled;
    setText(
      hint,
      isInForm && command.guarded ? "" : setting.lock || (isReadOnly() ? "" : (command.words ?? "")),
    );
    setText(warning, warningOn(command, setting, state.details()));
    const [details, scenes] = [state.details(), displayScenes()];
    if (details && scenes && !isBare) {
      setText(reason, (reason.title = scenes.reasonFor(command, setting.reported, details, state.events)));
      if (!reason.parentNode) element.append(reason);
    }
    failures.show(setting.outcomes);
    field.show(setting, state.details());
  }
  return { element, draw };
}

/**
 * One part made of several.
 * @param {HTMLElement} element
 * @param {Part[]} parts
 * @returns {Part}
 */
export const whole = (element, parts) => ({ element, draw: () => parts.forEach((part) => part.draw()) });
