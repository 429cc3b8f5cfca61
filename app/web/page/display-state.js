// The one state that a display's view is drawn from: what the display reported, what is waiting, what is typed and not
// sent, and whether all that is current.
import { fetchDetails } from "./api.js";
import { withScenes } from "./later-view.js";
import { outcomesOf } from "./outcomes.js";
import { readAgain, setOne } from "./requests.js";
import { changed, isReadOnly, mayWrite, rowWatchers, store } from "./store.js";
import { isPowered, powerOf } from "./words.js";

const BETWEEN_TRIES_MS = 2000;

export const displayScenes = withScenes(() => import("./display-scenes.js"));

/** @typedef {ReturnType<typeof displayState>} DisplayState */
/** @typedef {ReturnType<DisplayState["setting"]>} Setting */

/**
 * A video wall's layout is sent to a group, so one display only shows it.
 * @param {Command} command
 */
export const isWritable = (command) =>
  command.access.includes("w") && command.kind !== "wall" && !isReadOnly();

/** @param {string} id */
export function displayState(id) {
  /** @type {Details | null} */
  let details = null;
  /** @type {Command[]} */
  let commands = [];
  let commandsAreFor = "";
  let fetchFailure = "";
  /** Whether the details were fetched since the page was last out of touch. */
  let isFresh = false;
  /** @type {Row | undefined} The one for which the details were last asked for. */
  let askedFor;
  let isFetching = false;
  /** @type {Record<string, Value>} Those that events have brought during a fetch, which may be newer than its own. */
  let newerValues = {};
  /** @type {Map<string, string>} By command. */
  const drafts = new Map();

  /** @param {Row} row */
  function takeRow(row) {
    if (row.id !== id) return;
    Object.assign(newerValues, row.values);
    if (details) Object.assign(details.values, row.values);
  }
  rowWatchers.add(takeRow);

  /** @param {Row} display */
  const modelOf = (display) => `${store.edition} ${display.family} ${display.model}`;

  /** @param {Row} row */
  async function refresh(row) {
    [askedFor, isFetching, newerValues] = [row, true, {}];
    try {
      const fetched = await fetchDetails(id, commandsAreFor !== modelOf(row));
      details = { ...fetched, values: { ...fetched.values, ...newerValues } };
      // Until its family is known, nothing but its power can be changed.
      const offered = fetched.commands?.filter(({ command }) => fetched.family || command === "POW");
      if (offered && JSON.stringify(offered) !== JSON.stringify(commands)) commands = offered;
      if (offered) commandsAreFor = modelOf(fetched);
      [isFresh, fetchFailure] = [store.isCurrent, ""];
    } catch (error) {
      [askedFor, isFresh, fetchFailure] = [undefined, false, /** @type {Error} */ (error).message];
      changed();
      await new Promise((resume) => setTimeout(resume, BETWEEN_TRIES_MS));
    }
    isFetching = false;
    changed();
  }

  /**
   * Why the configuration doesn't let the command be changed, if it doesn't.
   * @param {Command} command
   */
  function lockOn(command) {
    const wanted = details?.override && details.wanted[command.command];
    if (wanted?.source === "override") return `Held at ${wanted.value} by the override ${wanted.by}.`;
    if (details && Object.hasOwn(details.hold, command.command))
      return `Held at ${details.hold[command.command]} by the configuration.`;
    return isWritable(command) && command.guarded && !details?.allow_guarded
      ? "Guarded. To change it, give this display allow_guarded: true."
      : "";
  }

  return {
    id,
    drafts,
    /** @type {Happening[]} The latest, once its activity has fetched them. */
    events: [],
    details: () => details,
    /** The same list for as long as the commands are the same. */
    commands: () => commands,
    fetchFailure: () => fetchFailure,
    isFresh: () => isFresh,
    leave: () => void rowWatchers.delete(takeRow),

    /** Fetches the details again if the events have told of a change. One fetch runs at a time. */
    catchUp() {
      const row = store.rows?.get(id);
      if (!store.isCurrent) [askedFor, isFresh] = [undefined, false];
      else if (row && row !== askedFor && !isFetching) refresh(row);
    },

    /** @param {Command} command */
    setting(command) {
      const { command: code } = command;
      const row = store.rows?.get(id);
      const outcomes = outcomesOf(id).filter(({ action }) => code in action.values);
      // Of several values that wait, the last is the one that will stay.
      const last = outcomes.filter(({ state }) => state === "waiting").at(-1);
      const waiting = store.loss ? undefined : last?.action.values[code];
      const reported = (code === "POW" && row ? powerOf(row) : details?.values[code]) ?? null;
      const lock = lockOn(command);
      const draft = drafts.get(code);
      return {
        reported,
        waiting,
        draft,
        /** What the user would take the setting to be. */
        shown: draft ?? waiting ?? String(reported ?? ""),
        isUnsent: draft !== undefined && draft !== waiting,
        outcomes,
        lock,
        unmet: row?.not_as_wanted?.find((each) => each.command === code),
        isEnabled: mayWrite() && !lock && !!row && (isPowered(row) || code === "POW"),
      };
    },

    /**
     * @param {Command} command
     * @param {string} [text] Without it, what was typed is dropped.
     */
    type(command, text) {
      const { waiting, reported } = this.setting(command);
      if (text === undefined || text === (waiting ?? String(reported ?? ""))) drafts.delete(command.command);
      else drafts.set(command.command, text);
      changed();
    },

    /** @param {Action} action */
    send: (action) => setOne(id, action),

    /**
     * Most settings are polled only every few minutes. One that has never been answered is not asked for, since
     * that would count as a failure.
     * @param {Command[]} some
     */
    reread(some) {
      const codes = some
        .map(({ command }) => command)
        .filter((code) => (details?.values[code] ?? null) !== null);
      if (store.isCurrent && details?.status === "on" && codes.length > 0) readAgain(id, codes);
    },
  };
}
