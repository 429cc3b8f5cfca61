// Lays out a display's commands, as its profile describes them: the everyday ones first, then each section.
import { control, whole } from "./controls.js";
import { card, make } from "./dom.js";
import { remote } from "./remote.js";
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
const FIRST_ROLES = ["input", "volume", "mute"];

/** @param {Command} command */
const rankOf = ({ command, role = "" }) =>
  command === "POW" ? -1 : FIRST_ROLES.includes(role) ? FIRST_ROLES.indexOf(role) : FIRST_ROLES.length;

/** @param {Part[]} parts */
const elementsOf = (parts) => parts.map((part) => part.element);

/**
 * @param {import("./controls.js").Target} target
 * @param {Command[]} commands
 * @param {(commands: Command[]) => void} reread is given those that come into view
 * @returns {{everyday: Part[], sections: Part[]}}
 */
export function layOut(target, commands, reread) {
  const keys = commands.find(({ role }) => role === "remote");
  const prominent = commands.filter(
    (each) => each !== keys && (each.prominent || rankOf(each) < FIRST_ROLES.length),
  );
  const controls = prominent
    .sort((first, second) => rankOf(first) - rankOf(second))
    .map((each) => control(target, each));
  const everyday = [
    whole(card("Controls", ...elementsOf(controls)), controls),
    ...(keys ? [remote(target, keys)] : []),
  ];

  reread(prominent);

  // A composite stands for its parts, such as a time for its hour and minute. A wall's parts are set one by one.
  const covered = new Set(commands.flatMap(({ kind, parts = [] }) => (kind === "wall" ? [] : parts)));
  const rest = commands.filter(
    (each) => each !== keys && !prominent.includes(each) && !covered.has(each.command),
  );
  const names = [...new Set([...TITLES.keys(), ...rest.map(({ section }) => section)])];

  const sections = names.flatMap((name) => {
    const own = rest.filter(({ section }) => section === name);
    const timers = timersIn(own);
    const inGrid = timers.flatMap(({ cells }) => cells);
    const parts = own.filter((each) => !inGrid.includes(each)).map((each) => control(target, each));
    if (timers.length > 0) parts.push(timerGrid(target, timers));
    const title = make("summary", {}, TITLES.get(name) ?? capitalised(name));
    const element = make(
      "details",
      { class: "card section", toggle: () => element.open && reread(own) },
      title,
      make("div", { class: "columns" }, ...elementsOf(parts)),
    );
    return parts.length > 0 ? [whole(element, parts)] : [];
  });
  return { everyday, sections };
}
