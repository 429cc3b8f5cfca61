// The element for each kind of command, such as a switch or a slider.
import { make, setOptions, setText } from "./dom.js";
import { inputName, powerOf, switchText } from "./words.js";

// The arrow keys pass through other choices on the way to the one that is meant.
const TIME_TO_CHOOSE_MS = 700;

/**
 * @typedef {(value: string) => void} Send
 * @typedef {{element: HTMLElement, show(value: Value, details: Details): void}} Field
 * @typedef {(command: Command, send: Send, showAgain: () => void) => Field} MakeField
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
      const known = command.command === "POW" ? powerOf(details) : value;
      element.ariaChecked = String(known === "ON");
      setText(state, switchText(known));
    },
  };
}

/** @type {MakeField} */
function choiceField(command, send) {
  let isByKey = false;
  let timer = 0;
  const choose = () => {
    timer = 0;
    send(element.value);
  };
  const element = make("select", {
    "aria-label": command.name,
    keydown: () => (isByKey = true),
    pointerdown: () => (isByKey = false),
    change() {
      clearTimeout(timer);
      if (isByKey) timer = setTimeout(choose, TIME_TO_CHOOSE_MS);
      else choose();
    },
  });
  return {
    element,
    show(value, details) {
      if (timer) return;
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
function numberField(command, send, showAgain) {
  const [min, max] = command.range ?? [0, 255];
  let isDragged = false;
  // It waits for the slider's own event of a change, which follows.
  const release = () =>
    setTimeout(() => {
      isDragged = false;
      showAgain();
    });
  const number = make("span", { class: "number", "aria-hidden": "true" });
  const slider = make("input", {
    type: "range",
    min,
    max,
    "aria-label": command.name,
    pointerdown: () => (isDragged = true),
    pointerup: release,
    pointercancel: release,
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
 * What is typed is sent by Enter, and dropped by Escape. A time is also sent when the focus leaves it, and other text by its button.
 * @type {MakeField}
 */
function typedField(command, send, showAgain) {
  const isTime = command.kind === "time";
  const type = isTime ? "time" : command.kind === "clock" ? "datetime-local" : "text";
  let isEdited = false;
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const wasEdited = isEdited;
    isEdited = false;
    if (wasEdited && input.value) send(input.value);
    else showAgain();
  };
  const keydown = (/** @type {Event} */ event) => {
    const { key } = /** @type {KeyboardEvent} */ (event);
    if (key === "Escape") isEdited = false;
    if (key === "Escape" || key === "Enter") submit(event);
  };
  const setToNow = () => {
    isEdited = false;
    send("NOW");
  };
  const input = make("input", {
    type,
    "aria-label": command.name,
    placeholder: type === "text" && command.values,
    input: () => (isEdited = true),
    blur: isTime && submit,
    keydown,
  });
  const element = make(
    "form",
    { class: "joined", submit },
    input,
    !isTime && make("button", { "aria-label": `Set ${command.name}` }, "Set"),
    command.kind === "clock" && make("button", { type: "button", click: setToNow }, "Now"),
  );
  return {
    element,
    show(value) {
      const reported = String(value ?? "");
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
export function readingField(command) {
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

/** @param {Command} command */
export const fieldFor = (command) => FIELDS[command.kind] ?? typedField;
