// Gives a group a name and an area, and with that a state of its own.
import { card, make } from "./dom.js";
import { entryEditor } from "./entry-editor.js";
import { field, side, textBox } from "./forms.js";
import { areaBox } from "./new-display.js";
import { groupIds } from "./site.js";

/**
 * @param {Site} site
 * @param {string} id
 */
export function groupEditor(site, id) {
  if (!groupIds(site).has(id) && !site.groups.has(id))
    throw new Error("to make a group, tick displays in the list and choose Edit");
  const { keys, edit, view } = entryEditor(site, "groups", id, "setup");
  const name = textBox(keys.name ?? "");
  const area = areaBox(site, keys.area);
  const members = make("a", { href: `#/?group=${id}` }, "Show its displays");
  return view(
    [
      card(
        "Name",
        make(
          "div",
          { class: "stack" },
          side(field("Name", "name", name), area.element),
          make("div", {}, members),
        ),
      ),
    ],
    () => [edit({ name: name.value.trim(), area: area.box.value.trim() })],
    "It loses its name, its state and its device in Home Assistant. Its displays stay in it until you edit them.",
  );
}
