// Lists the site's groups, scenes and schedules, and what is disabled. Under those are the tools.
import { isConfirmed } from "./confirm.js";
import { card, make } from "./dom.js";
import { button, form, titled } from "./forms.js";
import { setupTools } from "./setup-tools.js";
import { groupText } from "./site-groups.js";
import { editOf, fetchSettings, fetchSite, groupIds, groupsOf, listOf, saveAndGo } from "./site.js";
import { changed, mayManage, store } from "./store.js";
import { settingNamed, valuesText } from "./value-list.js";
import { displays, sentence } from "./words.js";

const EDITORS = { displays: "edit", groups: "group", scenes: "scene", schedules: "schedule" };
const MOST_VALUES_SHOWN = 8;
const lockBadge = () => make("span", { class: "badge plain" }, "Locked");

/** @type {(view: string, label: string) => HTMLElement | false} */
const newLink = (view, label) => mayManage() && make("a", { class: "button", href: `#/${view}` }, label);

/**
 * @param {string} title
 * @param {HTMLElement | false} addition
 * @param {...Node} content
 */
const section = (title, addition, ...content) =>
  make(
    "section",
    { class: "card" },
    make("div", { class: "heading" }, make("h2", {}, title), addition),
    ...content,
  );

/**
 * @param {Site} site
 * @param {EntryKind} kind
 * @param {{id: string, name?: string, text: string}[]} entries
 * @param {string} otherwise
 */
function entryList(site, kind, entries, otherwise) {
  const items = entries.map(({ id, name = id, text }) => {
    const isLocked = site[kind].get(id)?.locked;
    const title =
      isLocked || !mayManage()
        ? make("strong", {}, name)
        : make("a", { href: `#/${EDITORS[kind]}/${id}` }, name);
    return make("li", {}, title, " ", isLocked && lockBadge(), make("small", {}, text));
  });
  return items.length > 0
    ? make("ul", { class: "items" }, ...items)
    : make("p", { class: "quiet" }, otherwise);
}

/** @param {Site} site */
function disabledEntries(site) {
  const own = site.disabled.filter(({ locked }) => !locked).map(({ entry }) => entry);
  /** @param {string[]} entries */
  async function remove(entries) {
    const consequences = [entries.slice(0, 20).join(", "), "What the configuration’s file defines stays."];
    if (
      !(await isConfirmed(
        `Remove ${entries.length > 1 ? `these ${entries.length}` : "this"} from the page?`,
        consequences,
        "Remove",
      ))
    )
      return;
    editor.run(
      () =>
        saveAndGo(
          entries.map((entry) => editOf(site, entry, null)),
          "setup",
          "Removed what was disabled.",
        ),
      "Removing…",
      "Nothing was removed.",
    );
  }
  const items = site.disabled.map(({ entry, locked, message }) => {
    const [kind, id] = /** @type {[EntryKind, string]} */ (entry.split("/"));
    const edit =
      site[kind].get(id)?.locked === false && make("a", { href: `#/${EDITORS[kind]}/${id}` }, "Edit");
    return make(
      "li",
      {},
      sentence(message),
      !locked &&
        mayManage() &&
        make(
          "div",
          { class: "buttons links" },
          edit,
          button("Remove", () => remove([entry]), "link"),
        ),
    );
  });
  const all = own.length > 1 && mayManage() ? [button("Remove them all…", () => remove(own))] : [];
  const editor = form(async () => {}, [card("Disabled", make("ul", { class: "items" }, ...items))], all);
  return editor.element;
}

/**
 * @param {Site} site
 * @param {Command[]} settings
 */
function entries(site, settings) {
  const all = [...site.displays.values()];
  const locked = all.filter((keys) => keys.locked).length;
  /** @type {Map<string, number>} */
  const sizes = new Map();
  for (const id of all.flatMap((keys) => groupsOf(site, keys))) sizes.set(id, (sizes.get(id) ?? 0) + 1);
  const groups = [...groupIds(site)].map((id) => ({
    id,
    name: groupText(site, id),
    text: displays(sizes.get(id) ?? 0),
  }));
  const scenes = [...site.scenes].map(([id, keys]) => {
    const values = Object.entries(keys).flatMap(([key, value]) =>
      key === "locked" ? [] : `${settingNamed(settings, key)?.name ?? key} ${valuesText(value)}`,
    );
    const more = values.length > MOST_VALUES_SHOWN ? ` and ${values.length - MOST_VALUES_SHOWN} more` : "";
    return { id, text: values.slice(0, MOST_VALUES_SHOWN).join(", ") + more };
  });
  const nameOf = (/** @type {string} */ id) => store.rows?.get(id)?.name ?? groupText(site, id);
  const schedules = [...site.schedules].map(([id, keys]) => ({
    id,
    text: `For ${listOf(keys.for).map(nameOf).join(", ")}`,
  }));
  const inFile = locked > 0 ? `, of which the configuration’s file defines and locks ${locked}` : "";
  return [
    site.disabled.length > 0 ? disabledEntries(site) : "",
    section(
      "Displays",
      newLink("add", "Add displays"),
      make(
        "p",
        {},
        `${displays(all.length)}${inFile}. To change some, tick them in the list and choose Edit.`,
      ),
    ),
    section(
      "Groups",
      false,
      entryList(site, "groups", groups, "None yet. Edit displays to put them in one."),
    ),
    section(
      "Scenes",
      newLink("scene", "New scene"),
      entryList(
        site,
        "scenes",
        scenes,
        "None yet. A scene is a set of values, such as an input and a volume.",
      ),
    ),
    section(
      "Schedules",
      newLink("schedule", "New schedule"),
      entryList(site, "schedules", schedules, "None yet."),
    ),
  ];
}

/** @param {Site} site */
export async function setupView(site) {
  const settings = await fetchSettings();
  const element = make("div", { class: "stack" }, ...entries(site, settings));
  let edition = store.edition;
  // A new list follows each edit and reload, whoever made it.
  async function draw() {
    if (edition === store.edition) return;
    const own = (edition = store.edition);
    const fresh = await fetchSite().catch(() => null);
    if (
      !fresh ||
      own !== edition ||
      JSON.stringify(fresh, entriesAsLists) === JSON.stringify(site, entriesAsLists)
    )
      return;
    element.replaceChildren(...entries((site = fresh), settings));
    changed();
  }
  return titled("Setup", { element, draw }, ...setupTools());
}

/** @type {(key: string, value: unknown) => unknown} */
const entriesAsLists = (_, value) => (value instanceof Map ? [...value] : value);
