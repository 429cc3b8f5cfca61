// Adds displays from a spreadsheet, after showing how each row was read.
import { call } from "./api.js";
import { card, make, setText } from "./dom.js";
import { choice, field, form, mistake, saveButton, side, tick } from "./forms.js";
import { adviceList } from "./new-display.js";
import { sheet } from "./sheets.js";
import { groupKeeper } from "./site-groups.js";
import { saveAndGo } from "./site.js";
import { changed } from "./store.js";
import { displays, numberText, sentence } from "./words.js";

const OUTCOMES = {
  new: "New",
  changed: "Changes one that is there",
  same: "Is there already",
  refused: "Left out",
};
const PAUSE_MS = 400;
// The gateway words its findings for a sheet that a configuration names, and that is read at each start.
const FOR_FILES_ALONE = /no column gives an id|as a group's id/;
const withoutYaml = (/** @type {string} */ text) => sentence(text.replace(/; [^;]*`displays: .*/, ""));
/** @type {[string, string][]} */
const ENCODINGS = [
  ["", "Unicode or Western"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["GBK", "Chinese"],
  ["Shift JIS", "Japanese"],
  ["EUC-KR", "Korean"],
];

/** @type {(value: any) => string} */
const cellText = (value) =>
  Array.isArray(value)
    ? value.join(", ")
    : typeof value === "object"
      ? Object.entries(value)
          .map((pair) => pair.join(" = "))
          .join(", ")
      : `${value}`;

/** @param {SheetRow[]} rows */
function table(rows) {
  const keys = [...new Set(["id", "name", "address", ...rows.flatMap((row) => Object.keys(row.keys))])];
  const wrongFirst = [...rows].sort((a, b) => +!a.words - +!b.words);
  const cells = wrongFirst.map(({ line, outcome, words, keys: own }) => [
    `${line}`,
    make(
      "span",
      { class: words && "outcome failed" },
      `${OUTCOMES[outcome]}${words ? `. ${sentence(words)}` : ""}`,
    ),
    ...keys.map((key) => cellText(own[key] ?? "")),
  ]);
  return sheet("The rows", ["Line", "Outcome", ...keys], cells);
}

/**
 * @param {Site} site
 * @returns {Part}
 */
export function addFromSheet(site) {
  /** @type {SheetRow[]} */
  let rows = [];
  /** @type {Record<string, string>} */
  let groupNames = {};
  let latest = 0;
  const file = make("input", { type: "file", accept: ".csv,.tsv,.txt,text/csv" });
  const encoding = choice(ENCODINGS);
  const pasted = make("textarea", {
    rows: 4,
    spellcheck: "false",
    placeholder: "Name\tAddress\tArea\nLobby\t192.168.1.21\tGround floor",
  });
  const overwrite = tick("Also change the displays that are there already", false);
  const preview = make("div", { class: "stack" });
  const chosen = () =>
    rows.filter(({ outcome }) => outcome === "new" || (outcome === "changed" && overwrite.box.checked));

  /** @param {number} own */
  async function read(own) {
    const body = file.files?.[0] ?? pasted.value;
    if (own !== latest || !body) return;
    preview.replaceChildren(make("p", { class: "quiet" }, "Reading…"));
    const query = typeof body === "string" ? "" : `?encoding=${encodeURIComponent(encoding.value)}`;
    const answer = await call(`site/sheet${query}`, {
      method: "POST",
      headers: { "Content-Type": "text/csv" },
      body,
    }).catch(({ message }) => ({ rows: [], remarks: [], failure: message }));
    if (own !== latest) return;
    [rows, groupNames] = [answer.rows, answer.group_names];
    const counts = Object.entries(OUTCOMES).flatMap(([kind, label]) => {
      const count = rows.filter(({ outcome }) => outcome === kind).length;
      return count > 0 ? `${label}: ${numberText(count)}.` : [];
    });
    const summary = answer.failure ? withoutYaml(answer.failure) : counts.join(" ") || "It has no rows.";
    preview.replaceChildren(
      make("p", { role: "status", class: answer.failure && "notice bad" }, summary),
      adviceList(
        answer.remarks.filter((/** @type {string} */ each) => !FOR_FILES_ALONE.test(each)).map(withoutYaml),
      ) || "",
      rows.length > 0 ? table(rows) : "",
    );
    changed();
  }

  /** @param {Event} event What is shown is never that of an earlier sheet. */
  function readSoon({ target }) {
    if (target === file) pasted.value = "";
    if (target === pasted) file.value = "";
    rows = [];
    preview.replaceChildren();
    setTimeout(read, target === pasted ? PAUSE_MS : 0, ++latest);
    changed();
  }

  async function add() {
    const edits = chosen().map(({ entry, keys, if_match }) => ({ entry, keys, if_match }));
    if (edits.length === 0) throw mistake("none", "there is no row to add");
    const groups = groupKeeper(site);
    groups.name(groupNames);
    await saveAndGo(groups.complete(edits), "", `Took ${displays(edits.length)} from the sheet.`);
  }

  const source = make(
    "div",
    { class: "stack", input: readSoon },
    make(
      "p",
      {},
      "The first row names the columns. Each display needs an address, and may have a name, id, area and groups.",
    ),
    side(field("A CSV file", "", file), field("Its encoding", "", encoding)),
    field("Or paste the cells", "", pasted),
  );
  const save = saveButton();
  const editor = form(add, [card("The sheet", source), preview, overwrite.element], [save]);
  overwrite.box.addEventListener("input", changed);
  return {
    element: editor.element,
    draw() {
      editor.draw();
      overwrite.element.hidden = !rows.some(({ outcome }) => outcome === "changed");
      const verb = overwrite.box.checked && !overwrite.element.hidden ? "Save" : "Add";
      setText(save, `${verb} ${displays(chosen().length)}`);
    },
  };
}
