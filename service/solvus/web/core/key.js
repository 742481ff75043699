// The API key. It lasts as long as the tab, and goes nowhere but into a request's header.

import { remembered } from "./memory.js";

const key = remembered("sessionStorage", "key");

/** "needed" when the service asks for a key, and "changed" when there is another. */
export const keyEvents = new EventTarget();

export const currentKey = key.get;

export function setKey(text) {
  key.set(text);
  keyEvents.dispatchEvent(new Event("changed"));
}
