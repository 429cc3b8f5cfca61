// The remote control: the keys for the display's own menu, and the model's other keys under them.
import { control, whole } from "./controls.js";
import { card, make } from "./dom.js";
import { capitalised } from "./words.js";

// In the order of their layout, three to a row.
const PAD = ["MENU", "UP", "INFO", "LEFT", "ENTER", "RIGHT", "EXIT", "DOWN", "SOURCE"];
const ARROWS = ["UP", "LEFT", "RIGHT", "DOWN"];

/** @param {string} label */
const nameOf = (label) =>
  capitalised(label.toLowerCase().replaceAll("_", " ")).replace(/^(hdmi|dp|vga|ops|pip)/i, (word) =>
    word.toUpperCase(),
  );

/** @type {import("./fields.js").MakeField} */
function remoteField({ labels = [] }, send) {
  const key = (/** @type {string} */ label) => {
    const click = () => send(label);
    if (!ARROWS.includes(label)) return make("button", { click }, nameOf(label));
    return make("button", { class: `arrow ${label.toLowerCase()}`, "aria-label": nameOf(label), click });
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
 * @param {import("./controls.js").Target} target
 * @param {Command} command
 */
export function remote(target, command) {
  const keys = control(target, command, { isBare: true, makeField: remoteField });
  return whole(card("Remote control", keys.element), [keys]);
}
