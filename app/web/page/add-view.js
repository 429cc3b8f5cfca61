// The three ways to add displays.
import { addByAddress } from "./add-by-address.js";
import { addFromSheet } from "./add-from-sheet.js";
import { make } from "./dom.js";
import { finder } from "./finder.js";
import { titled } from "./forms.js";

const WAYS = { "": "Find", address: "By address", sheet: "From a spreadsheet" };

/**
 * @param {Site} site
 * @param {string} way
 */
export async function addView(site, way) {
  const tabs = Object.entries(WAYS).map(([each, label]) =>
    make("a", { href: `#/add${each && `/${each}`}`, "aria-current": each === way && "true" }, label),
  );
  const part = way === "address" ? addByAddress(site) : way === "sheet" ? addFromSheet(site) : await finder();
  return titled("Add displays", make("div", { class: "tabs" }, ...tabs), part);
}
