// The parts of the editors' forms. A mistake shows beside the field whose `data-field` the gateway names.
import { CallError } from "./api.js";
import { addStyle, make, setOptions } from "./dom.js";
import { notice } from "./notices.js";
import { changed, mayWrite } from "./store.js";
import { sentence } from "./words.js";

await addStyle("manage.css");

let lastId = 0;
const newId = () => `field-${++lastId}`;

/**
 * @param {unknown} value
 * @param {Record<string, string | number | boolean>} attributes
 */
export const textBox = (value = "", attributes = {}) =>
  make("input", { type: "text", autocomplete: "off", spellcheck: "false", value: `${value}`, ...attributes });

/**
 * A value that is not among the options is added to them, so that a save doesn't lose it.
 * @param {[value: string, label: string][]} options
 * @param {string} value
 */
export function choice(options, value = options[0][0]) {
  const select = make("select");
  setOptions(select, options.some(([each]) => each === value) ? options : [...options, [value, value]]);
  select.value = value;
  return select;
}

/**
 * @param {string} label
 * @param {string} key
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export function field(label, key, control, hint) {
  control.id = newId();
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return make(
    "div",
    { class: "field", "data-field": key },
    make("label", { for: control.id }, label),
    control,
    hint && make("small", { id: `${control.id}-hint` }, hint),
  );
}

/**
 * @param {string | Node} label
 * @param {boolean} isChecked
 */
export function tick(label, isChecked) {
  const box = make("input", { type: "checkbox", checked: isChecked });
  return { box, element: make("label", { class: "tick" }, box, make("span", {}, label)) };
}

/** @param {...(Node | false)} fields */
export const side = (...fields) => make("div", { class: "fields" }, ...fields);

/** @type {(label: string, click: (event: Event) => unknown, kind?: string) => HTMLButtonElement} It submits no form. */
export const button = (label, click, kind) => make("button", { type: "button", class: kind, click }, label);

/**
 * Rows that people add and take out.
 * @template Item, Entered
 * @param {Item[]} items
 * @param {(item: Item) => Input<Entered>} rowOf
 * @param {Record<string, () => Item>} additions By the button's label.
 */
export function rows(items, rowOf, additions) {
  /** @type {Map<Element, Input<Entered>>} */
  const inputs = new Map();
  const list = make("div", { class: "rows" });
  const tell = () => element.dispatchEvent(new Event("input", { bubbles: true }));

  /** @param {Item} item */
  function add(item) {
    const input = rowOf(item);
    const remove = (/** @type {Event} */ click) => {
      // A second click would land on the next row, which has moved up.
      if (/** @type {MouseEvent} */ (click).detail > 1) return;
      inputs.delete(row);
      row.remove();
      adders[0].focus({ preventScroll: true });
      tell();
    };
    const row = make("div", { class: "row" }, input.element, button("Take out", remove, "link"));
    inputs.set(row, input);
    return list.appendChild(row);
  }
  /** @param {Item[]} others */
  function show(others) {
    inputs.clear();
    list.replaceChildren();
    others.forEach(add);
  }

  const adders = Object.entries(additions).map(([label, newItem]) =>
    button(label, () => {
      controlIn(add(newItem()))?.focus();
      tell();
    }),
  );
  const element = make("div", { class: "stack" }, list, make("div", { class: "buttons" }, ...adders));
  show(items);
  return {
    element,
    show,
    inputs: () => [...inputs.values()],
    read: () => [...inputs.values()].map((each) => each.read()),
  };
}

/** @param {Element} element */
const controlIn = (element) =>
  /** @type {HTMLElement | null} */ (element.querySelector("input:not([type=checkbox]), select, textarea"));

/** @type {(field: string, words: string, entry?: string) => CallError} For what the page itself finds wrong. */
export const mistake = (field, words, entry) => new CallError(422, words, [{ field, words, entry }]);

/**
 * The field with the longest key that the refusal's path starts with.
 * @param {Element} form
 * @param {Refusal} refusal
 */
function fieldOf(form, { entry, field }) {
  const fits = (/** @type {Element} */ each) =>
    `${field ?? ""}/`.startsWith(`${each.getAttribute("data-field")}/`) &&
    (each.closest("[data-entry]")?.getAttribute("data-entry") ?? entry) === entry;
  const length = (/** @type {Element} */ each) => `${each.getAttribute("data-field")}`.length;
  return [...form.querySelectorAll("[data-field]")].filter(fits).sort((a, b) => length(b) - length(a))[0];
}

/** @param {Element} part */
function clearMistakes(part) {
  for (const each of part.querySelectorAll(".mistake")) each.remove();
  for (const each of part.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
}

/**
 * Returns the words of those that have no field.
 * @param {Element} form
 * @param {Refusal[]} refusals
 */
function showMistakes(form, refusals) {
  const others = refusals.filter((refusal) => {
    const holder = fieldOf(form, refusal);
    if (!holder || holder.querySelector(".mistake")) return !holder;
    const note = holder.appendChild(
      make("small", { class: "mistake", id: newId() }, sentence(refusal.words)),
    );
    const control = [...holder.querySelectorAll("input:not([type=checkbox]), select, textarea")].at(-1);
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-errormessage", note.id);
    note.setAttribute("role", "alert");
    holder.closest("details")?.setAttribute("open", "");
    return false;
  });
  const first = form.querySelector(".mistake")?.parentElement;
  /** @type {HTMLElement | null | undefined} */ (first?.querySelector("[aria-invalid]"))?.focus({
    preventScroll: true,
  });
  first?.scrollIntoView({ block: "center" });
  return [...new Set(others.map(({ words }) => words))];
}

/**
 * A form that does one thing at a time, and says how that went.
 * @param {() => Promise<unknown>} submit
 * @param {(Node | false)[]} content
 * @param {HTMLElement[]} buttons
 */
export function form(submit, content, buttons) {
  let isBusy = false;
  const outcome = make("div", { role: "alert" });
  const state = make("span", { class: "quiet", role: "status" });
  const foot = make(
    "div",
    { class: "save-bar" },
    outcome,
    make("div", { class: "buttons" }, ...buttons, state),
  );

  /** @param {CallError} error */
  function showFailure({ status, message, refusals = [] }, title = "Nothing was saved.") {
    const others = refusals.length > 0 ? showMistakes(element, refusals) : [message];
    const text = others.slice(0, 3).map(sentence).join(" ") || "See the marked field.";
    const isStale = refusals.some((each) => each.status === 412 && !each.field);
    const again = isStale ? button("Start again from that", () => location.reload(), "link") : "";
    outcome.append(
      notice("bad", status === 0 ? "It is not known whether that worked." : title, text, " ", again),
    );
  }

  /**
   * @param {() => Promise<unknown>} work
   * @param {string} doing
   * @param {string} [failure]
   */
  async function run(work, doing = "Saving…", failure) {
    if (isBusy) return;
    isBusy = true;
    clearMistakes(element);
    outcome.replaceChildren();
    state.textContent = doing;
    changed();
    try {
      await work();
    } catch (error) {
      showFailure(/** @type {CallError} */ (error), failure);
    }
    isBusy = false;
    state.textContent = "";
    changed();
  }

  const element = make(
    "form",
    {
      class: "editor stack",
      submit(event) {
        event.preventDefault();
        if (mayWrite()) run(submit);
      },
      input({ target }) {
        const own = /** @type {Element} */ (target).closest("[data-field]");
        if (own) clearMistakes(own);
        if (!isBusy) state.textContent = "Not saved yet";
      },
    },
    ...content,
    foot,
  );
  return {
    element,
    run,
    // A disabled button would lose the focus, so one that is busy only says so.
    draw() {
      for (const each of buttons) {
        if (!(each instanceof HTMLButtonElement)) continue;
        each.disabled = !mayWrite();
        each.setAttribute("aria-disabled", `${isBusy}`);
      }
    },
  };
}

export const saveButton = (label = "Save") => make("button", { class: "primary" }, label);

/** @param {string} view */
export const cancelLink = (view) => make("a", { class: "button", href: `#/${view}` }, "Cancel");

/**
 * @param {string} title
 * @param {...(Part | Node | false)} parts
 * @returns {View}
 */
export function titled(title, ...parts) {
  const nodes = parts.map((part) => (part && "draw" in part ? part.element : part));
  return {
    element: make("div", { class: "manage stack" }, make("h1", { tabindex: -1 }, title), ...nodes),
    draw() {
      document.title = `${title} · Displays`;
      for (const part of parts) if (part && "draw" in part) part.draw();
    },
  };
}

export const lockedNotice = (subject = "This") =>
  notice("plain", "Locked.", `${subject} is defined in the configuration’s file, so change it there.`);
