// Lays out a display's commands, as its profile describes them: the everyday ones first, then each section.
import { address, amend } from "./address.js";
import { control, whole } from "./controls.js";
import { card, make, setText } from "./dom.js";
import { networkForm, networkIn } from "./network.js";
import { remote } from "./remote.js";
import { isReadOnly } from "./store.js";
import { timerGrid, timersIn } from "./timers.js";
import { capitalised } from "./words.js";

// The sections that people look for most come first, and any others follow in the profile's order.
const TITLES = new Map(
  Object.entries({
    picture: "Picture",
    audio: "Sound",
    input: "Input",
    timer: "Weekly timers",
    clock: "Clock",
    power: "Power",
    "multi-source": "Multi-source",
    wall: "Video wall",
    menu: "Menu",
    vga: "VGA",
    edid: "EDID",
  }),
);
const FLAGS = [
  [".complaints .failed", "Failed", "bad"],
  [".control.unsent", "Not sent", "warning"],
  [".control.waiting", "Waiting", "plain"],
];
const FIRST_ROLES = ["input", "volume", "mute"];

/** @param {Command} command */
const rankOf = ({ command, role = "" }) =>
  command === "POW" ? -1 : FIRST_ROLES.includes(role) ? FIRST_ROLES.indexOf(role) : FIRST_ROLES.length;

/** @param {Part[]} parts */
const elementsOf = (parts) => parts.map((part) => part.element);

const openSections = () => address.params.get("open")?.split(",") ?? [];

/**
 * Its heading tells of what needs attention inside, since it may be closed.
 * @param {import("./display-state.js").DisplayState} state
 * @param {string} name
 * @param {Command[]} commands
 * @returns {Part}
 */
function section(state, name, commands) {
  const timers = timersIn(commands);
  const network = networkIn(commands);
  const apart = [...timers.flatMap(({ cells }) => cells), ...network];
  const parts = commands.filter((each) => !apart.includes(each)).map((each) => control(state, each));
  if (network.length > 0) parts.unshift(networkForm(state, network));
  if (timers.length > 0) parts.push(timerGrid(state, timers));

  const key = encodeURIComponent(name);
  function toggle() {
    if (!element.isConnected || address.id !== state.id) return;
    const others = openSections().filter((each) => each !== key);
    amend({ open: (element.open ? [...others, key] : others).join(",") });
    if (element.open) state.reread(commands);
  }
  const flag = make("span", { class: "flag" });
  const element = make(
    "details",
    { class: "card section", open: openSections().includes(key), toggle },
    make("summary", { "data-place": key }, make("span", {}, TITLES.get(name) ?? capitalised(name)), flag),
    make("div", { class: "columns" }, ...elementsOf(parts)),
  );
  return {
    element,
    draw() {
      for (const part of parts) part.draw();
      const [, text = "", kind = ""] = FLAGS.find(([selector]) => element.querySelector(selector)) ?? [];
      setText(flag, text);
      flag.className = `flag ${kind}`;
    },
  };
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @returns {{everyday: Part[], sections: Part[]}}
 */
export function layOut(state) {
  // Keys and actions have nothing to show.
  const commands = state.commands().filter(({ access }) => access.includes("r") || !isReadOnly());
  const keys = commands.find(({ role }) => role === "remote");
  const prominent = commands.filter(
    (each) => each !== keys && (each.prominent || rankOf(each) < FIRST_ROLES.length),
  );
  const controls = prominent
    .sort((first, second) => rankOf(first) - rankOf(second))
    .map((each) => control(state, each));
  const everyday = [
    whole(card("Controls", ...elementsOf(controls)), controls),
    ...(keys ? [remote(state, keys)] : []),
  ];
  state.reread(prominent);

  // A composite stands for its parts, such as a time for its hour and minute. A wall's parts are set one by one.
  const covered = new Set(commands.flatMap(({ kind, parts = [] }) => (kind === "wall" ? [] : parts)));
  const rest = commands.filter(
    (each) => each !== keys && !prominent.includes(each) && !covered.has(each.command),
  );
  const sections = [...new Set([...TITLES.keys(), ...rest.map((each) => each.section)])].flatMap((name) => {
    const own = rest.filter((each) => each.section === name);
    return own.length > 0 ? [section(state, name, own)] : [];
  });
  return { everyday, sections };
}
