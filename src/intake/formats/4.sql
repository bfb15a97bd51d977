-- One publication. Its own words come from a person, an order or a list, and serve where no record
-- is found. The fixed ones were typed over a record's. Triggers keep the last two columns.
CREATE TABLE titles (
    id               INTEGER PRIMARY KEY AUTOINCREMENT,
    ean              TEXT NOT NULL,
    publisher_number TEXT NOT NULL DEFAULT '',
    own_composer     TEXT NOT NULL DEFAULT '',
    own_title        TEXT NOT NULL DEFAULT '',
    own_publisher    TEXT NOT NULL DEFAULT '',
    own_year         TEXT NOT NULL DEFAULT '',
    fixed_composer   TEXT NOT NULL DEFAULT '',
    fixed_title      TEXT NOT NULL DEFAULT '',
    copies           INTEGER NOT NULL DEFAULT 0,
    newest           INTEGER NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX titles_by_number ON titles (ean) WHERE ean != '';
CREATE INDEX titles_by_words ON titles (own_title, publisher_number) WHERE ean = '';
CREATE INDEX titles_by_newest ON titles (newest);
-- A lot is the copies of a title that came together. It has the id of the first.
ALTER TABLE entries ADD COLUMN title_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE entries ADD COLUMN lot      INTEGER NOT NULL DEFAULT 0;
ALTER TABLE entries ADD COLUMN location TEXT NOT NULL DEFAULT '';
ALTER TABLE order_lines ADD COLUMN other_ean TEXT NOT NULL DEFAULT '';
ALTER TABLE order_lines ADD COLUMN composer  TEXT NOT NULL DEFAULT '';
ALTER TABLE order_lines ADD COLUMN publisher TEXT NOT NULL DEFAULT '';
ALTER TABLE order_lines ADD COLUMN cancelled INTEGER NOT NULL DEFAULT 0;
ALTER TABLE order_lines ADD COLUMN received  INTEGER NOT NULL DEFAULT 0;
ALTER TABLE order_lines ADD COLUMN newest    INTEGER NOT NULL DEFAULT 0;
ALTER TABLE order_lists ADD COLUMN replaced  INTEGER NOT NULL DEFAULT 0;

-- Entries are one title if they share a number. Without one, their publisher's number and title must
-- be equal, and no two of their composers may differ.
CREATE TEMP TABLE named AS
    SELECT entries.*, coalesce(nullif(own_title, ''), (SELECT title FROM order_lines WHERE id = line), '') AS words
    FROM entries;
CREATE TEMP TABLE alike AS
    SELECT publisher_number, words, count(DISTINCT nullif(own_composer, '')) > 1 AS is_mixed
    FROM named WHERE ean = '' AND NOT removed GROUP BY 1, 2;
CREATE TEMP TABLE firsts (id INTEGER PRIMARY KEY, first INTEGER);
INSERT INTO firsts
    SELECT id, min(id) OVER (PARTITION BY iif(ean != '', ean, json_array(publisher_number, words, iif(is_mixed, own_composer, ''))))
    FROM named LEFT JOIN alike USING (publisher_number, words);
UPDATE entries SET title_id = (SELECT first FROM firsts WHERE firsts.id = entries.id);
CREATE INDEX entries_by_title ON entries (title_id);
INSERT INTO titles (id, ean, fixed_composer, fixed_title, copies, newest)
    SELECT title_id, ean, coalesce(fixed_composer, ''), coalesce(fixed_title, ''), sum(NOT removed), max(id)
    FROM entries LEFT JOIN corrections USING (ean) GROUP BY title_id;
UPDATE titles SET
    publisher_number = coalesce((SELECT publisher_number FROM entries WHERE title_id = titles.id AND publisher_number != '' ORDER BY removed, id), ''),
    own_composer = coalesce((SELECT own_composer FROM entries WHERE title_id = titles.id AND own_composer != '' ORDER BY removed, id), ''),
    own_title = coalesce((SELECT own_title FROM entries WHERE title_id = titles.id AND own_title != '' ORDER BY removed, id),
                         (SELECT title FROM entries JOIN order_lines ON order_lines.id = line WHERE title_id = titles.id AND title != ''),
                         (SELECT title FROM order_lines WHERE key = titles.ean AND key != '' AND title != ''), '');
-- An entry keeps only the words in which it differs from its title, until that is corrected.
UPDATE entries SET
    publisher_number = iif(entries.publisher_number = titles.publisher_number, '', entries.publisher_number),
    own_composer = iif(entries.own_composer = titles.own_composer, '', entries.own_composer),
    own_title = iif(entries.own_title = titles.own_title, '', entries.own_title)
    FROM titles WHERE titles.id = title_id;
DELETE FROM firsts;
INSERT INTO firsts SELECT id, min(id) OVER (PARTITION BY title_id, batch, date(time, 'localtime'), sending) FROM entries;
UPDATE entries SET lot = (SELECT first FROM firsts WHERE firsts.id = entries.id);
UPDATE order_lines SET (received, newest) =
    (SELECT count(*), coalesce(max(id), 0) FROM entries WHERE line = order_lines.id AND NOT removed);
-- A step that changed words which have moved cannot be undone any more, nor can those before it.
DELETE FROM changes WHERE step <=
    (SELECT max(step) FROM changes WHERE kind = 'corrections' OR field IN ('own_title', 'own_composer', 'publisher_number'));
DELETE FROM steps WHERE id NOT IN (SELECT step FROM changes);
DROP TABLE corrections;
DROP TABLE named;
DROP TABLE alike;
DROP TABLE firsts;

DROP INDEX entries_by_number;
CREATE INDEX entries_by_lot ON entries (lot) WHERE NOT removed;
CREATE INDEX entries_by_time ON entries (time);
CREATE INDEX entries_by_batch ON entries (batch) WHERE NOT removed;
CREATE INDEX entries_by_location ON entries (location) WHERE NOT removed;
CREATE INDEX entries_by_label ON entries (upper(item)) WHERE item != '' AND NOT removed;
CREATE INDEX entries_unsent ON entries (sending) WHERE NOT removed;
CREATE INDEX order_lines_by_other_ean ON order_lines (other_ean);
DROP INDEX order_lines_by_list;
CREATE INDEX order_lines_by_list ON order_lines (list, cancelled, quantity, received, newest);
CREATE TRIGGER count_added AFTER INSERT ON entries BEGIN
    UPDATE titles SET copies = copies + 1, newest = new.id WHERE id = new.title_id;
    UPDATE order_lines SET received = received + 1, newest = new.id WHERE id = new.line;
END;
CREATE TRIGGER count_changed AFTER UPDATE OF removed, line ON entries BEGIN
    UPDATE titles SET copies = copies + old.removed - new.removed WHERE id = new.title_id AND old.removed != new.removed;
    UPDATE order_lines SET received = received - 1 WHERE id = old.line AND NOT old.removed;
    UPDATE order_lines SET received = received + 1, newest = max(newest, new.id) WHERE id = new.line AND NOT new.removed;
END;
