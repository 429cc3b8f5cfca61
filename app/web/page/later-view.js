// A view whose scripts are fetched when it is first opened, so that the list doesn't wait for them.
import { emptyState, make } from "./dom.js";
import { changed, store } from "./store.js";

/**
 * @param {() => Promise<View>} load
 * @returns {View}
 */
export function laterView(load) {
  /** @type {View | null} */
  let view = null;
  let isLeft = false;
  /** @type {number | null} The list's edition when the scripts failed to arrive. */
  let failedIn = null;
  const element = make(
    "div",
    {},
    make("p", { class: "empty" }, make("span", { class: "belated" }, "Loading…")),
  );

  load()
    .then((loaded) => {
      view = loaded;
      element.replaceChildren(view.element);
      if (isLeft) view.leave?.();
    })
    .catch(() => {
      failedIn = store.edition;
      element.replaceChildren(emptyState("A part of the page did not arrive", "Reload it."));
    })
    .finally(changed);

  return {
    element,
    draw() {
      view?.draw();
      // A browser doesn't try a script again, so this is what's left once the gateway is back.
      if (failedIn !== null && failedIn !== store.edition) location.reload();
    },
    leave() {
      isLeft = true;
      view?.leave?.();
    },
    isWhole: () => !!view && (view.isWhole?.() ?? true),
    isCurrent: () => view?.isCurrent?.() ?? true,
  };
}

/**
 * Gives the module once it has come. It is fetched only from a gateway that has scenes.
 * @template Module
 * @param {() => Promise<Module>} load
 */
export function withScenes(load) {
  /** @type {Module | null} */
  let module = null;
  let isAsked = false;
  return () => {
    if (!store.gateway?.scenes.length) return null;
    if (!isAsked)
      load()
        .then(
          (loaded) => (module = loaded),
          () => (store.lacksScript = true),
        )
        .finally(changed);
    isAsked = true;
    return module;
  };
}

export const scenes = withScenes(() => import("./scenes.js"));
