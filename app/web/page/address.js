// The page's address says which view is shown, how it is filtered, and how far it is scrolled: `#/?area=Hall&at=lobby`,
// or `#/displays/lobby?open=picture`. So a reload, a shared link and Back all lead to the same place.
import { changed } from "./store.js";

const AFTER_SCROLLING_MS = 200;

function read() {
  const [, id = "", query = ""] = /^#\/(?:displays\/([\w-]+))?\/?(?:\?(.*))?$/.exec(location.hash) ?? [];
  return { id, params: new URLSearchParams(query) };
}

/** It is replaced when the user goes elsewhere, and only amended by the view itself. `id` is empty for the fleet. */
export let address = read();

/** @param {typeof address} where */
export const linkTo = ({ id, params }) => `#/${id && `displays/${id}`}${`${params}` && `?${params}`}`;

/**
 * @param {Record<string, string>} changes An empty value takes its key out.
 * @param {{isStep?: boolean}} options Back undoes a step.
 */
export function amend(changes, { isStep = false } = {}) {
  const before = linkTo(address);
  for (const [key, value] of Object.entries(changes)) {
    if (value) address.params.set(key, value);
    else address.params.delete(key);
  }
  if (linkTo(address) === before) return;
  changed();
  try {
    history[isStep ? "pushState" : "replaceState"](history.state, "", linkTo(address));
  } catch {
    // Browsers allow only so many changes a second. The next one makes up for it.
  }
}

/** The places are the elements with `data-place`. */
const places = () =>
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-place]")]).filter(
    (each) => !each.closest("details:not([open]) > div"),
  );

/** @param {string} place */
export const scrollToPlace = (place) =>
  places()
    .find((each) => each.dataset.place === place)
    ?.scrollIntoView();

let timer = 0;

function notePlace() {
  if (!timer) return;
  clearTimeout(timer);
  timer = 0;
  const top = parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
  const all = places();
  const first = all.find((each) => each.getBoundingClientRect().bottom > top + 1) ?? all.at(-1);
  if (first)
    amend({
      at: first.getBoundingClientRect().top > top + 1 && first === all[0] ? "" : (first.dataset.place ?? ""),
    });
}

history.scrollRestoration = "manual";
addEventListener("scroll", () => {
  clearTimeout(timer);
  timer = setTimeout(notePlace, AFTER_SCROLLING_MS);
});
// A link may be about to leave the view.
addEventListener("click", notePlace, { capture: true });
// Unlike hashchange, this comes before any timer could amend the address that was left.
addEventListener("popstate", () => {
  clearTimeout(timer);
  timer = 0;
  address = read();
  changed();
});
