// A display's network settings, as one form. They are checked, shown, and then sent in one request, since half of them
// can cut the link.
import { isConfirmed } from "./confirm.js";
import { complaints, control } from "./controls.js";
import { isWritable } from "./display-state.js";
import { make, setText, setValue } from "./dom.js";
import { firstMistake, hostOf } from "./network-check.js";
import { describe, outcomesOf } from "./outcomes.js";
import { changed, store } from "./store.js";
import { fullName, valueText } from "./words.js";

const TITLE = "Save the network settings";

/**
 * Those of a section's commands that make up the form. Empty unless the display's IP address is among them.
 * @param {Command[]} commands
 */
export function networkIn(commands) {
  if (!commands.some((each) => each.role === "ip_address" && isWritable(each))) return [];
  return commands.filter(
    (each) =>
      isWritable(each) && (each.kind === "ipv4" || each.role === "dhcp" || each.role === "save_network"),
  );
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @param {Command[]} commands
 * @returns {Part}
 */
export function networkForm(state, commands) {
  const dhcp = commands.find(({ role }) => role === "dhcp");
  const save = commands.find(({ role }) => role === "save_network");
  const addresses = commands.filter(({ kind }) => kind === "ipv4");
  const isStatic = () => !dhcp || state.setting(dhcp).shown !== "ON";
  /** @type {Action | null} What is typed stays until this is done, so that a failure loses none of it. */
  let sent = null;
  let showsMistake = false;

  /** @returns {[Command, string][]} */
  const typed = () => (isStatic() ? addresses.map((each) => [each, state.setting(each).shown.trim()]) : []);
  const mistake = () =>
    firstMistake(
      typed(),
      [...(store.rows?.values() ?? [])].filter(({ id }) => id !== state.id),
    );

  /** @param {[Command, string][]} settings */
  function ask(settings) {
    const facts = settings.flatMap(([command, value]) => {
      const [old, next] = [state.setting(command).reported, value].map((each) => valueText(command, each));
      const change = old === next ? [next] : [`${old} → `, make("strong", {}, next)];
      return [make("dt", {}, command.name), make("dd", {}, ...change)];
    });
    const details = /** @type {Details} */ (state.details());
    const advice = `planar2mqtt reaches it at ${details.address.startsWith("/") ? details.address : hostOf(details)}. If that changes, give it the new address in the configuration. A wrong setting may have to be undone at the display.`;
    return isConfirmed(`${TITLE} of ${fullName(details)}?`, [make("dl", {}, ...facts), advice], "Save");
  }

  /**
   * @param {Event} event
   * @returns {Promise<void>}
   */
  async function submit(event) {
    event.preventDefault();
    const [wrong] = mistake() ?? [];
    showsMistake = !!wrong;
    changed();
    if (wrong)
      return element
        .querySelector(/** @type {"input"} */ (`[data-command="${wrong.command}"] input`))
        ?.focus();

    const settings = typed();
    const mode = dhcp && state.setting(dhcp);
    /** @type {[Command, string][]} */
    const modes = dhcp && mode?.shown ? [[dhcp, mode.shown]] : [];
    if (!(await ask([...modes, ...settings]))) return;
    // DHCP goes last: once it is off, the display is at the address that was saved.
    if (save && isStatic()) settings.push([save, "PRESS"]);
    if (mode?.isUnsent || !isStatic()) settings.push(...modes);
    sent = {
      title: TITLE,
      values: Object.fromEntries(settings.map(([{ command }, value]) => [command, value])),
    };
    state.send(sent);
  }

  function undo() {
    showsMistake = false;
    for (const command of commands) state.type(command);
  }

  /** @type {import("./fields.js").MakeField} */
  function addressField(command, { type }) {
    const input = make("input", {
      type: "text",
      "aria-label": command.name,
      autocomplete: "off",
      input: () => type(input.value),
    });
    return {
      element: input,
      show({ shown, draft }) {
        if (!isStatic() && draft !== undefined) type();
        input.disabled = !isStatic();
        setValue(input, shown);
      },
    };
  }

  const parts = [
    ...(dhcp ? [control(state, dhcp, { isInForm: true })] : []),
    ...addresses.map((each) => control(state, each, { isInForm: true, makeField: addressField })),
  ];
  const hint = make("small");
  const error = make("small", { class: "outcome failed", role: "alert" });
  const success = make("small", { role: "status" });
  const failures = complaints(state.id);
  const undoButton = make("button", { type: "button", click: undo }, "Undo");
  const buttons = make(
    "fieldset",
    { class: "buttons" },
    make("button", { class: "primary" }, "Check and save…"),
    undoButton,
  );
  const element = make(
    "form",
    { class: "network", "aria-label": "Network settings", "data-command": save?.command, submit },
    ...parts.map((part) => part.element),
    make("div", { class: "foot" }, hint, error, buttons, success, failures.element),
  );

  function draw() {
    const outcomes = outcomesOf(state.id).filter(({ action }) => action.title === TITLE);
    const last = outcomes.at(-1);
    if (sent && last?.action === sent && last.state === "done") {
      for (const [code, value] of Object.entries(sent.values))
        if (state.drafts.get(code)?.trim() === value) state.drafts.delete(code);
      sent = null;
    }
    for (const part of parts) part.draw();
    const { lock, isEnabled } = state.setting(save ?? addresses[0]);
    buttons.disabled = !isEnabled;
    undoButton.hidden = !commands.some((each) => state.setting(each).isUnsent);
    setText(hint, lock || (isStatic() ? "" : "To give it a fixed address, turn DHCP off."));
    setText(error, showsMistake ? (mistake()?.[1] ?? "") : "");
    const news = last && last.state !== "failed" && !store.loss && undoButton.hidden ? describe(last) : null;
    setText(success, news?.text ?? "");
    success.className = `outcome ${news?.kind ?? ""}`;
    failures.show(outcomes);
  }
  return { element, draw };
}
