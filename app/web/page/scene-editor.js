// Edits a scene, which may start from what a display shows now.
import { address } from "./address.js";
import { fetchDetails } from "./api.js";
import { card, make } from "./dom.js";
import { entryEditor } from "./entry-editor.js";
import { button, choice, field, mistake } from "./forms.js";
import { fetchSettings, post } from "./site.js";
import { store } from "./store.js";
import { valueList } from "./value-list.js";
import { fullName, sentence } from "./words.js";

const EVERYDAY = ["POW", "MIN", "VOL", "MUT", "BRI", "BLC", "CON"];

/**
 * They are read afresh, since most are polled only now and then.
 * @param {string} id
 * @param {Command[]} settings
 * @returns {Promise<Keys>}
 */
async function presentValues(id, settings) {
  const { commands = [], status } = await fetchDetails(id, true);
  if (status === "standby" || status === "asleep") return { POW: "OFF" };
  const parts = new Set(commands.flatMap((each) => (each.kind === "wall" ? [] : (each.parts ?? []))));
  const isKept = (/** @type {Command} */ { command, kind }) =>
    kind !== "wall" && !parts.has(command) && settings.some((each) => each.command === command);
  const { values, errors } = await post(
    `displays/${id}/get`,
    commands.filter(isKept).map(({ command }) => command),
  );
  const known = Object.entries(values).filter(([, value]) => value !== null);
  if (known.length === 0) throw new Error(errors[0]?.message ?? "it gave no value");
  return Object.fromEntries(known);
}

/**
 * @param {Site} site
 * @param {string} id
 */
export async function sceneEditor(site, id) {
  const { keys, edit, view } = entryEditor(site, "scenes", id, "setup");
  const settings = await fetchSettings();
  const values = valueList(settings, id ? keys : { POW: "ON" }, { path: "", takesLists: true });
  const rows = [...(store.rows?.values() ?? [])];
  const from = address.params.get("from") ?? "";
  const source = choice(
    [["", "Choose…"], ...rows.map((row) => /** @type {[string, string]} */ ([row.id, fullName(row)]))],
    from,
  );
  const outcome = make("small", { role: "status" });
  let latest = 0;

  /** @param {Command[]} wanted */
  async function take(wanted) {
    const [own, name] = [++latest, source.selectedOptions[0].text];
    outcome.textContent = source.value ? `Reading ${name}…` : "Choose a display first.";
    if (!source.value) return;
    const news = await presentValues(source.value, wanted).then(
      (present) => ({ present, text: `The list below now has what ${name} shows.` }),
      ({ message }) => ({ present: null, text: `${name} could not be read. ${sentence(message)}` }),
    );
    if (own !== latest) return;
    outcome.textContent = news.text;
    if (news.present) values.show(news.present);
  }

  const everyday = settings.filter(({ command }) => EVERYDAY.includes(command));
  if (from) take(everyday);
  const takers = make(
    "div",
    { class: "buttons" },
    button("Take its everyday settings", () => take(everyday)),
    button("Take all its settings", () => take(settings)),
  );
  function edits() {
    const entered = values.read();
    if (Object.keys(entered).length === 0) throw mistake("none", "a scene needs at least one setting");
    return [edit(entered)];
  }
  return view(
    [
      rows.length > 0 &&
        card(
          "Start from a display",
          make("div", { class: "stack" }, field("Display", "-", source), takers, outcome),
        ),
      card("Settings", values.element),
    ],
    edits,
    "An override with it is released, and its entities in Home Assistant are removed.",
  );
}
