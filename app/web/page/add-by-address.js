// Adds one display whose address is known.
import { connectionFields, runTest } from "./connection-fields.js";
import { card, make } from "./dom.js";
import { button, form, saveButton, side } from "./forms.js";
import { belonging, nameAndId } from "./new-display.js";
import { saveAndGo, takenIds } from "./site.js";

/**
 * @param {Site} site
 * @returns {Part}
 */
export function addByAddress(site) {
  const connection = connectionFields({});
  connection.address.required = true;
  const naming = nameAndId(() => takenIds(site), "display");
  naming.follow();
  const shared = belonging(site);
  function add() {
    const keys = { id: naming.id.value, name: naming.name.value.trim(), ...connection.read() };
    return saveAndGo(shared.additions(site, [keys]), "", `Added ${keys.name || keys.id}.`);
  }
  const test = button(
    "Test the connection",
    () => connection.address.reportValidity() && runTest(editor, connection.test),
  );
  const editor = form(
    add,
    [
      card("Connection", connection.element),
      card("Name", make("div", { class: "stack" }, side(...naming.fields), shared.element)),
    ],
    [saveButton("Add"), test],
  );
  return editor;
}
