-- `kept` is JSON: the pairs of heading and text from a list's other columns. A title that has been
-- joined with another stays, without copies or numbers, and names that one.
ALTER TABLE titles ADD COLUMN details         TEXT NOT NULL DEFAULT '';
ALTER TABLE titles ADD COLUMN kept            TEXT NOT NULL DEFAULT '[]';
ALTER TABLE titles ADD COLUMN fixed_publisher TEXT NOT NULL DEFAULT '';
ALTER TABLE titles ADD COLUMN fixed_year      TEXT NOT NULL DEFAULT '';
ALTER TABLE titles ADD COLUMN joined          INTEGER;
ALTER TABLE order_lines ADD COLUMN details    TEXT NOT NULL DEFAULT '';
-- A title's numbers besides its own `ean`. An entry's `ean` is only the one by which it came.
CREATE TABLE further_numbers (ean TEXT NOT NULL UNIQUE, title_id INTEGER NOT NULL);
CREATE INDEX further_numbers_by_title ON further_numbers (title_id);

-- The one spelling of each location, by its name in lower case. The commonest spelling wins.
CREATE TABLE locations (key TEXT PRIMARY KEY, name TEXT NOT NULL);
INSERT OR IGNORE INTO locations
    SELECT lower_case(location), location FROM entries WHERE location != ''
    GROUP BY location ORDER BY sum(NOT removed) DESC, min(id);
UPDATE entries SET location = (SELECT name FROM locations WHERE key = lower_case(location))
    WHERE location != '' AND location NOT IN (SELECT name FROM locations);

-- An older log may be exported from a copy, and must have the same identity each time.
INSERT INTO settings VALUES ('identity', coalesce(
    (SELECT digest(json_array(id, ean, time, source, origin)) FROM entries ORDER BY id LIMIT 1),
    digest(hex(randomblob(16)))));

-- The entries that each row of a list has made, by its place in its file and by its content.
CREATE TABLE imports (file_key TEXT NOT NULL, row_key TEXT NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL);
CREATE INDEX imports_by_file ON imports (file_key);
CREATE INDEX imports_by_row ON imports (row_key);
INSERT INTO imports
    SELECT origin, '', id, coalesce((SELECT min(id) FROM entries AS next WHERE next.id > row.id AND
               (next.origin IS NOT NULL OR next.source != 'typed' OR next.title_id != row.title_id)),
           (SELECT max(id) + 1 FROM entries)) - 1
    FROM entries AS row WHERE origin LIKE 'sha256:% %line %';
CREATE TABLE column_roles (key TEXT PRIMARY KEY, roles TEXT NOT NULL);

-- Lists that name scores as they are scanned. A row stands under each of its numbers.
CREATE TABLE title_lists (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, time TEXT NOT NULL, titles INTEGER NOT NULL);
CREATE TABLE listed_titles (key TEXT, list INTEGER, place INTEGER, names TEXT NOT NULL, PRIMARY KEY (key, list, place)) WITHOUT ROWID;

-- The stock check that is going on, and what it has found: a title's copies, or an unknown number's.
CREATE TABLE stock_checks (location TEXT NOT NULL, time TEXT NOT NULL);
CREATE TABLE finds (title_id INTEGER, ean TEXT NOT NULL, copies INTEGER NOT NULL, entry INTEGER, origin TEXT);
CREATE INDEX finds_by_origin ON finds (origin);

CREATE INDEX entries_by_place ON entries (title_id, location, batch) WHERE NOT removed;
CREATE INDEX entries_by_title_and_line ON entries (title_id, line) WHERE NOT removed AND line IS NOT NULL;
DROP TRIGGER count_changed;
CREATE TRIGGER title_changed AFTER UPDATE OF removed, title_id ON entries BEGIN
    UPDATE titles SET copies = copies - (NOT old.removed) WHERE id = old.title_id;
    UPDATE titles SET copies = copies + (NOT new.removed) WHERE id = new.title_id;
    UPDATE titles SET newest = coalesce((SELECT max(id) FROM entries WHERE title_id = titles.id), 0)
        WHERE id IN (old.title_id, new.title_id);
END;
CREATE TRIGGER line_changed AFTER UPDATE OF removed, line ON entries BEGIN
    UPDATE order_lines SET received = received - (NOT old.removed) WHERE id = old.line;
    UPDATE order_lines SET received = received + (NOT new.removed) WHERE id = new.line;
    UPDATE order_lines SET newest = coalesce((SELECT max(id) FROM entries WHERE line = order_lines.id AND NOT removed), 0)
        WHERE id IN (old.line, new.line);
END;
CREATE TRIGGER count_deleted AFTER DELETE ON entries BEGIN
    UPDATE titles SET copies = copies - (NOT old.removed),
        newest = coalesce((SELECT max(id) FROM entries WHERE title_id = old.title_id), 0) WHERE id = old.title_id;
    UPDATE order_lines SET received = received - (NOT old.removed),
        newest = coalesce((SELECT max(id) FROM entries WHERE line = old.line AND NOT removed), 0) WHERE id = old.line;
END;
