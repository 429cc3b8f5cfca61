// Shows the gateway's own state at the top, and under it the view that the address names.
import { displayView } from "./display-view.js";
import { make, setContent, setText } from "./dom.js";
import { fleetView } from "./fleet-view.js";
import { follow, store } from "./store.js";
import { sentence } from "./words.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} kind
 * @param {string} title
 * @param {string} text
 */
const notice = (kind, title, text) =>
  make("p", { class: `notice ${kind}` }, make("strong", {}, title), ` ${text}`);

/** @param {Gateway} gateway */
function noticesOf({ broker, problems, read_only: isReadOnly }) {
  const notices = problems.map(({ message }) => notice("warning", "Problem.", sentence(message)));
  if (broker && !broker.connected) {
    const cause = broker.trouble ? `${sentence(broker.trouble)} ` : "";
    notices.unshift(notice("warning", "The broker is away.", `${cause}This page works without it.`));
  }
  if (isReadOnly) notices.push(notice("plain", "Read-only.", "This page is set to change nothing."));
  return notices;
}

/** A gateway that has no broker needs a badge only while it is lost. */
function connectionBadges() {
  const { gateway, isLost } = store;
  if (!isLost && !gateway?.broker) return [];
  const [kind, text] = isLost
    ? ["offline", "Disconnected"]
    : gateway?.broker?.connected
      ? ["on", "Broker connected"]
      : ["warming", "Broker away"];
  return [make("span", { class: `badge ${kind}` }, text)];
}

function showGateway() {
  const { gateway, isLost } = store;
  document.body.classList.toggle("lost", isLost);
  if (gateway) setText(byId("gateway"), `${gateway.name} · ${gateway.version}`);
  setContent(byId("broker"), connectionBadges());
  const lost = notice("bad", "The gateway doesn’t answer.", "What you see may be out of date. Trying again…");
  setContent(byId("notices"), isLost || !gateway ? [lost] : noticesOf(gateway));
}

// The fleet's view is kept, with its filters and selection, while a display's is shown.
const fleet = fleetView();
/** @type {{element: HTMLElement, update(): void} | null} */
let view = null;
let shownId = "";
let fleetScroll = 0;

function showView() {
  const id = /^#\/displays\/([\w-]+)$/.exec(location.hash)?.[1] ?? "";
  if (view && id === shownId) return view.update();
  const isFirst = !view;
  if (view === fleet) fleetScroll = scrollY;
  view = id ? displayView(id) : fleet;
  byId("view").replaceChildren(view.element);
  view.update();
  scrollTo(0, id ? 0 : fleetScroll);
  // A keyboard goes on from the link by which it left the fleet, or else from the new heading.
  const link = view.element.querySelector(`a[href="#/displays/${shownId}"]`);
  const start = /** @type {HTMLElement | null} */ (link ?? view.element.querySelector("h1"));
  if (!isFirst) start?.focus({ preventScroll: true });
  shownId = id;
}

let frame = 0;
function showSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => {
    showGateway();
    if (store.rows) showView();
  });
}

// The page's own text is for when a script was lost on the way, and so none runs.
byId("waiting").replaceChildren("Connecting to the gateway…");
addEventListener("hashchange", showSoon);
follow(showSoon);
