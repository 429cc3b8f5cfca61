// Puts the gateway's codes into words for people.
import { setText } from "./dom.js";
import { store } from "./store.js";

/** @type {Record<Status | "starting", {label: string, meaning: string}>} */
export const STATUSES = {
  on: { label: "On", meaning: "It is on, and answers." },
  warming: { label: "Warming", meaning: "It is starting up. Changes wait until it is ready." },
  standby: { label: "Standby", meaning: "It is off, and answers. Turn it on to change its settings." },
  asleep: {
    label: "Asleep",
    meaning: "It is off and silent, as in some power saving modes. Turn it on to change its settings.",
  },
  offline: {
    label: "Offline",
    meaning: "Check its power and its cable, or try to turn it on.",
  },
  starting: { label: "Starting", meaning: "The gateway is still looking for it." },
};

/** @param {Row} row */
export const statusOf = (row) => row.status ?? "starting";

/** @param {Row} row */
export const isPowered = (row) => row.status === "on" || row.status === "warming";

/**
 * A display that is lost may have been on when it last answered, which says nothing of it now.
 * @param {Row} row
 */
export const powerOf = (row) => (row.status === "offline" ? null : row.values.POW);

/** @param {Value} value */
export const switchText = (value) => (value === "ON" ? "On" : value === "OFF" ? "Off" : "–");

/**
 * @param {HTMLElement} badge
 * @param {Row} row
 */
export function showStatus(badge, row) {
  badge.className = `badge ${statusOf(row)}`;
  setText(badge, STATUSES[statusOf(row)].label);
}

/**
 * @param {Row} row
 * @param {string} label
 */
function inputName(row, label) {
  return row.input_names && Object.hasOwn(row.input_names, label)
    ? `${row.input_names[label]} (${label})`
    : label;
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text */
export const sentence = (text) => capitalised(text).replace(/(?:\.|([?!]))?$/, (_, mark = ".") => mark);

/** @param {number} count Intl.NumberFormat would delay the first list by 50 ms. */
export const numberText = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** @param {number} count */
export const displays = (count) => `${numberText(count)} display${count === 1 ? "" : "s"}`;

/** @type {{edition: number, uses: Map<string, number>}} */
let names = { edition: 0, uses: new Map() };

/**
 * Its name, with its area or else its id where another display has that name too.
 * @param {Row} row
 */
export function fullName({ id, name, area }) {
  if (names.edition !== store.edition) {
    names = { edition: store.edition, uses: new Map() };
    for (const row of store.rows?.values() ?? [])
      for (const key of row.area ? [row.name, `${row.name}\n${row.area}`] : [row.name])
        names.uses.set(key, (names.uses.get(key) ?? 0) + 1);
  }
  if ((names.uses.get(name) ?? 0) <= 1) return name;
  return `${name} (${names.uses.get(`${name}\n${area}`) === 1 ? area : id})`;
}

const MOST_NAMED = 8;

/** @param {Row[]} rows */
export function namesOf(rows) {
  const names = rows.slice(0, MOST_NAMED).map(fullName);
  return (
    names.join(", ") + (rows.length > MOST_NAMED ? ` and ${numberText(rows.length - MOST_NAMED)} more` : "")
  );
}

/** @param {string} id */
export function groupName(id) {
  const names = store.gateway?.group_names ?? {};
  return Object.hasOwn(names, id) ? names[id] : id;
}

/** @param {string} label */
export const keyName = (label) =>
  capitalised(label.toLowerCase().replaceAll("_", " ")).replace(/^(hdmi|dp|vga|ops|pip)/i, (word) =>
    word.toUpperCase(),
  );

/**
 * @param {Partial<Command>} command
 * @param {Value} value
 * @param {Row | null} [row] has the user's names for inputs
 */
export function valueText({ kind, role, unit }, value, row) {
  if (kind === "switch" || kind === "day_timer") return switchText(value);
  if (value === null) return "–";
  if (role === "input" && row) return inputName(row, String(value));
  if (kind === "clock") return value === "NOW" ? "now" : String(value).replace("T", " ");
  return !unit ? `${value}` : unit === "%" ? `${value}%` : `${value} ${unit}`;
}

/** @type {Intl.DateTimeFormat[]} Making these takes long, and most visits need neither. */
const timeFormats = [];

/**
 * It has the date too, unless that is today's.
 * @param {number | string} when
 */
export function timeText(when) {
  const time = new Date(when);
  const isOld = time.toDateString() !== new Date().toDateString();
  timeFormats[+isOld] ??= new Intl.DateTimeFormat(undefined, {
    timeStyle: "medium",
    dateStyle: isOld ? "medium" : undefined,
  });
  return timeFormats[+isOld].format(time);
}

/** @param {Failure} failure */
export function complaintOf({ code, words }) {
  if (code === "standby") return "The display was off.";
  return sentence(code === "refused" ? `Refused: ${words}` : words);
}
