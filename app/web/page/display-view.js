// The view of one display. It fetches the display's states again whenever the events tell of a change to it.
import { ask, fetchDetails, messageOf } from "./api.js";
import { failures, identity } from "./display-facts.js";
import { emptyState, make, setText } from "./dom.js";
import { layOut } from "./settings.js";
import { store } from "./store.js";
import { STATUSES, sentence, showStatus, statusOf } from "./words.js";

const BETWEEN_TRIES_MS = 2000;

/** @param {string} id */
export function displayView(id) {
  /** @type {Row | undefined} */
  let row;
  /** @type {Details | null} */
  let details = null;
  /** @type {Part[]} */
  let parts = [];
  let laidOutFor = "";
  let commandsText = "";
  let fetching = Promise.resolve();
  let isFetchQueued = false;
  let requests = Promise.resolve();
  /** @type {Promise<unknown>} */
  let rereads = Promise.resolve();

  const heading = make("h1", { tabindex: -1 });
  const badge = make("span");
  const meaning = make("p", { class: "quiet", role: "status" });
  const trouble = make("p", { class: "notice bad", role: "alert", hidden: true });
  const body = make("div");
  const missing = emptyState(
    "This gateway has no such display",
    "It may have been renamed, removed, or moved to another gateway.",
  );
  const back = make("a", { class: "back", href: "#/" }, "All displays");
  const element = make(
    "div",
    {},
    back,
    make("div", { class: "title" }, heading, badge),
    meaning,
    trouble,
    missing,
    body,
  );

  /** @param {Row} display */
  const modelOf = (display) => `${store.edition} ${display.family} ${display.model}`;

  /**
   * Requests go one at a time, since two connections could overtake each other.
   * @param {() => Promise<void>} work
   */
  const inTurn = (work) => (requests = requests.then(work));

  /**
   * Most settings are polled only every few minutes. One that has never been answered is not asked for, since
   * that would count as a failure.
   * @param {Command[]} commands
   */
  function reread(commands) {
    const codes = commands
      .map(({ command }) => command)
      .filter((code) => (details?.values[code] ?? null) !== null);
    if (details?.status !== "on" || codes.length === 0) return;
    rereads = rereads.then(() =>
      element.isConnected && details?.status === "on" ? ask(id, "get", codes) : null,
    );
  }

  /** @param {Command[]} commands */
  function build(commands) {
    // The same commands keep their controls, and with them the focus and the sections that are open.
    if (commandsText === JSON.stringify(commands)) return;
    commandsText = JSON.stringify(commands);
    const { everyday, sections } = layOut({ id, refresh, inTurn }, commands, reread);
    const facts = [identity(), failures(commands)];
    parts = [...everyday, ...sections, ...facts];
    const elements = (/** @type {Part[]} */ some) => some.map((part) => part.element);
    body.replaceChildren(
      make("div", { class: "pair" }, ...elements(everyday)),
      make(
        "div",
        { class: "sections", hidden: sections.length === 0 },
        make("h2", {}, "Settings"),
        ...elements(sections),
      ),
      make("div", { class: "pair" }, ...elements(facts)),
    );
  }

  function showDetails() {
    if (details) for (const part of parts) part.show(details);
  }

  async function fetchAndShow() {
    isFetchQueued = false;
    if (!row || store.isLost || !element.isConnected) return;
    try {
      details = await fetchDetails(id, laidOutFor !== modelOf(row));
      if (details.commands) {
        // Until its family is known, nothing but its power can be changed.
        const { family, commands } = details;
        build(commands.filter(({ command }) => family || command === "POW"));
        laidOutFor = modelOf(details);
      }
      trouble.hidden = true;
      showDetails();
    } catch (error) {
      setText(trouble, sentence(`This display’s settings could not be fetched: ${messageOf(error)}`));
      trouble.hidden = store.isLost;
      setTimeout(refresh, BETWEEN_TRIES_MS);
    }
  }

  /** Fetches go one after another, so that an older answer can't replace a newer one. */
  function refresh() {
    if (!isFetchQueued) fetching = fetching.then(fetchAndShow);
    isFetchQueued = true;
    return fetching;
  }

  function update() {
    const before = row;
    row = store.rows?.get(id);
    missing.hidden = Boolean(row);
    badge.hidden = meaning.hidden = body.hidden = !row;
    if (!row || store.isLost) trouble.hidden = true;
    setText(heading, row?.name ?? id);
    document.title = `${row?.name ?? id} · Displays`;
    if (!row) return;
    showStatus(badge, row);
    setText(meaning, STATUSES[statusOf(row)].meaning);
    if (row !== before) refresh();
    if (store.isLost) showDetails();
  }

  return { element, update };
}
