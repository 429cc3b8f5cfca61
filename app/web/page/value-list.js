// A list of settings with their values, as a scene or a hold has.
import { make } from "./dom.js";
import { choice, field, mistake, rows, textBox } from "./forms.js";
import { listOf } from "./site.js";
import { capitalised } from "./words.js";

// Between the values of which a display takes the first that its model has.
const OR = " or ";

/** @param {string} text */
const folded = (text) => text.toUpperCase().replace(/[\s_-]/g, "");

/** @type {(settings: Command[], key: string) => Command | undefined} A key is a code or a name. */
export const settingNamed = (settings, key) =>
  settings.find(({ command }) => command === key.toUpperCase()) ??
  settings.find(({ name }) => folded(name) === folded(key));

/** @param {unknown} value */
export const valuesText = (value) => listOf(value).join(OR);

/**
 * @param {Command | undefined} setting
 * @param {string} value
 * @param {boolean} takesLists
 */
function valueControl(setting, value, takesLists) {
  const labels = setting?.kind === "switch" ? ["ON", "OFF"] : setting?.labels;
  if (!labels)
    return textBox(value, {
      required: true,
      placeholder: setting?.range?.join(" to ") ?? setting?.values ?? "",
    });
  // The families call one input differently.
  const either = takesLists && labels.includes("DP1") && labels.includes("DP") ? [`DP1${OR}DP`] : [];
  return choice(
    [...labels, ...either].map((label) => [label, label]),
    value || labels[0],
  );
}

/**
 * @param {Command[]} settings
 * @param {Keys} values
 * @param {{path: string, takesLists: boolean}} options `path` is that of the list within its entry.
 */
export function valueList(settings, values, { path, takesLists }) {
  const sections = [...new Set(settings.map(({ section }) => section))];

  /** @param {[string, unknown]} pair */
  function rowOf([key, value]) {
    const code = settingNamed(settings, key)?.command ?? key;
    const optionsIn = (/** @type {string} */ section) =>
      settings
        .filter((each) => each.section === section)
        .map((each) => make("option", { value: each.command }, each.name));
    const which = make(
      "select",
      { required: true },
      !settingNamed(settings, key) && make("option", { value: code }, code || "Choose…"),
      ...sections.map((section) => make("optgroup", { label: capitalised(section) }, ...optionsIn(section))),
    );
    which.value = code;
    let control = valueControl(settingNamed(settings, key), valuesText(value), takesLists);
    const element = make(
      "div",
      { class: "fields" },
      field("Setting", "-", which),
      field("Value", "-", control),
    );
    which.addEventListener("change", () => {
      control = valueControl(settingNamed(settings, which.value), "", takesLists);
      element.lastChild?.replaceWith(field("Value", "-", control));
    });
    function read() {
      element.lastElementChild?.setAttribute("data-field", path + which.value);
      const all = takesLists ? control.value.split(OR) : [control.value];
      return /** @type {[string, unknown]} */ ([which.value, all.length > 1 ? all : control.value.trim()]);
    }
    return { element, read };
  }

  /** @param {Keys} keys */
  const pairsOf = (keys) => Object.entries(keys).filter(([key]) => key !== "locked");
  const list = rows(pairsOf(values), rowOf, {
    "Add a setting": () => /** @type {[string, unknown]} */ (["", ""]),
  });
  return {
    element: list.element,
    /** @param {Keys} others */
    show: (others) => list.show(pairsOf(others)),
    read() {
      const pairs = list.read();
      const twice = pairs.find(([code], place) => pairs.findIndex(([other]) => other === code) !== place);
      if (twice) throw mistake(path + twice[0], "this setting is given twice");
      return Object.fromEntries(pairs);
    },
  };
}
