// Runs a backup or a restore on the gateway, and tells of its progress and outcome.
import { CallError, open } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { make } from "./dom.js";
import { notice } from "./notices.js";
import { save, sheet } from "./sheets.js";
import { changed } from "./store.js";
import { fullName, sentence, timeText, valueText } from "./words.js";

const LARGEST_BACKUP = 64 * 1024;
const LONGEST_SILENCE_MS = 120000;

/**
 * @typedef {object} Desk
 * @property {import("./display-state.js").DisplayState} state
 * @property {boolean} isLeft
 * @property {string} progress Empty while no job is running.
 * @property {HTMLElement[]} outcome
 */

/**
 * @param {Desk} desk
 * @param {string} doing
 * @param {string} route
 * @param {BodyInit} [body]
 */
async function job(desk, doing, route, body) {
  const stop = new AbortController();
  let silence = setTimeout(() => stop.abort(), LONGEST_SILENCE_MS);
  const response = await open(`displays/${desk.state.id}/${route}`, {
    method: body ? "POST" : "GET",
    headers: { Accept: "application/x-ndjson", "Content-Type": "application/json" },
    body,
    signal: stop.signal,
  });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const piece = await reader?.read().catch(() => null);
    clearTimeout(silence);
    if (!piece?.value)
      throw new CallError(0, "the gateway’s answer broke off, so it is not known how far it got");
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop() ?? "";
    for (const { done, total, result, error } of lines.map((line) => JSON.parse(line))) {
      if (result) return result;
      if (error) throw new Error(error.message);
      desk.progress = `${doing}: ${done} of ${total}`;
    }
    silence = setTimeout(() => stop.abort(), LONGEST_SILENCE_MS);
    changed();
  }
}

/** @param {Desk} desk */
export async function download(desk) {
  const backup = await job(desk, "Reading", "backup");
  save(`${desk.state.id}.json`, JSON.stringify(backup, null, 2) + "\n");
  const age =
    backup.read_at && `It can’t be asked now, so these are its settings as of ${timeText(backup.read_at)}.`;
  desk.outcome = [notice(age ? "warning" : "on", "Downloaded.", age ?? "")];
}

/** @param {Restored} row */
const remarkOn = ({ remark }) =>
  remark.includes("--force") ? "Guarded, so only the command line restores it." : sentence(remark);

/**
 * @param {Desk} desk
 * @param {BodyInit} backup
 * @param {string} origin Says where the settings are from.
 * @returns {Promise<boolean>} Whether the display has them now.
 */
async function restore(desk, backup, origin) {
  const commandOf = (/** @type {Restored} */ row) =>
    desk.state.commands().find(({ command }) => command === row.command);
  const nameOf = (/** @type {Restored} */ row) => commandOf(row)?.name ?? row.command;
  const among = (/** @type {Restored[]} */ rows, /** @type {string} */ outcome) =>
    rows.filter((row) => row.outcome === outcome);
  const remarks = (/** @type {string} */ label, /** @type {Restored[]} */ rows) =>
    sheet(
      label,
      ["Setting", "Why"],
      rows.map((row) => [nameOf(row), remarkOn(row)]),
    );
  const folded = (/** @type {string} */ label, /** @type {Restored[]} */ rows) =>
    rows.length > 0
      ? [make("details", {}, make("summary", {}, `${label}: ${rows.length}`), remarks(label, rows))]
      : [];

  const unit = desk.state.details()?.serial;
  const compared = await job(desk, "Comparing", "restore?common&dry_run", backup);
  const differing = among(compared, "would write");
  const unread = among(compared, "failed");
  const others = [...folded("Could not be read", unread), ...folded("Left out", among(compared, "left out"))];
  if (differing.length === 0) {
    const verdict = unread.length > 0 ? "Not all of it could be compared." : "Nothing differs.";
    desk.outcome = [notice(unread.length > 0 ? "bad" : "on", verdict, "Nothing was written."), ...others];
    return unread.length === 0;
  }
  const changes = differing.map((row) => [
    nameOf(row),
    ...[row.was, row.backup].map((value) => valueText(commandOf(row) ?? {}, value, desk.state.details())),
  ]);
  const count = (/** @type {number} */ number) => `${number} setting${number === 1 ? "" : "s"}`;
  const question = `Change ${count(changes.length)} on ${fullName(/** @type {Details} */ (desk.state.details()))}?`;
  const differences = sheet("Differences", ["Setting", "Now", "Backup"], changes);
  desk.progress = "Waiting for your answer.";
  changed();
  if (desk.isLeft || !(await isConfirmed(question, [origin, differences, ...others], "Restore")))
    return false;

  if (desk.state.details()?.serial !== unit)
    throw new Error("another unit has taken its place since the comparison, so nothing was written");
  const rows = await job(desk, "Restoring", "restore?common", backup);
  const failed = among(rows, "failed");
  const written = `It wrote ${count(among(rows, "written").length)}.`;
  desk.outcome =
    failed.length === 0
      ? [notice("on", "Restored.", written)]
      : [notice("bad", `${count(failed.length)} failed.`, written), remarks("Failed", failed)];
  return failed.length === 0;
}

/** @param {{model?: string, serial?: string}} backup */
const unitOf = ({ model, serial }) =>
  `the ${model || "display"}${serial ? ` with the serial number ${serial}` : ""}`;

/**
 * @param {Desk} desk
 * @param {File} file
 */
export async function restoreFile(desk, file) {
  if (file.size > LARGEST_BACKUP) throw new Error(`the file ${file.name} is too large to be a backup`);
  // The gateway gets the bytes, since it knows more encodings, and says what is wrong with a file.
  const bytes = await file.arrayBuffer();
  const backup = await new Response(bytes).json().catch(() => null);
  await restore(desk, bytes, `They are from ${file.name}${backup ? `, a backup of ${unitOf(backup)}` : ""}.`);
}

/** @param {Desk} desk */
export async function restorePrevious(desk) {
  const backup = await job(desk, "Reading", "backup?previous");
  const unread = backup.unanswered.length > 0 ? ` ${backup.unanswered.length} of them were never read.` : "";
  return restore(
    desk,
    JSON.stringify(backup),
    `They are those of ${unitOf(backup)}, as of ${timeText(backup.read_at)}.${unread}`,
  );
}
