// Edits or removes one display, or a selection.
import { isConfirmed } from "./confirm.js";
import { addressOf, connectionFields, runTest } from "./connection-fields.js";
import { keyParts, onceTouched } from "./display-keys.js";
import { pins } from "./display-pins.js";
import { card, make } from "./dom.js";
import { button, cancelLink, field, form, lockedNotice, saveButton, side, textBox, titled } from "./forms.js";
import { groupKeeper } from "./site-groups.js";
import { editOf, fetchSettings, saveAndGo } from "./site.js";
import { store } from "./store.js";
import { displays as count, numberText } from "./words.js";

/** @typedef {import("./display-keys.js").KeyPart} KeyPart */

const MOST_NAMED = 8;

/** @param {Keys[]} displays */
function namesIn(displays) {
  const more = displays.length > MOST_NAMED ? ` and ${numberText(displays.length - MOST_NAMED)} more` : "";
  return (
    displays
      .slice(0, MOST_NAMED)
      .map(({ id, name }) => name ?? id)
      .join(", ") + more
  );
}

/**
 * @param {Keys[]} displays
 * @returns {KeyPart}
 */
function namesAndAddresses(displays) {
  const parts = new Map(
    displays.map((keys) => {
      const [name, address] = [textBox(keys.name ?? ""), textBox(addressOf(keys))];
      const own = [
        onceTouched(field(`Name of ${keys.id}`, "name", name), () => ({ name: name.value.trim() })),
        onceTouched(field(`Address of ${keys.id}`, "address", address), () => ({
          address: address.value.trim(),
          port: null,
        })),
      ];
      return [keys.id, own];
    }),
  );
  const rows = [...parts].map(([id, own]) =>
    make("div", { class: "fields", "data-entry": `displays/${id}` }, ...own.map(({ element }) => element)),
  );
  return {
    element: make("div", { class: "stack" }, ...rows),
    changes: (keys, groups) =>
      Object.assign({}, ...(parts.get(keys.id) ?? []).map((part) => part.changes(keys, groups))),
  };
}

/**
 * @param {Site} site
 * @param {string} ids With commas between them.
 */
export async function displayEditor(site, ids) {
  const asked = [...new Set(ids.split(","))].map((id) => site.displays.get(id));
  if (asked.includes(undefined))
    throw new Error(`this gateway has no display ${ids.split(",").find((id) => !site.displays.has(id))}`);
  const all = /** @type {Keys[]} */ (asked);
  const [locked, displays] = [all.filter((keys) => keys.locked), all.filter((keys) => !keys.locked)];
  const lock =
    locked.length > 0 && lockedNotice(locked.length > 1 ? `Each of ${namesIn(locked)}` : namesIn(locked));
  const back = all.length === 1 ? `displays/${all[0].id}` : "";
  if (displays.length === 0) return titled("Edit", lock, make("a", { href: `#/${back}` }, "Back"));

  const one = displays.length === 1 ? displays[0] : null;
  const subject = one ? `${one.name ?? one.id}` : count(displays.length);
  const [settings, pin] = await Promise.all([fetchSettings(), pins(displays)]);
  const key = keyParts(site, displays, settings);
  const connection = one && connectionFields(one);
  /** @type {KeyPart[]} */
  const parts = [];
  /** @param {KeyPart} part */
  const shown = (part) => (parts.push(part), part.element);
  /** @type {(title: string, hint: string, ...children: (Node | false | null)[]) => HTMLElement} */
  const section = (title, hint, ...children) =>
    card(title, make("div", { class: "stack" }, hint && make("small", {}, hint), ...children));
  /** @type {(title: string, ...children: Node[]) => HTMLElement} */
  const folded = (title, ...children) =>
    make(
      "details",
      { class: "card" },
      make("summary", {}, title),
      make("div", { class: "stack" }, ...children),
    );

  const content = [
    section(
      one ? "Name" : "Area and groups",
      one ? `Its id stays ${one.id}, and so do its topics and its ids in Home Assistant.` : "",
      one && shown(key.text("name", "Name")),
      shown(key.area()),
      shown(key.groups()),
    ),
    connection
      ? section(
          "Connection",
          store.rows?.get(`${one?.id}`)?.schedules
            ? "At a new address, its schedule makes up at once for what it has missed, so test that first."
            : "",
          shown(onceTouched(connection.element, connection.read)),
          shown(pin),
        )
      : section("Units", "", shown(pin)),
    !one && folded("Names and addresses", shown(namesAndAddresses(displays))),
    section("Input names", "They are shown in place of HDMI1 and the like.", shown(key.inputNames())),
    section(
      "Holds",
      "A held setting is put back whenever it changes, and requests to change it are refused.",
      shown(key.holds()),
    ),
    section("Baseline", "These scenes are written once, and again to a replacement.", shown(key.baseline())),
    folded(
      "More",
      side(
        shown(key.text("model", "Model", "Only if it is not recognised")),
        shown(key.text("timezone", "Time zone", "Such as Europe/Oslo")),
      ),
      side(
        shown(key.text("poll", "Poll every", "Such as 2s")),
        shown(key.text("timeout", "Wait for a reply", "Such as 1500ms")),
      ),
      shown(
        key.list(
          "states",
          "States to publish",
          "all, everyday, or commands to add to those, such as CON, SHA",
        ),
      ),
      shown(key.flag("sync_clock", "Keep its clock right")),
      shown(key.flag("trailing_cr", "Send a CR after each frame")),
    ),
  ];

  function save() {
    const groups = groupKeeper(site);
    const edits = displays.flatMap((keys) => {
      const changes = Object.assign({}, ...parts.map((part) => part.changes(keys, groups)));
      return Object.keys(changes).length > 0
        ? editOf(site, `displays/${keys.id}`, { ...keys, ...changes })
        : [];
    });
    return saveAndGo(
      groups.complete(edits),
      back,
      edits.length > 0 ? `Changed ${one ? subject : count(edits.length)}.` : "Nothing was changed.",
    );
  }

  async function remove() {
    const consequences = [
      `${namesIn(displays)}.`,
      "Topics and Home Assistant devices are removed too. The history stays, and no setting is changed.",
    ];
    if (!(await isConfirmed(`Remove ${subject}?`, consequences, "Remove"))) return;
    const edits = groupKeeper(site).complete(displays.map(({ id }) => editOf(site, `displays/${id}`, null)));
    editor.run(() => saveAndGo(edits, "", `Removed ${subject}.`), "Removing…", "Nothing was removed.");
  }

  const test = connection && button("Test the connection", () => runTest(editor, connection.test));
  if (one && connection && test) {
    // The gateway has the saved address open, and the display's own view says how that is going.
    const offer = () => (test.hidden = connection.read().address === addressOf(one));
    connection.address.addEventListener("input", offer);
    offer();
  }
  const editor = form(save, content, [
    saveButton(),
    ...(test ? [test] : []),
    cancelLink(back),
    button("Remove…", remove, "remove"),
  ]);
  return titled(
    `Edit ${subject}`,
    lock,
    !one && make("p", { class: "quiet" }, `${namesIn(displays)}.`),
    editor,
  );
}
