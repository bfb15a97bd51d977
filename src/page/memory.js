// The browser's storage. Where site data is blocked, things are kept only until the page is closed.

export const memory = (() => {
  try {
    localStorage.getItem("log");
    return localStorage;
  } catch {
    /** @type {Record<string, string>} */
    const items = {};
    const methods = {
      getItem: (/** @type {string} */ key) => (Object.hasOwn(items, key) ? items[key] : null),
      setItem: (/** @type {string} */ key, /** @type {string} */ text) => (items[key] = text),
      removeItem: (/** @type {string} */ key) => delete items[key],
    };
    return /** @type {Storage} */ (Object.setPrototypeOf(items, methods));
  }
})();

/** Whether it outlasts the page. */
export const isLasting = memory instanceof Storage;
