// Edits a schedule, with its week and its next changes in view. The gateway works those out, as it would run them.
import { card, make } from "./dom.js";
import { entryEditor } from "./entry-editor.js";
import { choice, field, mistake, rows, textBox } from "./forms.js";
import { closedRow, timeRow } from "./schedule-times.js";
import { week } from "./schedules-view.js";
import { groupText } from "./site-groups.js";
import { additionOf, groupIds, listOf, send } from "./site.js";
import { store } from "./store.js";
import { capitalised, fullName, sentence } from "./words.js";

const PAUSE_MS = 300;
/** @type {Record<string, {label: string, keys: Keys}>} Most schedules need no others. Each is made when it is first used. */
const READY_MADE = {
  "power-on": { label: "Turn on", keys: { POW: "ON" } },
  "power-off": { label: "Turn off", keys: { POW: "OFF" } },
};
const OFFICE_HOURS = [
  { days: "mon-fri", at: "07:00", scene: "power-on" },
  { at: "19:00", scene: "power-off" },
];

/** @param {Site} site */
function targetOptions(site) {
  const groups = [...groupIds(site)].map((id) => [id, `The group ${groupText(site, id)}`]);
  const displays = [...(store.rows?.values() ?? [])].map((row) => [row.id, fullName(row)]);
  return /** @type {[string, string][]} */ ([["", "Choose…"], ...groups, ...displays]);
}

/** @param {string} zone */
function zoneField(zone) {
  const box = textBox(zone, { list: "zones" });
  const element = field(
    "Time zone",
    "timezone",
    box,
    "Leave it empty for each display’s own, or else the gateway’s.",
  );
  element.append(
    make(
      "datalist",
      { id: "zones" },
      ...Intl.supportedValuesOf("timeZone").map((value) => make("option", { value })),
    ),
  );
  return { box, element };
}

/**
 * @param {Site} site
 * @param {string} givenId
 */
export function scheduleEditor(site, givenId) {
  const { keys, id, edit, view } = entryEditor(site, "schedules", givenId, "schedules");
  const unmade = Object.keys(READY_MADE).filter((scene) => !site.scenes.has(scene));
  const scenes = /** @type {[string, string][]} */ ([
    ...unmade.map((scene) => [scene, READY_MADE[scene].label]),
    ...[...site.scenes.keys()].map((scene) => [scene, scene]),
  ]);
  const options = targetOptions(site);
  /** @param {unknown} target */
  function targetRow(target) {
    const select = Object.assign(choice(options, `${target}`), { required: true });
    return { element: make("div", {}, field("Group or display", "-", select)), read: () => select.value };
  }
  const lists = {
    for: rows(givenId ? listOf(keys.for) : [""], targetRow, { "Add a group or display": () => "" }),
    times: rows(givenId ? listOf(keys.times) : OFFICE_HOURS, (time) => timeRow(scenes, time), {
      "Add a weekly time": () => ({ days: "mon-fri", scene: scenes[0][0] }),
      "Add a time on a date": () => ({ date: "", scene: scenes[0][0] }),
    }),
    except: rows(listOf(keys.except), closedRow, { "Add closed days": () => "" }),
  };
  const zone = zoneField(givenId ? (keys.timezone ?? "") : Intl.DateTimeFormat().resolvedOptions().timeZone);

  function edits() {
    for (const [key, list] of Object.entries(lists))
      list.inputs().forEach(({ element }, place) => (element.dataset.field = `${key}/${place}`));
    const [targets, times, except] = [lists.for.read(), lists.times.read(), lists.except.read()];
    if (targets.length === 0 || targets.includes("")) throw mistake("for", "choose whom it is for");
    if (times.length === 0) throw mistake("times", "a schedule needs at least one time");
    const dayless = times.findIndex(({ days }) => days?.length === 0);
    if (dayless >= 0) throw mistake(`times/${dayless}`, "tick at least one day");
    const needed = unmade.filter((scene) => times.some((time) => time.scene === scene));
    return [
      edit({
        for: targets,
        timezone: zone.box.value.trim(),
        except: except.length > 0 ? except : null,
        times,
      }),
      ...needed.map((scene) => additionOf(site, `scenes/${scene}`, READY_MADE[scene].keys)),
    ];
  }

  const [overview, coming] = [make("div"), make("div", { role: "status" })];
  const soonest = make("small", { "aria-hidden": "true" });
  let latest = 0;
  /** @param {number} own */
  async function look(own) {
    if (own !== latest) return;
    overview.replaceChildren(week({ times: lists.times.read().filter(({ at }) => at) }));
    const lines = await (async () => send(edits(), { isDryRun: true }))().then(
      ({ next, warnings }) => [
        ...(next?.[id()]?.length ? next[id()].map(capitalised) : ["Nothing is to come."]),
        ...warnings.map(sentence),
      ],
      ({ message, refusals }) => [`Not known yet: ${refusals?.[0]?.words ?? message}.`],
    );
    if (own !== latest) return;
    soonest.textContent = `Next: ${lines[0]}`;
    coming.replaceChildren(make("ul", { class: "coming" }, ...lines.map((line) => make("li", {}, line))));
  }

  /** @type {(title: string, key: string, ...children: (Node | false)[]) => HTMLElement} */
  const section = (title, key, ...children) =>
    card(title, make("div", { class: "stack", "data-field": key }, ...children));
  const whole = view(
    [
      section("For", "for", lists.for.element),
      section(
        "Times",
        "times",
        make("small", {}, "A time that a display misses is made up for, unless you say until when."),
        lists.times.element,
        zone.element,
      ),
      section(
        "Closed",
        "except",
        make("small", {}, "The weekly times don’t run on these days."),
        lists.except.element,
      ),
      section("Next changes", "-", coming, overview),
    ],
    edits,
    "Its displays stay as they are now.",
  );
  whole.element.querySelector(".save-bar")?.prepend(soonest);
  whole.element.addEventListener("input", () => {
    coming.firstElementChild?.classList.add("quiet");
    setTimeout(look, PAUSE_MS, ++latest);
  });
  if (!keys.locked) look(latest);
  return whole;
}
