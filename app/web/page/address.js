// The page's address says which view is shown, how it is filtered, and how far it is scrolled: `#/?area=Hall&at=lobby`,
// `#/displays/lobby?open=picture` or `#/history?id=lobby`. So a reload, a shared link and Back all lead to the same place.
import { changed } from "./store.js";

// The browser's history is slow, and takes only so many changes a second. So typing and scrolling wait for a pause.
const PAUSE_MS = 200;

function read() {
  const [, view = "", id = "", query = ""] =
    /^#\/(displays\/([\w-]+)|history|report|schedules|baseline|setup|(?:add|edit|group|scene|schedule)(?:\/[\w,-]+)?)?\/?(?:\?(.*))?$/.exec(
      location.hash,
    ) ?? [];
  return { view, id, params: new URLSearchParams(query) };
}

/** It is replaced when the user goes elsewhere, and only amended by the view itself. `view` is empty for the fleet. */
export let address = read();

/** @param {typeof address} where */
export const linkTo = ({ view, params }) => `#/${view}${`${params}` && `?${params}`}`;

let unwritten = { timer: 0, isStep: false, hasScrolled: false };

function forgetUnwritten() {
  clearTimeout(unwritten.timer);
  unwritten = { timer: 0, isStep: false, hasScrolled: false };
}

function write() {
  if (!unwritten.timer) return;
  if (unwritten.hasScrolled) set({ at: placeInView() });
  if (linkTo(address) !== (location.hash || "#/"))
    history[unwritten.isStep ? "pushState" : "replaceState"](history.state, "", linkTo(address));
  forgetUnwritten();
}

function writeSoon() {
  clearTimeout(unwritten.timer);
  unwritten.timer = setTimeout(write, PAUSE_MS);
}

/** @param {Record<string, string>} changes */
function set(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (value) address.params.set(key, value);
    else address.params.delete(key);
  }
}

/**
 * @param {Record<string, string>} changes An empty value takes its key out.
 * @param {{isStep?: boolean, isTyped?: boolean}} options Back undoes a step.
 */
export function amend(changes, { isStep = false, isTyped = false } = {}) {
  if (isStep) write();
  set(changes);
  unwritten.isStep ||= isStep;
  writeSoon();
  if (!isTyped) write();
  changed();
}

/** The places are the elements with `data-place`. */
const places = () =>
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-place]")]).filter(
    (each) => !each.closest("details:not([open]) > div"),
  );

/** Empty at the top of the page. */
function placeInView() {
  const top = 1 + (parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0);
  const all = places();
  if (!all[0] || all[0].getBoundingClientRect().top > top) return "";
  return (all.find((each) => each.getBoundingClientRect().bottom > top) ?? all.at(-1))?.dataset.place ?? "";
}

/** @param {string} place */
export const scrollToPlace = (place) =>
  places()
    .find((each) => each.dataset.place === place)
    ?.scrollIntoView();

/** Scrolling counts only while the view is whole, and at its place. */
export const scrolling = { counts: false };

history.scrollRestoration = "manual";
addEventListener("scroll", () => {
  if (!scrolling.counts) return;
  unwritten.hasScrolled = true;
  writeSoon();
});
// A link may be about to leave the view.
addEventListener("click", write, { capture: true });
// Unlike hashchange, this comes before any timer could write the address that was left.
addEventListener("popstate", () => {
  forgetUnwritten();
  address = read();
  scrolling.counts = false;
  changed();
});
