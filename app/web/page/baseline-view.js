// The view of the settings that differ from their baseline, and of putting them right.
import { address } from "./address.js";
import { commandsByFamily } from "./command-names.js";
import { emptyState, make, setContent, setText } from "./dom.js";
import { showFetchFailure } from "./notices.js";
import { describe, outcomesOf } from "./outcomes.js";
import { records } from "./records.js";
import { setEach } from "./requests.js";
import "./scenes.js";
import { isReadOnly, mayWrite, rowWatchers, store } from "./store.js";
import { displays, fullName, isPowered, numberText, valueText } from "./words.js";

const MOST_SHOWN = 200;
const TITLE = "Apply the baseline";

/** @returns {View} */
export function baselineView() {
  /** @type {ReturnType<typeof records<AuditRow>>} */
  const audit = records();
  const commands = commandsByFamily();
  let news = 0;
  /** @type {Map<string, AuditRow[]>} By display. */
  let differences = new Map();
  /** @type {Map<string, ReturnType<typeof item>>} */
  const items = new Map();
  const noteRow = (/** @type {Row} */ row) => void (news += +(!!row.differences || differences.has(row.id)));
  rowWatchers.add(noteRow);

  /** A display takes settings only while it is on. */
  const ready = (/** @type {string[]} */ ids) =>
    ids.filter(
      (id) =>
        differences.has(id) && store.rows?.has(id) && isPowered(/** @type {Row} */ (store.rows.get(id))),
    );

  /** @param {string[]} ids */
  function apply(ids) {
    /** @type {Map<string, string[]>} */
    const byValues = new Map();
    for (const id of ready(ids)) {
      const values = JSON.stringify(
        Object.fromEntries(differences.get(id)?.map(({ command, wanted }) => [command, `${wanted}`]) ?? []),
      );
      if (!byValues.has(values)) byValues.set(values, []);
      byValues.get(values)?.push(id);
    }
    const selectedAt = Date.now();
    for (const [values, alike] of byValues)
      setEach(alike, { title: TITLE, values: JSON.parse(values), selectedAt });
  }

  /** @param {string} id */
  function item(id) {
    const [link, list, note] = [make("a", { href: `#/displays/${id}` }), make("ul"), make("small")];
    const button = make("button", { click: () => apply([id]) }, "Apply");
    const element = make("li", { class: "with-button" }, make("div", {}, link, list, note), button);
    /** @param {Row} row */
    function draw(row) {
      const own = differences.get(id) ?? [];
      setText(link, fullName(row));
      const line = (/** @type {AuditRow} */ { command: code, actual, wanted }) => {
        const command = commands.of(row).find((each) => each.command === code) ?? { name: code };
        return make(
          "li",
          {},
          `${command.name} is ${valueText(command, actual, row)}, and its baseline is ${valueText(command, wanted, row)}.`,
        );
      };
      setContent(
        list,
        own.length > 0
          ? own.map(line)
          : [make("li", { class: "outcome done" }, "It is as its baseline says.")],
      );
      const last = outcomesOf(id)
        .filter(({ action, state }) => action.title === TITLE && state !== "done")
        .at(-1);
      const { kind, text } = last
        ? describe(last)
        : {
            kind: "past",
            text: own.length > 0 && !isPowered(row) ? "Turn it on to change its settings." : "",
          };
      note.className = `outcome ${kind}`;
      setText(note, text);
      button.hidden = isReadOnly();
      button.disabled = !mayWrite() || ready([id]).length === 0;
      button.setAttribute("aria-label", `Apply to ${fullName(row)}`);
    }
    return { element, draw };
  }

  const all = make("button", { class: "primary", click: () => apply([...differences.keys()]) });
  const tally = make("p", { role: "status" });
  const troubles = make("div", { role: "alert" });
  const list = make("ul", { class: "card differences" });
  const none = emptyState("Nothing differs", "Every setting that has been read is as its baseline says.");

  function draw() {
    document.title = "Baseline · Displays";
    audit.follow("audit", news);
    const only = address.params.get("id");
    differences = new Map();
    for (const each of audit.items ?? []) {
      if (each.source === "baseline" && each.actual !== null && (!only || each.id === only))
        differences.set(each.id, [...(differences.get(each.id) ?? []), each]);
    }
    // One that has been put right stays, so that no other button moves under the pointer.
    for (const id of [...differences.keys()].slice(0, MOST_SHOWN)) {
      if (!items.has(id)) list.append(items.set(id, item(id)).get(id)?.element ?? "");
    }
    for (const [id, { element, draw }] of items) {
      const row = store.rows?.get(id);
      element.hidden = !row || (!!only && id !== only);
      if (row) draw(row);
    }
    const count = ready([...differences.keys()]).length;
    const part = differences.size > MOST_SHOWN ? ` The first ${numberText(MOST_SHOWN)} are shown.` : "";
    setText(tally, audit.items ? `${displays(differences.size)} with differences.${part}` : "Loading…");
    setText(all, count > 0 ? `Apply to ${displays(count)}` : "Apply");
    all.hidden = isReadOnly() || items.size < 2;
    all.disabled = !mayWrite() || count === 0;
    list.hidden = items.size === 0;
    none.hidden = !audit.items || !list.hidden;
    showFetchFailure(troubles, audit.failure);
  }

  return {
    element: make(
      "div",
      { class: "stack" },
      make("h1", { tabindex: -1 }, "Differences from the baseline"),
      troubles,
      make("div", { class: "with-button" }, tally, all),
      none,
      list,
    ),
    draw,
    leave() {
      rowWatchers.delete(noteRow);
      audit.leave();
    },
  };
}
