// Small helpers for the pages' elements.

/**
 * The element that a selector finds, checked to be of the expected type.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [root]
 * @returns {T}
 */
export function find(selector, type, root = document) {
  const element = root.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Sets text only if it differs, so that a screen reader does not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * The number of copies that a field holds, or 0.
 * @param {HTMLInputElement} field
 */
export function countIn(field) {
  return Number(/^\s*[x×*]?(\d{1,4})\s*$/i.exec(field.value)?.[1] ?? 0);
}

/**
 * Gives a list new options, and keeps its choice if that is among them.
 * @param {HTMLSelectElement} select
 * @param {HTMLOptionElement[]} options
 */
export function setOptions(select, options, value = select.value) {
  const key = (/** @type {HTMLOptionElement[]} */ all) =>
    all.map((it) => it.value + it.text).join();
  if (key([...select.options]) !== key(options)) select.replaceChildren(...options);
  select.selectedIndex = Math.max(
    0,
    options.findIndex((option) => option.value === value),
  );
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(string | Node)[]} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} text */
export function warning(text) {
  return Object.assign(element("li", text), { className: "warning" });
}

/**
 * @param {string} text
 * @param {() => void} onclick
 */
export function button(text, onclick) {
  return Object.assign(element("button", text), { type: "button", className: "link", onclick });
}

/**
 * A list's row that shows only text, and opens something.
 * @param {number | string} id
 * @param {string[]} texts
 * @param {() => void} onclick
 */
export function opener(id, [heading, ...texts], onclick) {
  const parts = [element("b", heading), ...texts.map((text) => element("span", text))];
  const row = Object.assign(element("button", ...parts), {
    type: "button",
    className: "opener",
    onclick,
  });
  row.dataset.id = String(id);
  return element("li", row);
}

/**
 * Fills a list with openers. Rows that stay are not moved, so that they keep the focus.
 * @param {Element} list
 * @param {Element[]} rows
 */
export function setChildren(list, rows) {
  const key = (/** @type {Element} */ row) =>
    `${row.firstElementChild?.getAttribute("data-id")} ${row.firstElementChild?.ariaExpanded} ${row.textContent}`;
  const old = new Map([...list.children].map((row) => [key(row), row]));
  const wanted = new Set(rows.map((row) => old.get(key(row)) ?? row));
  for (const row of old.values()) if (!wanted.has(row)) row.remove();
  [...wanted].forEach((row, place) => {
    if (list.children[place] !== row) list.insertBefore(row, list.children[place] ?? null);
  });
}

/**
 * Has the browser save a file among its downloads.
 * @param {string} name
 * @param {Blob} content
 */
export function saveFile(name, content) {
  const link = Object.assign(element("a"), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
