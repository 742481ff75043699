// The place for the API key. It opens by itself when the service asks for one.

import { fetchJson, fieldProblem } from "../core/api.js";
import { announce, button, form, h, submitButton } from "../core/dom.js";
import { readFields, textField } from "../core/fields.js";
import { currentKey, keyEvents, setKey } from "../core/key.js";
import { Task } from "../core/task.js";

function asKey(text) {
  if (!/^[!-~]+$/.test(text)) throw new RangeError("A key has no spaces or accents.");
  return text;
}

export function keyControls() {
  const hint = "It is kept until this tab closes. A read key does all but save and delete.";
  const key = textField({
    loc: "key",
    label: "API key",
    type: "password",
    hint,
    parse: asKey,
    required: true,
  });
  const forget = button("Forget the key", () => use(""));
  const toggle = button("", () => setOpen(element.hidden));
  const element = form(check, key.element, h("div.actions", submitButton("Use this key"), forget));
  const task = new Task({ form: element, retries: false });
  element.classList.add("card", "key-form");
  element.ariaLabel = "Key";
  element.append(task.element);

  function setOpen(isOpen) {
    element.hidden = !isOpen;
    toggle.ariaExpanded = String(isOpen);
    toggle.textContent = currentKey() ? "Key is set" : "Key";
    forget.hidden = !currentKey();
    if (isOpen) key.input.focus();
  }

  function use(text) {
    key.input.value = "";
    setKey(text);
    setOpen(false);
    toggle.focus();
    announce(text ? "The key is set." : "The key is forgotten.");
  }

  function check() {
    const tryKey = async (signal) => {
      const typed = readFields(element).key;
      await fetchJson({ path: "cosolvents", key: typed }, signal).catch((problem) => {
        throw problem.code === "unauthorized" ? fieldProblem(["key"], problem.detail) : problem;
      });
      return typed;
    };
    task.run("Checking the key", tryKey, use);
  }

  keyEvents.addEventListener("needed", () => element.hidden && setOpen(true));
  setOpen(false);
  return { button: toggle, form: element };
}
