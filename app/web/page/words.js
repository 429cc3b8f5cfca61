// Puts the gateway's codes into words for people.
import { setText } from "./dom.js";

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
    meaning: "It doesn’t answer. Check its power and its cable, or try to turn it on.",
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
export function inputName(row, label) {
  return row.input_names && Object.hasOwn(row.input_names, label)
    ? `${row.input_names[label]} (${label})`
    : label;
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text */
export const sentence = (text) => capitalised(text).replace(/\.?$/, ".");

export const numberText = new Intl.NumberFormat("en").format;

/** @param {number} count */
export const displays = (count) => `${numberText(count)} display${count === 1 ? "" : "s"}`;

/**
 * Empty for a success, and for a value that a newer one replaced.
 * @param {Result} result
 */
export function complaintOf(result) {
  const [error] = result.errors;
  if (!error || error.code === "superseded") return "";
  if (error.code === "standby") return "The display is off.";
  return sentence(error.code === "refused" ? `Refused: ${error.message}` : error.message);
}
