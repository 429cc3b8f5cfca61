// What the list and a display's view show of scenes and overrides. Only a gateway that has scenes needs this script.
import { isConfirmed } from "./confirm.js";
import { addStyle, make, setContent, setOptions, setText } from "./dom.js";
import { setEach } from "./requests.js";
import { isReadOnly, mayWrite, store } from "./store.js";
import { displays, namesOf, numberText, timeText } from "./words.js";

await addStyle("scenes.css");

const DURATIONS = {
  "": "Until released",
  "30m": "For 30 minutes",
  "1h": "For 1 hour",
  "2h": "For 2 hours",
  "8h": "For 8 hours",
};

/**
 * The choice of a scene, to apply once or to hold as an override.
 * @param {() => Row[]} chosen
 * @param {(title: string, values: Record<string, string>) => void} act
 * @returns {Part}
 */
export function sceneForm(chosen, act) {
  const scene = make("select", { "aria-label": "Scene", required: true });
  const duration = make("select", { "aria-label": "Length of the override" });
  setOptions(duration, Object.entries(DURATIONS));

  /** @param {boolean} isOverride */
  async function send(isOverride) {
    if (!scene.reportValidity()) return;
    const [id, length, rows] = [scene.value, duration.value, chosen()];
    const turnsOff = store.gateway?.scenes.find((each) => each.id === id)?.values.POW === "OFF";
    const question = `Turn off ${displays(rows.length)} with the scene ${id}?`;
    if (turnsOff && rows.length > 1 && !(await isConfirmed(question, [`${namesOf(rows)}.`], "Turn off")))
      return;
    if (isOverride) act(`Override with ${id}`, { OVERRIDE: `${id} ${length}`.trim() });
    else act(`Apply ${id}`, { SCENE: id });
  }

  const apply = make("button", { title: "Writes its values once", click: () => send(false) }, "Apply");
  const title = "Holds its values, and puts back what was there when it is released";
  const override = make("button", { title, click: () => send(true) }, "Override");
  return {
    element: make(
      "div",
      { class: "buttons scene-form" },
      make("div", { class: "joined" }, scene, apply),
      make("div", { class: "joined" }, duration, override),
    ),
    draw: () =>
      setOptions(scene, [
        ["", "Scene"],
        ...(store.gateway?.scenes ?? []).map(({ id }) => /** @type {[string, string]} */ ([id, id])),
      ]),
  };
}

/**
 * @param {string} scene
 * @param {() => Row[]} overridden
 */
function banner(scene, overridden) {
  const text = make("span");
  const release = (/** @type {Event} */ click) => {
    // A second click might land on the next banner, which has moved up.
    if (/** @type {MouseEvent} */ (click).detail > 1) return;
    const ids = overridden().map(({ id }) => id);
    setEach(ids, { title: `Release ${scene}`, values: { OVERRIDE: "RELEASE" }, selectedAt: Date.now() });
  };
  const button = make(
    "button",
    { class: "primary", "aria-label": `Release ${scene}`, click: release },
    "Release",
  );
  const element = make(
    "div",
    { class: "notice asleep override" },
    make("p", {}, make("strong", {}, `Override: ${scene}.`), " ", text),
    button,
  );
  function draw(/** @type {boolean} */ isOwnView) {
    const rows = overridden();
    const ends = rows.map(({ override }) => override?.ends ?? "").sort();
    const until = ends[0] ? `until ${timeText(ends.at(-1) ?? "")}` : "until it is released";
    setText(
      text,
      isOwnView
        ? `It holds this display ${until}.`
        : `It holds ${displays(rows.length)} ${until}: ${namesOf(rows)}.`,
    );
    button.hidden = isReadOnly();
    button.disabled = !mayWrite() || !store.isCurrent;
  }
  return { element, draw };
}

/** @type {Map<string, ReturnType<typeof banner>>} By the view's display and the scene. */
let banners = new Map();

/**
 * A display's own view has a banner for that display alone, so that its button releases no other.
 * @param {HTMLElement} holder
 * @param {string} id of the display in view, or empty
 */
export function showOverrides(holder, id) {
  const overridden = () =>
    (id ? [store.rows?.get(id)] : [...(store.rows?.values() ?? [])])
      .filter((row) => !!row)
      .filter((row) => row.override);
  const scenes = [...new Set(overridden().map(({ override }) => `${override?.scene}`))];
  const before = banners;
  banners = new Map(
    scenes.map((scene) => [
      `${id} ${scene}`,
      before.get(`${id} ${scene}`) ??
        banner(scene, () => overridden().filter(({ override }) => override?.scene === scene)),
    ]),
  );
  for (const [key, { element }] of before) if (!banners.has(key)) element.remove();
  for (const { element, draw } of banners.values()) {
    draw(!!id);
    if (!element.isConnected) holder.append(element);
  }
}

/**
 * @param {HTMLElement} holder
 * @param {Row[]} rows
 */
export function showBaselineCount(holder, rows) {
  const count = rows.filter((row) => row.differences).length;
  const text =
    count === 1 ? "1 differs from its baseline" : `${numberText(count)} differ from their baseline`;
  setContent(holder, count > 0 ? [make("a", { href: "#/baseline" }, text)] : []);
}

/**
 * For under a display's name in the list.
 * @param {Row} row
 */
export const notesOn = ({ override, paused }) =>
  [override && `Override: ${override.scene}`, paused && "Schedule paused"].flatMap((text) =>
    text ? make("small", { class: "programme" }, text) : [],
  );
