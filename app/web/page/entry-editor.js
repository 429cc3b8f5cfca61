// What the editors of a group, a scene and a schedule share: the id, saving, and removing.
import { isConfirmed } from "./confirm.js";
import { make } from "./dom.js";
import { button, cancelLink, field, form, lockedNotice, saveButton, textBox, titled } from "./forms.js";
import { additionOf, editOf, idFrom, saveAndGo } from "./site.js";

/**
 * @param {Site} site
 * @param {EntryKind} kind
 * @param {string} givenId Empty for a new one.
 * @param {string} back The view to go on to.
 */
export function entryEditor(site, kind, givenId, back) {
  const word = kind.slice(0, -1);
  const keys = site[kind].get(givenId);
  if (givenId && !keys && kind !== "groups") throw new Error(`this gateway has no ${word} ${givenId}`);
  const name = textBox("", { required: true });
  const nameField = field("Name", "id", name, "In Latin letters or digits. It can’t change later.");
  // An id that is taken is refused, since a second of that name would be mistaken for the first.
  const id = () => givenId || idFrom(name.value, new Set(), word);
  name.addEventListener("input", () => {
    const hasId = idFrom(name.value, new Set(), "") !== "";
    name.setCustomValidity(hasId ? "" : "It is used in topics, so it needs Latin letters or digits.");
    if (!hasId) return;
    /** @type {Element} */ (nameField.querySelector("small")).textContent =
      `It will be called ${id()}, which can’t change later.`;
  });
  /** @param {Keys} entered */
  const edit = (entered) => (givenId ? editOf : additionOf)(site, `${kind}/${id()}`, entered);

  /**
   * @param {(Node | false)[]} content
   * @param {() => Edit[]} edits
   * @param {string} consequence Of removing it.
   */
  function view(content, edits, consequence) {
    const title = givenId ? `The ${word} ${givenId}` : `New ${word}`;
    if (keys?.locked) return titled(title, lockedNotice(), make("a", { href: `#/${back}` }, "Back"));
    async function remove() {
      if (!(await isConfirmed(`Remove the ${word} ${givenId}?`, [consequence], "Remove"))) return;
      const removal = [editOf(site, `${kind}/${givenId}`, null)];
      editor.run(
        () => saveAndGo(removal, back, `Removed the ${word} ${givenId}.`),
        "Removing…",
        "Nothing was removed.",
      );
    }
    const editor = form(
      async () => saveAndGo(edits(), back, `The ${word} ${id()} is in force.`),
      [!givenId && make("div", { class: "card" }, nameField), ...content],
      [saveButton(), cancelLink(back), ...(keys ? [button("Remove…", remove, "remove")] : [])],
    );
    return titled(title, editor);
  }
  return { keys: keys ?? {}, id, edit, view };
}
