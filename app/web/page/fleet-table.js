// The table of displays. Rows are drawn as the user scrolls towards them, so a large fleet is as quick as a small one.
import { make, setText } from "./dom.js";
import { mayWrite } from "./store.js";
import { displays, inputName, isPowered, powerOf, showStatus, switchText } from "./words.js";

const ROWS_AT_A_TIME = 25;

/** @typedef {{kind: "waiting" | "done" | "failed", text: string, action: object}} Outcome */

/**
 * @param {string} id
 * @param {(id: string, isSelected: boolean) => void} select
 */
function tableRow(id, select) {
  const box = make("input", { type: "checkbox", change: () => select(id, box.checked) });
  const link = make("a", { href: `#/displays/${id}` });
  const about = make("small");
  const outcome = make("small");
  const badge = make("span");
  const [area, power, input, volume] = ["wide", "wide", "input", "volume"].map((kind) =>
    make("td", { class: kind }),
  );
  const element = make(
    "tr",
    {},
    make("td", { class: "pick" }, make("label", {}, box)),
    make("th", { scope: "row" }, link, about, outcome),
    area,
    make("td", { class: "status" }, badge),
    power,
    input,
    volume,
  );
  /**
   * @param {Row} row
   * @param {boolean} isSelected
   * @param {Outcome | undefined} last
   */
  function show(row, isSelected, last) {
    const { MIN, VOL, MUT } = row.values;
    box.checked = isSelected;
    box.ariaLabel = `Select ${row.name}`;
    element.classList.toggle("selected", isSelected);
    element.classList.toggle("off", !isPowered(row));
    setText(link, row.name);
    setText(about, [row.model, row.address].filter(Boolean).join(" · "));
    setText(area, row.area ?? "");
    showStatus(badge, row);
    setText(power, switchText(powerOf(row)));
    setText(input, MIN === null ? "–" : inputName(row, String(MIN)));
    setText(volume, VOL === null ? "–" : MUT === "ON" ? `${VOL}, muted` : String(VOL));
    setText(outcome, last?.text ?? "");
    outcome.className = last ? `outcome ${last.kind}` : "";
  }
  return { element, show };
}

/**
 * @param {Set<string>} selected
 * @param {Map<string, Outcome>} outcomes
 * @param {() => void} onChange
 */
export function fleetTable(selected, outcomes, onChange) {
  let limit = ROWS_AT_A_TIME;
  /** @type {Row[]} */
  let matching = [];
  /** @type {Map<string, ReturnType<typeof tableRow>>} */
  let drawn = new Map();

  /** @type {(ids: string[], isSelected: boolean) => void} */
  const select = (ids, isSelected) => {
    for (const id of ids) selected[isSelected ? "add" : "delete"](id);
    onChange();
  };
  const drawMore = () => {
    limit += ROWS_AT_A_TIME;
    onChange();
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

  return {
    element: make("div", { class: "card flush" }, table, more),
    rewind: () => void (limit = ROWS_AT_A_TIME),

    /** @param {Row[]} rows */
    show(rows) {
      matching = rows;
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
        show(row, selected.has(row.id), outcomes.get(row.id));
        if (element === place) place = element.nextSibling;
        else body.insertBefore(element, place);
      }

      const count = selected.size === 0 ? 0 : rows.filter((row) => selected.has(row.id)).length;
      all.checked = count > 0 && count === rows.length;
      all.indeterminate = count > 0 && count < rows.length;
      all.ariaLabel = `Select all ${displays(rows.length)}`;
      table.classList.toggle("fixed", !mayWrite());
      more.hidden = rows.length <= limit;
      setText(more, `Show more of the ${displays(rows.length)}`);
    },
  };
}
