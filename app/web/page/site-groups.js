// People type groups by name. A new one is listed, so that it has that name, a state and a device in Home Assistant.
import { field, textBox } from "./forms.js";
import { additionOf, editOf, groupIds, groupsOf, idFrom, takenIds } from "./site.js";

/** @type {(site: Site, id: string) => string} A name with a comma could not be typed back. */
export const groupText = (site, id) => {
  const name = `${site.groups.get(id)?.name ?? id}`;
  const isShared = [...site.groups].some(
    ([other, keys]) => other !== id && (keys.name === name || other === name),
  );
  return name.includes(",") || isShared ? id : name;
};

/**
 * @param {Site} site
 * @param {string} label
 * @param {string[]} ids
 */
export function groupsField(site, label, ids = []) {
  const known = [...groupIds(site)].map((id) => groupText(site, id));
  const box = textBox(ids.map((id) => groupText(site, id)).join(", "));
  const hint =
    known.length > 0 ? ` So far: ${known.slice(0, 12).join(", ")}${known.length > 12 ? "…" : "."}` : "";
  return { box, element: field(label, "groups", box, `Separate several with commas.${hint}`) };
}

/**
 * For the edits of one save.
 * @param {Site} site
 * @param {string[]} newDisplays
 */
export function groupKeeper(site, newDisplays = []) {
  const known = [...groupIds(site)];
  const taken = new Set([...takenIds(site), ...newDisplays.map((id) => id.toLowerCase())]);
  /** @type {Map<string, string>} The names of the new ones, by id. */
  const names = new Map();

  /** @param {string} name */
  function idOf(name) {
    const isIt = (/** @type {string} */ text) => text.toLowerCase() === name.toLowerCase();
    const id =
      known.find((each) => groupText(site, each) === name) ??
      known.find((each) => isIt(each) || isIt(groupText(site, each))) ??
      [...names].find(([, each]) => isIt(each))?.[0];
    if (id) return id;
    const made = idFrom(name, taken, "group");
    taken.add(made);
    names.set(made, name);
    return made;
  }

  return {
    /** @param {Record<string, string>} others The names of groups whose ids are settled, by id. */
    name(others) {
      for (const [id, name] of Object.entries(others)) if (!known.includes(id)) names.set(id, name);
    },
    /** @param {string} text */
    idsIn: (text) => [...new Set(text.split(",").flatMap((name) => (name.trim() ? idOf(name.trim()) : [])))],
    /**
     * Adds the edits that list the new groups, and remove those that lose their last member.
     * @param {Edit[]} edits of displays
     */
    complete(edits) {
      /** @type {Map<string, Keys | null>} */
      const after = new Map(site.displays);
      for (const { entry, keys } of edits) after.set(entry.slice("displays/".length), keys);
      const used = new Set([...after.values()].flatMap((keys) => (keys ? groupsOf(site, keys) : [])));
      const added = [...names].filter(([id]) => used.has(id) && !site.groups.has(id));
      const emptied = known.filter((id) => !used.has(id) && site.tags[`groups/${id}`]);
      return [
        ...edits,
        ...added.map(([id, name]) => additionOf(site, `groups/${id}`, { name })),
        ...emptied.map((id) => editOf(site, `groups/${id}`, null)),
      ];
    },
  };
}
