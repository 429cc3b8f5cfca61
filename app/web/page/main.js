// Draws the page: the gateway's own state at the top, and under it the view that the address names.
import { address, linkTo, scrollToPlace } from "./address.js";
import { closeQuestion } from "./confirm.js";
import { follow } from "./connection.js";
import { displayView } from "./display-view.js";
import { byId } from "./dom.js";
import { fleetView } from "./fleet-view.js";
import { showGateway } from "./notices.js";
import { drawWith, store } from "./store.js";

// The fleet's view is kept, with its selection, while a display's is shown.
const fleet = fleetView();
/** @type {View | null} */
let view = null;
/** @type {typeof address | null} */
let shown = null;
let isPlaced = false;

/** The list as the user left it. It is kept with each display's entry in the history, and so outlasts a reload. */
function wayBack() {
  const back = history.state?.back ?? (shown && !shown.id ? linkTo(shown) : "#/");
  history.replaceState({ back }, "");
  return back;
}

function goToAddress() {
  closeQuestion();
  const before = view;
  if (!view || address.id !== shown?.id) {
    view?.leave?.();
    view = address.id ? displayView(address.id, wayBack()) : fleet;
    byId("view").replaceChildren(view.element);
  }
  view.draw();
  scrollTo(0, 0);
  // A keyboard goes on from the link by which it left the fleet, or else from the new heading.
  const link = view.element.querySelector(`a[href="#/displays/${shown?.id}"]`);
  const start = /** @type {HTMLElement | null} */ (link ?? view.element.querySelector("h1"));
  if (before && before !== view) start?.focus({ preventScroll: true });
  [shown, isPlaced] = [address, false];
}

drawWith(() => {
  if (store.rows && address !== shown) goToAddress();
  else view?.draw();
  const isCurrent = store.isCurrent && (view?.isCurrent?.() ?? true);
  showGateway(isCurrent);
  if (!view || isPlaced || !(view.isWhole?.() ?? true)) return;
  isPlaced = true;
  const place = address.params.get("at");
  if (place) scrollToPlace(place);
});

// The page's own text is for when a script was lost on the way, and so none runs.
byId("waiting").replaceChildren("Connecting to the gateway…");
follow();
