// Shows rows as a table, and saves a file.
import { addStyle, make } from "./dom.js";

await addStyle("sheets.css");

/**
 * @param {string} label
 * @param {string[]} titles
 * @param {(string | Node)[][]} rows
 * @param {number} firstNumber The columns from here on hold numbers.
 */
export function sheet(label, titles, rows, firstNumber = Infinity) {
  const cells = (/** @type {"th" | "td"} */ tag, /** @type {(string | Node)[]} */ row) =>
    make(
      "tr",
      {},
      ...row.map((cell, column) => make(tag, { class: column >= firstNumber && "number" }, cell)),
    );
  const body = make("tbody", {}, ...rows.map((row) => cells("td", row)));
  const table = make("table", {}, make("thead", {}, cells("th", titles)), body);
  return make("div", { class: "card flush sheet", role: "region", "aria-label": label, tabindex: 0 }, table);
}

/**
 * @param {string} name
 * @param {string} text
 */
export function save(name, text) {
  const href = URL.createObjectURL(new Blob([text]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
