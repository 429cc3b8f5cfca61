// Asks before something that is hard to undo. The browser's own confirm() can be blocked in a frame.
import { make } from "./dom.js";

/**
 * @param {string} question
 * @param {string} consequence
 * @param {string} action
 * @returns {Promise<boolean>}
 */
export function isConfirmed(question, consequence, action) {
  const dialog = make(
    "dialog",
    { role: "alertdialog", "aria-labelledby": "question", "aria-describedby": "consequence" },
    make("h2", { id: "question" }, question),
    make("p", { id: "consequence" }, consequence),
    make(
      "div",
      { class: "buttons" },
      make("button", { autofocus: true, click: () => dialog.close() }, "Cancel"),
      make("button", { class: "danger", click: () => dialog.close("yes") }, action),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
