// Asks before something that is hard to undo. The browser's own confirm() can be blocked in a frame.
import { make } from "./dom.js";

/** A question is about what was in view, so it must not outlast that. */
export const closeQuestion = () => document.querySelector("dialog")?.close();

/**
 * @param {string} question
 * @param {(string | Node)[]} consequences
 * @param {string} action
 * @returns {Promise<boolean>}
 */
export function isConfirmed(question, consequences, action) {
  closeQuestion();
  const paragraphs = consequences.map((each) => (typeof each === "string" ? make("p", {}, each) : each));
  const dialog = make(
    "dialog",
    { role: "alertdialog", "aria-labelledby": "question", "aria-describedby": "consequence" },
    make("h2", { id: "question" }, question),
    make("div", { id: "consequence" }, ...paragraphs),
    make(
      "div",
      { class: "buttons" },
      make("button", { autofocus: true, click: () => dialog.close() }, "Cancel"),
      make("button", { class: "danger", click: () => dialog.close("yes") }, action),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  // The focus has scrolled a long question to its end.
  dialog.scrollTop = 0;
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
