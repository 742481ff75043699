// What the browser keeps. Where it forbids storage, a value lasts until the page is reloaded.

/** `storage` is "sessionStorage", for as long as the tab, or "localStorage". */
export function remembered(storage, name) {
  let value = "";
  const attempt = (use) => {
    try {
      use(window[storage]);
    } catch (error) {
      if (!(error instanceof DOMException || window[storage] === null)) throw error;
    }
  };
  attempt((kept) => (value = kept.getItem(`solvus.${name}`) ?? ""));
  return {
    get: () => value,
    set(text) {
      value = text;
      attempt((kept) => kept.setItem(`solvus.${name}`, text));
    },
  };
}
