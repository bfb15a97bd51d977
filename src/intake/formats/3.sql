CREATE TABLE order_lists (
    id     INTEGER PRIMARY KEY AUTOINCREMENT,
    name   TEXT NOT NULL,
    time   TEXT NOT NULL,
    closed INTEGER NOT NULL DEFAULT 0
);
-- A copy counts against a line if it has the line's key: the number, or else what names the score.
CREATE TABLE order_lines (
    id               INTEGER PRIMARY KEY AUTOINCREMENT,
    list             INTEGER NOT NULL,
    key              TEXT NOT NULL,
    ean              TEXT NOT NULL,
    publisher_number TEXT NOT NULL,
    title            TEXT NOT NULL,
    quantity         INTEGER NOT NULL
);
CREATE INDEX order_lines_by_key ON order_lines (key);
CREATE INDEX order_lines_by_list ON order_lines (list);
ALTER TABLE entries ADD COLUMN own_composer TEXT NOT NULL DEFAULT '';
ALTER TABLE entries ADD COLUMN line         INTEGER;
ALTER TABLE entries ADD COLUMN sending      INTEGER;
CREATE INDEX entries_by_line ON entries (line) WHERE NOT removed;
-- Each batch's order becomes one of its own, with the copies that had counted against it.
INSERT INTO order_lists (name, time)
    SELECT batch, strftime('%Y-%m-%dT%H:%M:%SZ') FROM orders GROUP BY batch ORDER BY min(rowid);
INSERT INTO order_lines (list, key, ean, publisher_number, title, quantity)
    SELECT id, ean, ean, '', title, quantity FROM orders JOIN order_lists ON name = batch
    WHERE quantity > 0 ORDER BY id, orders.rowid;
UPDATE entries SET line = (SELECT order_lines.id FROM order_lines JOIN order_lists ON order_lists.id = list
                           WHERE key = entries.ean AND name = entries.batch);
UPDATE order_lists SET name = 'Order' WHERE name = '';
DROP TABLE orders;
-- What the user has typed over a catalogue's or an order's words.
CREATE TABLE corrections (
    ean            TEXT PRIMARY KEY,
    fixed_title    TEXT NOT NULL,
    fixed_composer TEXT NOT NULL
);
ALTER TABLE lookups ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;
-- Copies that were only marked as sent have no file.
CREATE TABLE sendings (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    time       TEXT NOT NULL,
    copies     INTEGER NOT NULL,
    taken_back INTEGER NOT NULL DEFAULT 0,
    format     TEXT NOT NULL,
    file       BLOB
);
CREATE TABLE holding_lists (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT NOT NULL,
    time    TEXT NOT NULL,
    numbers INTEGER NOT NULL
);
CREATE TABLE holdings (list INTEGER, ean TEXT, PRIMARY KEY (list, ean)) WITHOUT ROWID;
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO settings SELECT 'last_earlier_entry', max(id) FROM entries WHERE NOT removed HAVING count(*) > 0;
-- For undoing: each value as it was before a step. A row that the step added has no field.
CREATE TABLE steps (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT NOT NULL);
CREATE TABLE changes (step INTEGER NOT NULL, kind TEXT NOT NULL, row INTEGER NOT NULL, field TEXT, value);
CREATE INDEX changes_by_step ON changes (step);
