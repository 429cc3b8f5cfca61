// One control for each kind of command. A control shows what the display reported. It shows anything else only
// while the user is editing it, or while its request waits.
import { set } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { make, setOptions, setText } from "./dom.js";
import { mayWrite } from "./store.js";
import { complaintOf, inputName, isPowered } from "./words.js";

/**
 * @typedef {(value: string) => void} Send
 * @typedef {{element: HTMLElement, show(value: Value, details: Details): void}} Field
 * @typedef {(command: Command, send: Send) => Field} MakeField
 * @typedef {{id: string, refresh(): Promise<void>}} Target The display that a control acts on.
 */

/** @type {(command: Command, value: Value) => string} */
const withUnit = ({ unit }, value) =>
  value === null ? "–" : !unit ? `${value}` : unit === "%" ? `${value}%` : `${value} ${unit}`;

/** @type {MakeField} */
function switchField(command, send) {
  const click = () => send(element.ariaChecked === "true" ? "OFF" : "ON");
  const state = make("span", { "aria-hidden": "true" });
  const element = make("button", { role: "switch", "aria-label": command.name, click }, state);
  return {
    element,
    show(value, details) {
      // A display that is lost may have been on, but all that can help it now is a power-on.
      const known = command.command === "POW" && details.status === "offline" ? null : value;
      element.ariaChecked = String(known === "ON");
      setText(state, known === "ON" ? "On" : known === "OFF" ? "Off" : "–");
    },
  };
}

/** @type {MakeField} */
function choiceField(command, send) {
  const element = make("select", { "aria-label": command.name, change: () => send(element.value) });
  return {
    element,
    show(value, details) {
      const labels = command.labels ?? [];
      const shown = String(value ?? "");
      const nameOf = (/** @type {string} */ label) =>
        command.role === "input" ? inputName(details, label) : withUnit(command, label || null);
      setOptions(
        element,
        (labels.includes(shown) ? labels : [shown, ...labels]).map((label) => [
          label,
          label ? nameOf(label) : "–",
        ]),
      );
      element.options[0].disabled = !labels.includes(shown);
      if (element.value !== shown) element.value = shown;
    },
  };
}

/** @type {MakeField} */
function numberField(command, send) {
  const [min, max] = command.range ?? [0, 255];
  let isDragged = false;
  const number = make("span", { class: "number", "aria-hidden": "true" });
  const slider = make("input", {
    type: "range",
    min,
    max,
    "aria-label": command.name,
    pointerdown: () => (isDragged = true),
    pointerup: () => (isDragged = false),
    pointercancel: () => (isDragged = false),
    input: () => setText(number, withUnit(command, slider.value)),
    change: () => send(slider.value),
  });
  return {
    element: make("span", { class: "slider" }, slider, number),
    show(value) {
      if (isDragged) return;
      slider.value = String(value ?? min);
      slider.ariaValueText = value === null ? "unknown" : withUnit(command, value);
      setText(number, withUnit(command, value));
    },
  };
}

/**
 * What is typed is sent by Enter. A time is also sent when the focus leaves it, and other text by its button.
 * @type {MakeField}
 */
function typedField(command, send) {
  const isTime = command.kind === "time";
  const type = isTime ? "time" : command.kind === "clock" ? "datetime-local" : "text";
  let isEdited = false;
  let reported = "";
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const wasEdited = isEdited;
    isEdited = false;
    if (!input.value) input.value = reported;
    else if (wasEdited || event.type === "submit") send(input.value);
  };
  const input = make("input", {
    type,
    "aria-label": command.name,
    placeholder: type === "text" && command.values,
    input: () => (isEdited = true),
    blur: isTime && submit,
    keydown: isTime && ((event) => /** @type {KeyboardEvent} */ (event).key === "Enter" && submit(event)),
  });
  const element = make(
    "form",
    { class: "joined", submit },
    input,
    !isTime && make("button", { "aria-label": `Set ${command.name}` }, "Set"),
    command.kind === "clock" && make("button", { type: "button", click: () => send("NOW") }, "Now"),
  );
  return {
    element,
    show(value) {
      reported = String(value ?? "");
      if (!isEdited && input.value !== reported) input.value = reported;
      element.classList.toggle("edited", isEdited);
    },
  };
}

/** @type {MakeField} */
function keysField(command, send) {
  const keys = (command.labels ?? []).map((label) => make("button", { click: () => send(label) }, label));
  return { element: make("span", { class: "buttons" }, ...keys), show() {} };
}

/** @type {MakeField} */
function actionField(command, send) {
  return {
    element: make("button", { "aria-label": `Run ${command.name}`, click: () => send("PRESS") }, "Run"),
    show() {},
  };
}

/** @type {MakeField} */
function readingField(command) {
  const element = make("span", { class: "reading" });
  return { element, show: (value) => setText(element, withUnit(command, value)) };
}

/** @type {Record<string, MakeField>} */
const FIELDS = {
  switch: switchField,
  day_timer: switchField,
  choice: choiceField,
  number: numberField,
  key: keysField,
  action: actionField,
};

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
 * @param {{isBare?: boolean, makeField?: MakeField}} options A bare control shows no name, as in a table.
 * @returns {Part}
 */
export function control(
  target,
  command,
  { isBare = false, makeField = FIELDS[command.kind] ?? typedField } = {},
) {
  let waiting = 0;
  /** @type {Details} */
  let latest;
  // Requests go one at a time, since two connections could overtake each other.
  let queue = Promise.resolve();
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
      await (queue = queue.then(async () => {
        // Every key is pressed, but of a setting's values only the last matters.
        if (request !== newest && command.access.includes("r")) return;
        const result = await set(target.id, { [command.command]: value });
        if (!result.ok) setText(complaint, complaintOf(result));
        await target.refresh();
      }));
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

  const field = (isWritable(command) ? makeField : readingField)(command, send);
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
