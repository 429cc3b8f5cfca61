// The gateway's own state, above every view: whether the page is current, the broker, and the problems.
import { byId, make, setContent, setText } from "./dom.js";
import { store } from "./store.js";
import { sentence, timeText } from "./words.js";

/**
 * @param {string} kind
 * @param {string} title
 * @param {...(string | Node)} text
 */
export const notice = (kind, title, ...text) =>
  make("p", { class: `notice ${kind}` }, make("strong", {}, title), " ", ...text);

/**
 * @param {HTMLElement} holder
 * @param {string} cause Empty where nothing has failed.
 */
export const showFetchFailure = (holder, cause) =>
  setContent(holder, cause ? [notice("bad", "That could not be fetched.", sentence(cause))] : []);

/** @param {Gateway} gateway */
function noticesOf({ broker, problems, read_only: isReadOnly }) {
  const notices = problems.map(({ message }) => notice("warning", "Problem.", sentence(message)));
  if (broker && !broker.connected) {
    const cause = broker.trouble ? `${sentence(broker.trouble)} ` : "";
    notices.unshift(notice("warning", "The broker is away.", `${cause}This page works without it.`));
  }
  if (store.lacksScript) notices.push(notice("bad", "A part of the page did not arrive.", "Reload it."));
  if (isReadOnly) notices.push(notice("plain", "Read-only.", "Nothing can be changed from this page."));
  if (store.saved) {
    const warnings = store.saved.warnings.map((each) => notice("warning", "Note.", sentence(each)));
    notices.push(notice("on", "Saved.", store.saved.text), ...warnings);
  }
  return notices;
}

/** @param {Loss} loss */
function lossNotice({ status, message }) {
  const age = store.rows ? `What you see may be out of date: it is from ${timeText(store.currentAt)}. ` : "";
  // A reload gets the browser's own box, or the form of a single sign-on, and either waits for the user.
  if (status === 401) {
    const signIn = make("button", { class: "primary", click: () => location.reload() }, "Sign in");
    return notice("bad", "The password has changed, or your sign-in has ended.", age, signIn);
  }
  if (message)
    return notice("bad", "The gateway turns this page away.", `${sentence(message)} ${age}Trying again…`);
  const proxy = status ? `A proxy in front of it gives the error ${status}. ` : "";
  return notice("bad", "The gateway doesn’t answer.", `${proxy}${age}Trying again…`);
}

/** A gateway that has no broker needs a badge only while it is lost. */
function connectionBadges() {
  const { gateway, loss } = store;
  if (!loss && !gateway?.broker) return [];
  const [kind, text] = loss
    ? ["offline", "Disconnected"]
    : gateway?.broker?.connected
      ? ["on", "Broker connected"]
      : ["warming", "Broker away"];
  return [make("span", { class: `badge ${kind}` }, text)];
}

/** @param {boolean} isCurrent */
export function showGateway(isCurrent) {
  const { gateway, loss, rows } = store;
  document.body.classList.toggle("lost", !!loss);
  document.body.classList.toggle("stale", !isCurrent);
  if (gateway) setText(byId("gateway"), `${gateway.name} · ${gateway.version}`);
  setContent(byId("broker"), connectionBadges());
  setContent(byId("loss"), loss ? [lossNotice(loss)] : []);
  byId("updating").hidden = isCurrent || !!loss || !rows;
  setContent(byId("notices"), gateway && !loss ? noticesOf(gateway) : []);
}
