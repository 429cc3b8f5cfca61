// The view of one display: its name, how it is, and then its controls.
import { activity } from "./display-activity.js";
import { backup } from "./display-backup.js";
import { failures, identity } from "./display-facts.js";
import { displayScenes, displayState } from "./display-state.js";
import { emptyState, make, setContent, setText } from "./dom.js";
import { notice } from "./notices.js";
import { outcomes, outcomesOf } from "./outcomes.js";
import { layOut } from "./settings.js";
import { isReadOnly, mayManage, store } from "./store.js";
import { STATUSES, displays, fullName, sentence, showStatus, statusOf } from "./words.js";

/**
 * Why it can't be reached, where more is known than its silence.
 * @param {Row} row
 * @param {Details | null} details
 */
function causeOfSilence({ id, status, address }, details) {
  if (status !== "offline" && status !== "asleep") return null;
  if (typeof details?.wrong_serial === "string") {
    const found = `${details.wrong_serial || "One with no serial number"} answers at ${address}`;
    return notice(
      "bad",
      "This is the wrong unit.",
      `${found}, in place of ${details.expected_serial}. Nothing is written to it. `,
      mayManage() ? make("a", { href: `#/edit/${id}` }, "Is it a replacement?") : "",
    );
  }
  const cause = details?.link_failure && `${address}: ${sentence(details.link_failure)}`;
  if (status === "offline")
    return notice("bad", "It doesn’t answer.", cause || `Nothing comes back from ${address}.`);
  const mayBeSleep = address.startsWith("/") ? "" : " Some power saving modes turn its network off.";
  return cause ? notice("warning", "It was off, and now it can’t be reached.", cause + mayBeSleep) : null;
}

/**
 * @param {string} id
 * @param {string} wayBack
 * @returns {View}
 */
export function displayView(id, wayBack) {
  const state = displayState(id);
  const recent = activity(state);
  const copies = backup(state);
  /** @type {Part[]} */
  let parts = [];
  let laidOut = { commands: state.commands(), isReadOnly: isReadOnly() };

  function showFailure() {
    const first = body.querySelector(".complaints .failed");
    first?.closest("details.section")?.setAttribute("open", "");
    first?.scrollIntoView({ block: "center" });
    first?.parentElement?.querySelector("button")?.focus({ preventScroll: true });
  }

  // The INFO key shows a box on the screen, and changes nothing.
  const infoKey = () =>
    state.commands().find(({ kind, labels }) => kind === "key" && labels?.includes("INFO"));
  // A second press might close the box.
  const identify = (/** @type {Event} */ click) =>
    /** @type {MouseEvent} */ (click).detail < 2 &&
    state.send({ title: "Identify", values: { [`${infoKey()?.command}`]: "INFO" }, isKey: true });

  const identifyButton = make(
    "button",
    { class: "identify", title: "Shows a box on its screen", click: identify },
    "Identify",
  );
  const manageLinks = make(
    "span",
    { class: "buttons links" },
    make("a", { href: `#/edit/${id}` }, "Edit"),
    make("a", { href: `#/scene?from=${id}` }, "Save as a scene"),
  );
  const since = make("span", { class: "since" });
  const heading = make("h1", { tabindex: -1 });
  const badge = make("span");
  const failedButton = make("button", { class: "link outcome failed", click: showFailure });
  const elsewhere = make("a", { class: "outcome failed", href: "#/?failed=yes" });
  const meaning = make("span", { class: "quiet", role: "status" });
  const troubles = make("div", { class: "troubles", role: "status" });
  const forScenes = make("div");
  /** @type {Part | undefined} */
  let sceneCard;
  const body = make("div");
  const missing = emptyState(
    "This gateway has no such display",
    "It may have been renamed, removed, or moved to another gateway.",
  );
  const element = make(
    "div",
    {},
    make(
      "div",
      { class: "heading" },
      make("a", { class: "back", href: wayBack }, "All displays"),
      manageLinks,
    ),
    make("div", { class: "title" }, heading, badge, failedButton, elsewhere, identifyButton),
    troubles,
    copies.offer,
    make("p", {}, since, " ", meaning),
    missing,
    body,
  );

  // The same commands keep their controls, and with them the focus.
  function build() {
    if (laidOut.commands === state.commands() && laidOut.isReadOnly === isReadOnly()) return;
    laidOut = { commands: state.commands(), isReadOnly: isReadOnly() };
    state.drafts.clear();
    const { everyday, sections } = layOut(state);
    const facts = [identity(state), failures(state)];
    parts = [...everyday, ...sections, copies, ...facts];
    const elements = (/** @type {Part[]} */ some) => some.map((part) => part.element);
    body.replaceChildren(
      make("div", { class: "pair" }, ...elements(everyday)),
      forScenes,
      make("div", { class: "pair" }, recent.element, copies.element),
      make(
        "div",
        { class: "sections", hidden: sections.length === 0 },
        make("h2", {}, "Settings"),
        ...elements(sections),
      ),
      make("div", { class: "pair" }, ...elements(facts)),
    );
  }

  /** @param {Row} row */
  function showTroubles(row) {
    const cause = causeOfSilence(row, state.details());
    const unmet = (row.not_as_wanted ?? []).map(({ name, wanted, cause }) =>
      notice("warning", `${name} is not as wanted.`, sentence(`It should be ${wanted}, but ${cause}`)),
    );
    const unfetched =
      state.fetchFailure() && !store.loss
        ? [
            notice(
              "bad",
              "Its settings could not be fetched.",
              `${sentence(state.fetchFailure())} Trying again…`,
            ),
          ]
        : [];
    setContent(troubles, [...unfetched, ...(cause ? [cause] : []), ...unmet]);
    const isExplained = cause && (row.status === "asleep" || state.details()?.wrong_serial !== null);
    setText(meaning, isExplained ? "" : STATUSES[statusOf(row)].meaning);
    setText(since, recent.since(row));
  }

  function draw() {
    state.catchUp();
    const row = store.rows?.get(id);
    missing.hidden = !!row;
    manageLinks.hidden = !row || !mayManage();
    badge.hidden = since.hidden = meaning.hidden = troubles.hidden = body.hidden = !row;
    const name = row ? fullName(row) : id;
    setText(heading, name);
    document.title = `${name} · Displays`;
    const failuresOn = (/** @type {string} */ display) =>
      outcomesOf(display).filter((each) => each.state === "failed" && !each.isPast).length;
    const others = [...outcomes.keys()].filter((other) => other !== id && failuresOn(other) > 0).length;
    elsewhere.hidden = others === 0;
    setText(elsewhere, `Failed elsewhere: ${displays(others)}`);
    const failed = failuresOn(id);
    failedButton.hidden = !row || failed === 0;
    setText(failedButton, `${failed} failed`);
    const key = infoKey();
    identifyButton.hidden = !row || !key || isReadOnly();
    identifyButton.disabled = !key || !state.setting(key).isEnabled;
    if (!row) return;
    showStatus(badge, row);
    showTroubles(row);
    if (state.details()) build();
    forScenes.hidden = !displayScenes();
    if (!sceneCard && (sceneCard = displayScenes()?.sceneCard(state))) forScenes.append(sceneCard.element);
    sceneCard?.draw();
    recent.draw();
    for (const part of parts) part.draw();
  }

  return {
    element,
    draw,
    leave: () => [state, recent, copies].forEach((each) => each.leave()),
    isWhole: () => !!state.details(),
    isCurrent: () => state.isFresh() || !state.details() || !store.rows?.has(id),
  };
}
