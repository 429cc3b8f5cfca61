// The bar that acts on the selected displays, and sums up their results.
import { isConfirmed } from "./confirm.js";
import { make, setOptions, setText } from "./dom.js";
import { filterBy } from "./fleet-filters.js";
import { scenes } from "./later-view.js";
import { dismiss, outcomes } from "./outcomes.js";
import { setEach } from "./requests.js";
import { changed, mayManage, mayWrite, store } from "./store.js";
import { displays, namesOf, numberText, timeText } from "./words.js";

/**
 * The inputs that every display of a known family has.
 * @param {Row[]} rows
 */
function sharedInputs(rows) {
  const inputs = store.gateway?.inputs ?? {};
  const families = new Set(rows.flatMap((row) => row.family ?? []));
  const lists = (families.size > 0 ? [...families] : Object.keys(inputs)).map(
    (family) => inputs[family] ?? [],
  );
  return lists[0].filter((label) => lists.every((list) => list.includes(label)));
}

/**
 * How the latest action on a selection has gone, and on how many displays any other has failed or still waits.
 * @param {Row[]} chosen
 */
function summary(chosen) {
  const all = [...outcomes.values()].flat();
  const latest = all.reduce((time, { action }) => Math.max(time, action.selectedAt ?? 0), 0);
  const own = all.filter(({ action }) => action.selectedAt === latest);
  /** @type {(state: string) => number} */
  const earlier = (state) =>
    new Set(all.flatMap((each) => (each.action.selectedAt !== latest && each.state === state ? each.id : [])))
      .size;
  const tally = { done: 0, "not in full": 0, "already off": 0, failed: 0, waiting: 0 };
  for (const { state, failure, caveats } of own)
    ++tally[state !== "done" ? state : failure ? "already off" : caveats ? "not in full" : state];
  const others = {
    "failed an earlier action": earlier("failed"),
    "waiting for an earlier action": earlier("waiting"),
  };
  const counts = Object.entries({ ...tally, ...others })
    .flatMap(([kind, number]) => (number > 0 ? `${numberText(number)} ${kind}` : []))
    .join(", ");
  const hasFailed = all.some(({ state }) => state === "failed");
  const isWaiting = all.some(({ state }) => state === "waiting");
  // It must not pass for news of displays that have been ticked since.
  const reached = new Set(own.map(({ id }) => id));
  const wasForOthers = chosen.some(({ id }) => !reached.has(id));
  const isPast =
    !isWaiting &&
    all.every(
      ({ isPast, state, action }) =>
        isPast || (state === "done" && (wasForOthers || action.selectedAt !== latest)),
    );
  const when = wasForOthers ? "Earlier, on another selection: " : "";
  return {
    text: own.length > 0 ? `${when}${own[0].action.title}: ${counts} (${timeText(latest)})` : counts,
    kind: isPast ? "past" : isWaiting ? "waiting" : hasFailed ? "failed" : "done",
    hasFailed,
  };
}

/** @param {{selected: Set<string>, actedOn: Set<string>, chosen: () => Row[]}} fleet */
export function fleetActions({ selected, actedOn, chosen }) {
  /**
   * @param {string} title
   * @param {Record<string, string>} values
   */
  function act(title, values) {
    const ids = chosen().map(({ id }) => id);
    for (const id of ids) actedOn.add(id);
    setEach(ids, { title, values, selectedAt: Date.now() });
  }

  async function turnOff() {
    const asked = chosen();
    const consequence = "In some power saving modes, a display can only be turned on again by hand.";
    const question = `Turn off ${displays(asked.length)}?`;
    if (asked.length > 1 && !(await isConfirmed(question, [`${namesOf(asked)}.`, consequence], "Turn off")))
      return;
    // Some may have left the filter while the question stood, and none can have been ticked.
    act("Turn off", { POW: "OFF" });
  }

  /**
   * A value is sent by its button, since the arrow keys pass through others on the way to it.
   * @param {HTMLInputElement | HTMLSelectElement} field
   * @param {string} name
   * @param {string} command
   */
  function setter(field, name, command) {
    const submit = (/** @type {Event} */ event) => {
      event.preventDefault();
      const value = field.type === "number" ? String(Number(field.value)) : field.value;
      act(`Set ${name} to ${value}`, { [command]: value });
    };
    return make(
      "form",
      { class: "joined", submit },
      field,
      make("button", { "aria-label": `Set ${name}` }, "Set"),
    );
  }

  function clear() {
    selected.clear();
    actedOn.clear();
    for (const id of [...outcomes.keys()]) dismiss(id, () => true);
    changed();
  }

  const input = make("select", { "aria-label": "Input", required: true });
  const volume = make("input", {
    type: "number",
    min: 0,
    max: 100,
    required: true,
    placeholder: "Volume",
    "aria-label": "Volume",
  });
  const turnOn = make("button", { class: "primary", click: () => act("Turn on", { POW: "ON" }) }, "Turn on");
  const buttons = make(
    "fieldset",
    { class: "buttons" },
    turnOn,
    make("button", { click: turnOff }, "Turn off"),
    make("button", { click: () => act("Mute", { MUT: "ON" }) }, "Mute"),
    make("button", { click: () => act("Unmute", { MUT: "OFF" }) }, "Unmute"),
    setter(input, "input", "MIN"),
    setter(volume, "volume", "VOL"),
  );
  /** @type {Part | undefined} */
  let sceneForm;
  const count = make("strong");
  const results = make("span", { role: "status" });
  const failedButton = make(
    "button",
    { class: "link", click: () => filterBy({ failed: "yes" }) },
    "Show the failed",
  );
  const edit = () => (location.hash = `#/edit/${chosen().map(({ id }) => id)}`);
  const editButton = make("button", { class: "link", click: edit }, "Edit");
  const element = make(
    "section",
    { class: "actions", "aria-label": "Selected displays", tabindex: -1 },
    make(
      "p",
      {},
      count,
      editButton,
      results,
      failedButton,
      make("button", { class: "link", click: clear }, "Clear"),
    ),
    buttons,
  );

  return {
    element,
    // Not on a button, which a second press of Enter would set off.
    focus: () => element.focus(),
    /** @param {Row[]} rows */
    show(rows) {
      const { text, kind, hasFailed } = summary(rows);
      element.hidden = rows.length === 0 && !text;
      if (element.hidden) return;
      setText(count, rows.length > 0 ? `${displays(rows.length)} selected` : "None selected");
      buttons.hidden = rows.length === 0;
      editButton.hidden = buttons.hidden || !mayManage();
      buttons.disabled = !mayWrite() || !store.isCurrent;
      setOptions(
        input,
        ["", ...sharedInputs(rows)].map((label) => [label, label || "Input"]),
      );
      sceneForm ??= scenes()?.sceneForm(chosen, act);
      if (sceneForm) {
        sceneForm.draw();
        sceneForm.element.hidden = !scenes();
        if (!sceneForm.element.isConnected) buttons.append(sceneForm.element);
      }
      setText(results, text);
      results.className = `outcome ${kind}`;
      failedButton.hidden = !hasFailed;
    },
  };
}
