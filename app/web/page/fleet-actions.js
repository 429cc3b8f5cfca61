// The bar that acts on the selected displays, and sums up their results.
import { setEach } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { make, setOptions, setText } from "./dom.js";
import { mayWrite, store } from "./store.js";
import { complaintOf, displays, numberText } from "./words.js";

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
 * @param {Set<string>} selected
 * @param {Map<string, import("./fleet-table.js").Outcome>} outcomes
 * @param {() => void} onChange
 * @param {() => void} showFailed
 */
export function fleetActions(selected, outcomes, onChange, showFailed) {
  let latest = { title: "" };
  let frame = 0;

  /**
   * @param {string} title
   * @param {Record<string, Value>} request
   */
  function act(title, request) {
    const action = (latest = { title });
    outcomes.clear();
    for (const id of selected) outcomes.set(id, { kind: "waiting", text: `${title}…`, action });
    onChange();
    setEach([...selected], request, (results) => {
      for (const result of results) {
        const complaint = complaintOf(result);
        // A failure is shown even if another action has begun since.
        if (complaint)
          outcomes.set(result.id, { kind: "failed", text: `${title}: failed. ${complaint}`, action });
        else if (outcomes.get(result.id)?.action === action)
          outcomes.set(result.id, { kind: "done", text: `${title}: done`, action });
      }
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(onChange);
    });
  }

  async function turnOff() {
    const question = `Turn off ${displays(selected.size)}?`;
    const consequence = "In some power saving modes, a display can only be turned on again by hand.";
    if (selected.size === 1 || (await isConfirmed(question, consequence, "Turn off")))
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
      act(`Set ${name} to ${field.value}`, { [command]: field.value });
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
    outcomes.clear();
    onChange();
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
  const buttons = make(
    "fieldset",
    { class: "buttons" },
    make("button", { class: "primary", click: () => act("Turn on", { POW: "ON" }) }, "Turn on"),
    make("button", { click: turnOff }, "Turn off"),
    make("button", { click: () => act("Mute", { MUT: "ON" }) }, "Mute"),
    make("button", { click: () => act("Unmute", { MUT: "OFF" }) }, "Unmute"),
    setter(input, "input", "MIN"),
    setter(volume, "volume", "VOL"),
  );
  const count = make("strong");
  const summary = make("span", { role: "status" });
  const failedButton = make("button", { class: "link", click: showFailed }, "Show the failed");
  const element = make(
    "section",
    { class: "actions", "aria-label": "Selected displays" },
    make("p", {}, count, summary, failedButton, make("button", { class: "link", click: clear }, "Clear")),
    buttons,
  );

  return {
    element,
    /** @param {Row[]} matching */
    show(matching) {
      element.hidden = selected.size === 0 && outcomes.size === 0;
      if (element.hidden) return;
      const unseen = selected.size - matching.filter((row) => selected.has(row.id)).length;
      setText(
        count,
        `${displays(selected.size)} selected${unseen > 0 ? `, ${unseen} hidden by filters` : ""}`,
      );
      buttons.disabled = !mayWrite() || selected.size === 0;
      const inputs = sharedInputs([...selected].flatMap((id) => store.rows?.get(id) ?? []));
      setOptions(
        input,
        ["", ...inputs].map((label) => [label, label || "Input"]),
      );

      const tally = { done: 0, failed: 0, waiting: 0, "failed an earlier action": 0 };
      for (const { kind, action } of outcomes.values())
        ++tally[action === latest ? kind : "failed an earlier action"];
      const failed = tally.failed + tally["failed an earlier action"];
      const parts = Object.entries(tally).flatMap(([kind, number]) =>
        number > 0 ? `${numberText(number)} ${kind}` : [],
      );
      setText(summary, parts.length > 0 ? `${latest.title}: ${parts.join(", ")}` : "");
      summary.className = `outcome ${tally.waiting ? "waiting" : failed ? "failed" : "done"}`;
      failedButton.hidden = failed === 0;
    },
  };
}
