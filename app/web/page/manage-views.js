// The views that change the site. Only a gateway with `manage` needs these scripts.
import { addView } from "./add-view.js";
import { displayEditor } from "./display-editor.js";
import { emptyState } from "./dom.js";
import { button, titled } from "./forms.js";
import { groupEditor } from "./group-editor.js";
import { sceneEditor } from "./scene-editor.js";
import { scheduleEditor } from "./schedule-editor.js";
import { setupView } from "./setup-view.js";
import { fetchSite } from "./site.js";
import { sentence } from "./words.js";

/** @type {Record<string, (site: Site, id: string) => View | Promise<View>>} */
const VIEWS = {
  add: addView,
  edit: displayEditor,
  group: groupEditor,
  scene: sceneEditor,
  schedule: scheduleEditor,
  setup: setupView,
};

/** @param {string} path Such as `scene/night`. */
export async function manageView(path) {
  const [name, id = ""] = path.split("/");
  try {
    return await VIEWS[name](await fetchSite(), id);
  } catch (error) {
    const again = button("Try again", () => location.reload(), "link");
    return titled(
      "Setup",
      emptyState("That can’t be opened", `${sentence(/** @type {Error} */ (error).message)} `, again),
    );
  }
}
