// The element for each kind of command, such as a switch or a slider.
import { make, setOptions, setText, setValue } from "./dom.js";
import { valueText } from "./words.js";

// The arrow keys pass through other choices on the way to the one that is meant.
const TIME_TO_CHOOSE_MS = 700;

/**
 * @typedef {import("./display-state.js").Setting} Setting
 * @typedef {{setting(): Setting, type(text?: string): void, send(value: string): void}} Control
 * @typedef {{element: HTMLElement, show(setting: Setting, details: Details | null): void}} Field
 * @typedef {(command: Command, control: Control) => Field} MakeField
 */

/**
 * It stays where the display has it, and says where it is going. A click turns round what waits.
 * @type {MakeField}
 */
function switchField(command, control) {
  const click = () => control.send(control.setting().shown === "ON" ? "OFF" : "ON");
  const state = make("span", { "aria-hidden": "true" });
  const element = make(
    "button",
    { type: "button", role: "switch", "aria-label": command.name, click },
    state,
  );
  return {
    element,
    show({ reported, waiting, draft }) {
      element.setAttribute("aria-checked", String((draft ?? reported) === "ON"));
      setText(
        state,
        waiting && !draft ? `→ ${valueText(command, waiting)}` : valueText(command, draft ?? reported),
      );
    },
  };
}

/** @type {MakeField} */
function choiceField(command, control) {
  let isByKey = false;
  let timer = 0;
  const sendDraft = () => {
    const { draft, isEnabled } = control.setting();
    if (draft !== undefined && isEnabled) control.send(draft);
    else control.type();
  };
  const element = make("select", {
    "aria-label": command.name,
    keydown: () => (isByKey = true),
    pointerdown: () => (isByKey = false),
    change() {
      clearTimeout(timer);
      control.type(element.value);
      if (isByKey) timer = setTimeout(sendDraft, TIME_TO_CHOOSE_MS);
      else sendDraft();
    },
  });
  return {
    element,
    show({ shown }, details) {
      const labels = command.labels ?? [];
      setOptions(
        element,
        (labels.includes(shown) ? labels : [shown, ...labels]).map((label) => [
          label,
          valueText(command, label || null, details),
        ]),
      );
      element.options[0].disabled = !labels.includes(shown);
      setValue(element, shown);
    },
  };
}

/**
 * What is typed is sent by Enter, and dropped by Escape.
 * @param {HTMLInputElement} input
 * @param {Control} control
 * @param {{sendsOnLeaving?: boolean}} options
 * @returns {() => void} sends it
 */
function takeTyping(input, control, { sendsOnLeaving = false } = {}) {
  const submit = () => {
    const { draft, isEnabled } = control.setting();
    if (!draft) control.type();
    else if (isEnabled && input.validity.valid) control.send(input.type === "number" ? `${+draft}` : draft);
  };
  input.addEventListener("input", () => control.type(input.value));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") control.type();
    if (event.key !== "Enter") return;
    event.preventDefault();
    submit();
  });
  // A window that loses the focus has not finished its typing.
  if (sendsOnLeaving) input.addEventListener("blur", () => document.hasFocus() && submit());
  return submit;
}

/** @type {MakeField} */
function numberField(command, control) {
  const [min, max] = command.range ?? [0, 255];
  // A drag that ends where it began has no change to send. Any change comes before this timer.
  const release = () => setTimeout(() => command.guarded || control.type());
  const slider = make("input", {
    type: "range",
    min,
    max,
    "aria-label": command.name,
    pointerup: release,
    pointercancel: release,
    input: () => control.setting().isEnabled && control.type(slider.value),
    change: () => control.setting().isEnabled && control.send(slider.value),
  });
  const number = make("input", {
    type: "number",
    min,
    max,
    placeholder: "–",
    "aria-label": `${command.name} as a number`,
  });
  takeTyping(number, control, { sendsOnLeaving: true });
  return {
    element: make("span", { class: "slider" }, slider, number, make("span", { class: "unit" }, command.unit)),
    show({ shown, draft, isEnabled }) {
      // A slider that is disabled under the finger is never told of its release.
      if (!isEnabled && draft !== undefined) control.type();
      setValue(slider, shown || String(min));
      slider.setAttribute("aria-valuetext", shown ? valueText(command, shown) : "unknown");
      setValue(number, shown);
    },
  };
}

/** @type {MakeField} */
function timeField(command, control) {
  const element = make("input", { type: "time", "aria-label": command.name });
  takeTyping(element, control, { sendsOnLeaving: true });
  return { element, show: ({ shown }) => setValue(element, shown) };
}

/** @type {MakeField} */
function typedField(command, control) {
  const isClock = command.kind === "clock";
  const input = make("input", {
    type: isClock ? "datetime-local" : "text",
    "aria-label": command.name,
    placeholder: !isClock && command.values,
  });
  const submit = takeTyping(input, control);
  const element = make(
    "span",
    { class: "joined" },
    input,
    make("button", { "aria-label": `Set ${command.name}`, click: submit }, "Set"),
    isClock && make("button", { click: () => control.send("NOW") }, "Now"),
  );
  return {
    element,
    show: ({ shown, reported }) => setValue(input, shown === "NOW" ? `${reported ?? ""}` : shown),
  };
}

/** @type {MakeField} */
function keysField(command, { send }) {
  const keys = (command.labels ?? []).map((label) => make("button", { click: () => send(label) }, label));
  return { element: make("span", { class: "buttons" }, ...keys), show() {} };
}

/** @type {MakeField} */
function actionField(command, { send }) {
  return {
    element: make("button", { "aria-label": `Run ${command.name}`, click: () => send("PRESS") }, "Run"),
    show() {},
  };
}

/** @type {MakeField} */
export function readingField(command) {
  const element = make("span", { class: "reading" });
  return {
    element,
    show: ({ reported }, details) => setText(element, valueText(command, reported, details)),
  };
}

/** @type {Record<string, MakeField>} */
const FIELDS = {
  switch: switchField,
  day_timer: switchField,
  choice: choiceField,
  number: numberField,
  time: timeField,
  key: keysField,
  action: actionField,
};

/** @param {Command} command */
export const fieldFor = (command) => FIELDS[command.kind] ?? typedField;
