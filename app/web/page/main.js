// Draws the page: the gateway's own state at the top, and under it the view that the address names.
import { address, linkTo, scrollToPlace, scrolling } from "./address.js";
import { closeQuestion } from "./confirm.js";
import { follow } from "./connection.js";
import { byId } from "./dom.js";
import { fleetView } from "./fleet-view.js";
import { laterView, scenes } from "./later-view.js";
import { showGateway } from "./notices.js";
import { drawWith, mayManage, store } from "./store.js";

// The fleet's view is kept, with its selection, while a display's is shown.
const fleet = fleetView();
/** @type {View | null} */
let view = null;
/** @type {typeof address | null} */
let shown = null;
/** @type {string | null} The display whose view was left, or empty for the fleet's, until the new one has the focus. */
let cameFrom = null;

/** The list as the user left it. It is kept with each display's entry in the history, and so outlasts a reload. */
function wayBack() {
  const back = history.state?.back ?? (shown && !shown.view ? linkTo(shown) : "#/");
  history.replaceState({ back }, "");
  return back;
}

/** @param {string} id */
function displayView(id) {
  const back = wayBack();
  return laterView(async () => (await import("./display-view.js")).displayView(id, back));
}

/** @param {typeof address} where */
function viewAt({ view, id }) {
  if (id) return displayView(id);
  if (view === "history") return laterView(async () => (await import("./history-view.js")).historyView());
  if (view === "report") return laterView(async () => (await import("./report-view.js")).reportView());
  if (view === "schedules")
    return laterView(async () => (await import("./schedules-view.js")).schedulesView());
  if (view === "baseline") return laterView(async () => (await import("./baseline-view.js")).baselineView());
  if (view) return laterView(async () => (await import("./manage-views.js")).manageView(view));
  return fleet;
}

function goToAddress() {
  closeQuestion();
  if (!view || address.view !== shown?.view) {
    view?.leave?.();
    view = viewAt(address);
    byId("view").replaceChildren(view.element);
    cameFrom = shown?.id ?? null;
    for (const link of document.querySelectorAll("nav a"))
      link.setAttribute("aria-current", link.getAttribute("href") === `#/${address.view}` ? "page" : "false");
  }
  if (store.saved?.view !== address.view) store.saved = null;
  if (shown) scrollTo(0, 0);
  shown = address;
}

/**
 * A keyboard goes on from the link by which it left the fleet, or else from the new heading.
 * @param {HTMLElement} element
 */
function moveFocusInto(element) {
  const start = element.querySelector(`a[href="#/displays/${cameFrom}"]`) ?? element.querySelector("h1");
  if (!(start instanceof HTMLElement)) return;
  start.focus({ preventScroll: true });
  cameFrom = null;
}

drawWith(() => {
  if (store.rows && address !== shown) goToAddress();
  view?.draw();
  byId("setup").hidden = !store.gateway?.manage;
  byId("overrides").hidden = !scenes();
  byId("schedules").hidden = !scenes() && !mayManage();
  scenes()?.showOverrides(byId("overrides"), address.id);
  showGateway(store.isCurrent && (view?.isCurrent?.() ?? true));
  if (view && cameFrom !== null) moveFocusInto(view.element);
  if (!view || scrolling.counts || !(view.isWhole?.() ?? true)) return;
  const place = address.params.get("at");
  if (place) scrollToPlace(place);
  scrolling.counts = true;
});

// The page's own text is for when a script was lost on the way, and so none runs.
byId("waiting").replaceChildren("Connecting to the gateway…");
follow();
