// The table of displays. Rows are drawn as the user scrolls towards them, so a large fleet is as quick as a small one.
import { make, setContent, setText } from "./dom.js";
import { scenes } from "./later-view.js";
import { describe, outcomesOf } from "./outcomes.js";
import { changed, isReadOnly } from "./store.js";
import { displays, fullName, isPowered, powerOf, showStatus, switchText, valueText } from "./words.js";

const ROWS_AT_A_TIME = 25;
const MOST_NOTES = 4;

/**
 * A control's success needs no word here.
 * @param {Row} row
 */
function notesOn({ id, not_as_wanted: unmet = [] }) {
  const told = outcomesOf(id).filter(({ state, action }) => state !== "done" || action.selectedAt);
  return [
    ...unmet.map(({ name, wanted }) =>
      make("small", { class: "caution" }, `${name} is not as wanted: it should be ${wanted}.`),
    ),
    ...told
      .slice(-MOST_NOTES)
      .map(describe)
      .map(({ kind, text }) => make("small", { class: `outcome ${kind}` }, text)),
  ];
}

/**
 * @param {string} id
 * @param {(id: string, isSelected: boolean) => void} select
 */
function tableRow(id, select) {
  const box = make("input", { type: "checkbox", change: () => select(id, box.checked) });
  const link = make("a", { href: `#/displays/${id}` });
  const about = make("small");
  const areaLine = make("small", { class: "narrow" });
  const notes = make("div");
  const badge = make("span");
  const [area, power, input, volume] = ["wide", "wide", "input", "volume"].map((kind) =>
    make("td", { class: kind }),
  );
  const element = make(
    "tr",
    { "data-place": id },
    make("td", { class: "pick" }, make("label", {}, box)),
    make("th", { scope: "row" }, link, areaLine, about, notes),
    area,
    make("td", { class: "status" }, badge),
    power,
    input,
    volume,
  );
  /**
   * @param {Row} row
   * @param {boolean} isSelected
   */
  function show(row, isSelected) {
    const { MIN, VOL, MUT } = row.values;
    box.checked = isSelected;
    box.setAttribute("aria-label", `Select ${fullName(row)}`);
    element.classList.toggle("selected", isSelected);
    element.classList.toggle("off", !isPowered(row));
    setText(link, row.name);
    setText(about, [row.model, row.address].filter(Boolean).join(" · "));
    setText(area, row.area ?? "");
    setText(areaLine, row.area ?? "");
    showStatus(badge, row);
    setText(power, switchText(powerOf(row)));
    setText(input, valueText({ role: "input" }, MIN, row));
    setText(volume, VOL === null ? "–" : MUT === "ON" ? `${VOL}, muted` : String(VOL));
    setContent(notes, [...(scenes()?.notesOn(row) ?? []), ...notesOn(row)]);
  }
  return { element, show };
}

/**
 * @param {Set<string>} selected
 * @param {() => void} goToActions
 */
export function fleetTable(selected, goToActions) {
  let limit = ROWS_AT_A_TIME;
  /** @type {Row[]} */
  let matching = [];
  /** @type {Map<string, ReturnType<typeof tableRow>>} */
  let drawn = new Map();

  /** @type {(ids: string[], isSelected: boolean) => void} */
  const select = (ids, isSelected) => {
    for (const id of ids) selected[isSelected ? "add" : "delete"](id);
    changed();
  };
  const drawMore = () => {
    limit += ROWS_AT_A_TIME;
    changed();
  };
  const all = make("input", {
    type: "checkbox",
    change: () =>
      select(
        matching.map((row) => row.id),
        all.checked,
      ),
  });
  const body = make("tbody");
  const more = make("button", { class: "more", click: drawMore });
  new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && drawMore(), {
    rootMargin: "400px",
  }).observe(more);

  const headings = Object.entries({
    Display: "",
    Area: "wide",
    Status: "status",
    Power: "wide",
    Input: "input",
    Volume: "volume",
  });
  const head = make(
    "tr",
    {},
    make("td", { class: "pick" }, make("label", {}, all)),
    ...headings.map(([title, kind]) => make("th", { scope: "col", class: kind }, title)),
  );
  const table = make("table", { class: "fleet", "aria-label": "Displays" }, make("thead", {}, head), body);

  // The actions follow the last row, so the next stop after a ticked box leads straight to them.
  const shortcut = make("button", { class: "shortcut primary", click: goToActions }, "Go to the actions");
  const offerShortcut = (/** @type {Event} */ { target }) => {
    if (!(target instanceof HTMLInputElement)) return;
    if (target.checked) target.closest("td")?.append(shortcut);
    else shortcut.remove();
  };
  for (const name of ["focusin", "change"]) table.addEventListener(name, offerShortcut);

  return {
    element: make("div", { class: "card flush" }, table, more),
    rewind: () => void (limit = ROWS_AT_A_TIME),

    /**
     * @param {Row[]} rows
     * @param {string | null} firstInView is drawn, with a screenful after it
     */
    show(rows, firstInView) {
      matching = rows;
      if (firstInView && !drawn.has(firstInView))
        limit = Math.max(limit, rows.findIndex(({ id }) => id === firstInView) + 1 + ROWS_AT_A_TIME);
      const shown = rows.slice(0, limit);
      const before = drawn;
      drawn = new Map(
        shown.map(({ id }) => [
          id,
          before.get(id) ?? tableRow(id, (one, isSelected) => select([one], isSelected)),
        ]),
      );
      for (const [id, { element }] of before) if (!drawn.has(id)) element.remove();
      // Rows that stay are not moved, since that would take the keyboard's focus from them.
      let place = body.firstChild;
      for (const row of shown) {
        const { element, show } = /** @type {ReturnType<typeof tableRow>} */ (drawn.get(row.id));
        show(row, selected.has(row.id));
        if (element === place) place = element.nextSibling;
        else body.insertBefore(element, place);
      }

      const count = selected.size === 0 ? 0 : rows.filter((row) => selected.has(row.id)).length;
      all.checked = count > 0 && count === rows.length;
      all.indeterminate = count > 0 && count < rows.length;
      all.setAttribute("aria-label", `Select all ${displays(rows.length)}`);
      table.classList.toggle("fixed", isReadOnly());
      more.hidden = rows.length <= limit;
      setText(more, `Show more of the ${displays(rows.length)}`);
    },
  };
}
