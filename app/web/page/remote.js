// The remote control: the keys for the display's own menu, and the model's other keys under them.
import { control, whole } from "./controls.js";
import { card, make } from "./dom.js";
import { keyName } from "./words.js";

// In the order of their layout, three to a row.
const PAD = ["MENU", "UP", "INFO", "LEFT", "ENTER", "RIGHT", "EXIT", "DOWN", "SOURCE"];
const ARROWS = ["UP", "LEFT", "RIGHT", "DOWN"];

/** @type {import("./fields.js").MakeField} */
function remoteField({ labels = [] }, { send }) {
  const key = (/** @type {string} */ label) => {
    const click = () => send(label);
    if (!ARROWS.includes(label)) return make("button", { click }, keyName(label));
    return make("button", { class: `arrow ${label.toLowerCase()}`, "aria-label": keyName(label), click });
  };
  const others = labels.filter((label) => !PAD.includes(label));
  const element = make(
    "div",
    { class: "remote" },
    make(
      "div",
      { class: "pad" },
      ...PAD.map((label) => (labels.includes(label) ? key(label) : make("span"))),
    ),
    others.length > 0 &&
      make(
        "details",
        {},
        make("summary", {}, "More keys"),
        make("div", { class: "buttons" }, ...others.map(key)),
      ),
  );
  return { element, show() {} };
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @param {Command} command
 */
export function remote(state, command) {
  const keys = control(state, command, { isBare: true, makeField: remoteField });
  return whole(card("Remote control", keys.element), [keys]);
}
