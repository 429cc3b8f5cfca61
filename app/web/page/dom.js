// Builds and updates elements. Text only ever becomes text nodes, so no name or message can become markup.

/**
 * An attribute that is a function listens for the event of its name. One that is true is set with no value.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} attributes
 * @param {...(Node | string | false | null | undefined)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * Leaves equal text alone, so that a selection survives and a screen reader doesn't repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Leaves an equal value alone, so that the caret and a half-typed time survive.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {string} value
 */
export function setValue(field, value) {
  if (field.value !== value) field.value = value;
}

/**
 * The same for an element's children. Only their text is compared.
 * @param {Element} element
 * @param {Element[]} children
 */
export function setContent(element, children) {
  const text = children.map((child) => child.textContent).join("");
  if (element.textContent !== text) element.replaceChildren(...children);
}

/**
 * Keeps the chosen value, where that is still offered.
 * @param {HTMLSelectElement} select
 * @param {[value: string, label: string][]} options
 */
export function setOptions(select, options) {
  if (
    JSON.stringify([...select.options].map((each) => [each.value, each.textContent])) ===
    JSON.stringify(options)
  )
    return;
  const chosen = select.value;
  select.replaceChildren(...options.map(([value, label]) => make("option", { value }, label)));
  if (options.some(([value]) => value === chosen)) select.value = chosen;
}

/**
 * @param {string} title
 * @param {...(Node | string | false)} children
 */
export function card(title, ...children) {
  return make("section", { class: "card" }, make("h2", {}, title), ...children);
}

/**
 * @param {string} title
 * @param {...(Node | string)} advice
 */
export function emptyState(title, ...advice) {
  return make("div", { class: "empty" }, make("h2", {}, title), make("p", {}, ...advice));
}

/**
 * For a script that most visits don't need, whose style so comes only with it.
 * @param {string} href
 */
export const addStyle = (href) =>
  new Promise((done) =>
    document.head.append(make("link", { rel: "stylesheet", href, load: done, error: done })),
  );

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
