// Fetches each family's commands once, for views that name the settings of many displays.
import { fetchDetails } from "./api.js";
import { changed } from "./store.js";

export function commandsByFamily() {
  /** @type {Map<string, Command[]>} */
  const commands = new Map();
  const known = {
    familiesFetched: 0,
    /** @param {Row | undefined} row */
    of(row) {
      const family = row?.family;
      if (family && !commands.has(family)) {
        commands.set(family, []);
        // Without them, a setting is shown by its code.
        fetchDetails(row.id, true).then(
          (details) => {
            commands.set(family, details.commands ?? []);
            ++known.familiesFetched;
            changed();
          },
          () => commands.delete(family),
        );
      }
      return commands.get(family ?? "") ?? [];
    },
  };
  return known;
}
