// Fetches what the site has, and makes and sends edits of it. An edit names the version that its user saw.
import { call } from "./api.js";
import { changed, store } from "./store.js";

// Removing a display may wait a minute for its override to be released.
const LONGEST_CALL_MS = 70000;
const LONGEST_ID = 60;

/** @returns {Promise<Site>} */
export async function fetchSite() {
  const site = await call("site", { signal: AbortSignal.timeout(LONGEST_CALL_MS) });
  site.displays = new Map(site.displays.map((/** @type {Keys} */ keys) => [`${keys.id}`, keys]));
  for (const kind of ["groups", "scenes", "schedules"]) site[kind] = new Map(Object.entries(site[kind]));
  return site;
}

/** @returns {Promise<Command[]>} */
export const fetchSettings = () => call("site/settings");

/**
 * @param {string} route
 * @param {object} body
 */
export const post = (route, body) =>
  call(route, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(LONGEST_CALL_MS),
  });

/**
 * @param {Edit[]} edits All of them are made, or none.
 * @returns {Promise<Saved>}
 */
export const send = (edits, { isDryRun = false } = {}) => post(isDryRun ? "site?dry_run" : "site", { edits });

/**
 * Saves, and goes on to a view that says so.
 * @param {Edit[]} edits
 * @param {string} view
 * @param {string} text
 */
export async function saveAndGo(edits, view, text) {
  const from = location.hash.split("?")[0];
  const { warnings } = await send(edits);
  // Someone who has gone elsewhere meanwhile stays there, and is told there.
  const now = location.hash.split("?")[0];
  store.saved = { view: now === from ? view : now.slice(2), text, warnings };
  store.saves += 1;
  if (now === from) location.hash = `#/${view}`;
  changed();
}

/**
 * @param {Site} site
 * @param {string} entry
 * @param {Keys | null} keys Null removes it. What is empty is left out.
 * @returns {Edit}
 */
export const editOf = (site, entry, keys) => ({
  entry,
  keys: keys && Object.fromEntries(Object.entries(keys).filter(([, value]) => (value ?? "") !== "")),
  if_match: site.tags[entry] ?? "",
});

/**
 * It is refused if there is one already.
 * @param {Site} site
 * @param {string} entry
 * @param {Keys} keys
 */
export const additionOf = (site, entry, keys) => ({ ...editOf(site, entry, keys), if_match: "" });

/** @type {(value: any) => any[]} A key that takes a list also takes one item alone. */
export const listOf = (value) => [value ?? []].flat();

/** @type {(site: Site, keys: Keys) => string[]} */
export const groupsOf = (site, keys) => listOf(keys.groups ?? site.defaults.groups).map(String);

/** @param {Site} site */
export const groupIds = (site) =>
  new Set([...site.displays.values()].flatMap((keys) => groupsOf(site, keys)));

/** @param {Site} site Displays and groups share one set of ids, in which upper and lower case are alike. */
export const takenIds = (site) =>
  new Set(["gateway", ...site.displays.keys(), ...groupIds(site)].map((id) => id.toLowerCase()));

/**
 * `Lobby, East` gives `lobby-east`.
 * @param {string} name
 * @param {Set<string>} taken
 * @param {string} otherwise For a name in another script.
 */
export function idFrom(name, taken, otherwise) {
  const letters = name.toLowerCase().replaceAll("ß", "ss").normalize("NFD").replace(/\p{M}/gu, "");
  const stem = letters.match(/\w+/g)?.join("-").slice(0, LONGEST_ID) ?? otherwise;
  let id = stem;
  for (let number = 2; taken.has(id); ++number) id = `${stem}-${number}`;
  return id;
}
