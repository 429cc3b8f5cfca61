// The views that change the site. Each one's scripts are fetched when it is first opened.
import { emptyState } from "./dom.js";
import { button, titled } from "./forms.js";
import { fetchSite } from "./site.js";
import { sentence } from "./words.js";

/** @type {Record<string, () => Promise<(site: Site, id: string) => View | Promise<View>>>} */
const VIEWS = {
  add: async () => (await import("./add-view.js")).addView,
  edit: async () => (await import("./display-editor.js")).displayEditor,
  group: async () => (await import("./group-editor.js")).groupEditor,
  scene: async () => (await import("./scene-editor.js")).sceneEditor,
  schedule: async () => (await import("./schedule-editor.js")).scheduleEditor,
  setup: async () => (await import("./setup-view.js")).setupView,
};

/** @param {string} path Such as `scene/night`. */
export async function manageView(path) {
  const [name, id = ""] = path.split("/");
  const build = await VIEWS[name]();
  try {
    return await build(await fetchSite(), id);
  } catch (error) {
    const again = button("Try again", () => location.reload(), "link");
    return titled(
      "Setup",
      emptyState("That can’t be opened", `${sentence(/** @type {Error} */ (error).message)} `, again),
    );
  }
}
