// The parts of the display editor that set one key, for one display or many. A part that is not touched changes nothing.
import { make } from "./dom.js";
import { choice, field, mistake, rows, side, textBox, tick } from "./forms.js";
import { areaBox } from "./new-display.js";
import { groupsField } from "./site-groups.js";
import { groupsOf, listOf } from "./site.js";
import { valueList } from "./value-list.js";

/** @typedef {ReturnType<typeof import("./site-groups.js").groupKeeper>} GroupKeeper */
/** @typedef {{element: HTMLElement, changes(keys: Keys, groups: GroupKeeper): Keys}} KeyPart */

/**
 * @param {HTMLElement} element
 * @param {KeyPart["changes"]} changes
 * @returns {KeyPart}
 */
export function onceTouched(element, changes) {
  let isTouched = false;
  element.addEventListener("input", () => (isTouched = true));
  return { element, changes: (keys, groups) => (isTouched ? changes(keys, groups) : {}) };
}

/**
 * @param {Site} site
 * @param {Keys[]} displays
 * @param {Command[]} settings
 */
export function keyParts(site, displays, settings) {
  /** @param {string} key */
  function shared(key) {
    const values = displays.map((keys) => keys[key] ?? site.defaults[key]);
    const differs = values.some((value) => JSON.stringify(value) !== JSON.stringify(values[0]));
    return { differs, value: differs ? undefined : values[0] };
  }

  /**
   * An empty one is left out, unless the default would then take its place.
   * @param {string} key
   * @param {(value: any) => Input<object>} inputOf
   */
  function collection(key, inputOf) {
    const { differs, value } = shared(key);
    const input = inputOf(value);
    const caution =
      differs &&
      make("small", { class: "caution" }, "These displays differ. A change here replaces what each has.");
    return onceTouched(make("div", { class: "stack", "data-field": key }, caution, input.element), () => {
      const entered = input.read();
      return { [key]: Object.keys(entered).length > 0 || site.defaults[key] ? entered : null };
    });
  }

  /** @type {(key: string, label: string, hint?: string) => KeyPart} */
  function text(key, label, hint) {
    const { differs, value } = shared(key);
    const box = textBox(listOf(value).join(", "), { placeholder: differs ? "They differ" : "" });
    return onceTouched(field(label, key, box, hint), () => ({ [key]: box.value.trim() }));
  }

  /** @type {typeof text} With a comma in it, the text is a list. */
  function list(key, label, hint) {
    const { element, changes } = text(key, label, hint);
    const split = (/** @type {string} */ entered) =>
      entered.includes(",") ? entered.split(",").flatMap((each) => each.trim() || []) : entered;
    return {
      element,
      changes: (keys, groups) =>
        Object.fromEntries(
          Object.entries(changes(keys, groups)).map(([name, entered]) => [name, split(entered)]),
        ),
    };
  }

  /** @type {(key: string, label: string) => KeyPart} */
  function flag(key, label) {
    const { differs, value } = shared(key);
    const { box, element } = tick(label, /^(true|yes|on|1)$/i.test(`${value}`));
    box.indeterminate = differs;
    return onceTouched(make("div", { "data-field": key }, element), () => ({ [key]: box.checked }));
  }

  function area() {
    const { differs, value } = shared("area");
    const { box, element } = areaBox(site, value);
    box.placeholder = differs ? "They differ" : "";
    return onceTouched(element, () => ({ area: box.value.trim() }));
  }

  function groups() {
    if (displays.length === 1) {
      const { box, element } = groupsField(site, "Groups", groupsOf(site, displays[0]));
      return onceTouched(element, (_, keeper) => ({ groups: keeper.idsIn(box.value) }));
    }
    const [join, leave] = [groupsField(site, "Add to groups"), groupsField(site, "Take out of groups")];
    leave.element.dataset.field = "leaving";
    return onceTouched(side(join.element, leave.element), (keys, keeper) => {
      const left = keeper.idsIn(leave.box.value);
      const stray = left.find((id) => !displays.some((each) => groupsOf(site, each).includes(id)));
      if (stray) throw mistake("leaving", `none of these displays is in the group ${stray}`);
      return {
        groups: [...new Set([...groupsOf(site, keys), ...keeper.idsIn(join.box.value)])].filter(
          (id) => !left.includes(id),
        ),
      };
    });
  }

  const inputs = settings.find(({ role }) => role === "input")?.labels ?? [];
  /** @param {[string, string]} pair */
  function inputName([label, name]) {
    const [which, box] = [
      choice(
        inputs.map((each) => [each, each]),
        label,
      ),
      textBox(name, { required: true }),
    ];
    const named = field("Its name", "-", box);
    const read = () => (
      (named.dataset.field = `input_names/${which.value}`),
      [which.value, box.value.trim()]
    );
    return { element: side(field("Input", "-", which), named), read };
  }
  const inputNames = () =>
    collection("input_names", (names = {}) => {
      const unnamed = () =>
        inputs.find((label) => !list.read().some(([each]) => each === label)) ?? inputs[0];
      /** @type {ReturnType<typeof rows<[string, string], string[]>>} */
      const list = rows(Object.entries(names), inputName, {
        "Name an input": () => /** @type {[string, string]} */ ([unnamed(), ""]),
      });
      function read() {
        const entered = Object.fromEntries(list.read());
        if (Object.keys(entered).length < list.read().length)
          throw mistake("input_names", "an input is named twice");
        return entered;
      }
      return { element: list.element, read };
    });

  const holds = () =>
    collection("hold", (hold = {}) => valueList(settings, hold, { path: "hold/", takesLists: false }));

  // Of several, a later one outranks an earlier, so those that it has keep their order.
  const baseline = () =>
    collection("baseline", (value) => {
      const own = listOf(value).map(String);
      const ticks = [...new Set([...own, ...site.scenes.keys()])].map((id) => ({
        id,
        ...tick(id, own.includes(id)),
      }));
      const none = ticks.length === 0 && make("p", { class: "quiet" }, "There are no scenes yet.");
      return {
        element: make("div", {}, none, ...ticks.map(({ element }) => element)),
        read: () => ticks.flatMap(({ id, box }) => (box.checked ? id : [])),
      };
    });

  return { text, list, flag, area, groups, inputNames, holds, baseline };
}
