// What the ways of adding a display share: its name and id, where it belongs, and what a scan or a test says of it.
import { make } from "./dom.js";
import { field, mistake, side, textBox } from "./forms.js";
import { groupKeeper, groupsField } from "./site-groups.js";
import { additionOf, groupsOf, idFrom } from "./site.js";

/**
 * The id follows the name until it is typed over.
 * @param {() => Set<string>} taken
 * @param {string} otherwise The id's stem while there is no name.
 */
export function nameAndId(taken, otherwise) {
  const name = textBox();
  const id = textBox("", {
    pattern: "[A-Za-z0-9_\\-]{1,64}",
    title: "Letters, digits, _ and -",
    autocapitalize: "off",
  });
  let isOwn = false;
  const follow = () => isOwn || (id.value = idFrom(name.value, taken(), otherwise));
  name.addEventListener("input", follow);
  id.addEventListener("input", () => (isOwn = id.value !== ""));
  id.addEventListener("change", follow);
  return {
    name,
    id,
    follow,
    fields: [field("Name", "name", name), field("Id, which can’t change later", "id", id)],
  };
}

/** @param {Site} site */
export function areaBox(site, value = "") {
  const areas = new Set([...site.displays.values()].flatMap(({ area }) => area ?? []));
  const known = make(
    "datalist",
    { id: "areas" },
    ...[...areas].map((area) => make("option", { value: area })),
  );
  const box = textBox(value, { list: "areas" });
  const element = field("Area", "area", box);
  element.append(known);
  return { box, element };
}

/** @param {Site} site */
export function belonging(site) {
  const area = areaBox(site);
  const groups = groupsField(site, "Groups", groupsOf(site, {}));
  const usual = groups.box.value;
  return {
    element: side(area.element, groups.element),
    /**
     * @param {Site} now
     * @param {Keys[]} displays
     */
    additions(now, displays) {
      const ids = displays.map(({ id }) => id);
      const twice = ids.find((id, place) => ids.indexOf(id) !== place);
      if (twice) throw mistake("id", "two displays have this id", `displays/${twice}`);
      const keeper = groupKeeper(now, ids);
      const shared = {
        area: area.box.value.trim(),
        groups: groups.box.value === usual ? null : keeper.idsIn(groups.box.value),
      };
      return keeper.complete(
        displays.map((keys) => additionOf(now, `displays/${keys.id}`, { ...keys, ...shared })),
      );
    },
  };
}

/** @param {Found} found */
export const connectionOf = ({ address, monitor_id, baud }) => ({ address, monitor_id, baud });

/** @param {Found} found */
export const placeText = ({ address, monitor_id: id, baud }) =>
  [address, id !== undefined && `monitor id ${id}`, baud && `${baud} baud`].filter(Boolean).join(", ");

/** @param {Found} found */
export const unitText = ({ model, serial, power }) =>
  [model ?? (power === "OFF" ? "A display in standby" : "A display"), serial && `serial number ${serial}`]
    .filter(Boolean)
    .join(", ");

/** @param {string[]} advice */
export const adviceList = (advice) =>
  advice.length > 0 && make("ul", { class: "advice" }, ...advice.map((each) => make("li", {}, each)));
