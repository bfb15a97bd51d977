-- A score without a number has an empty ean, and its own title or publisher's number.
ALTER TABLE entries ADD COLUMN own_title        TEXT NOT NULL DEFAULT '';
ALTER TABLE entries ADD COLUMN publisher_number TEXT NOT NULL DEFAULT '';
ALTER TABLE entries ADD COLUMN qualifier        TEXT NOT NULL DEFAULT '';
ALTER TABLE entries ADD COLUMN item             TEXT NOT NULL DEFAULT '';
CREATE UNIQUE INDEX entries_by_item ON entries (item) WHERE item != '' AND NOT removed;
-- These are the notes that the page used to suggest, to serve as qualifiers.
UPDATE entries SET qualifier = note
    WHERE note IN ('score', 'parts', 'score and parts', 'vocal score', 'study score');
ALTER TABLE lookups ADD COLUMN edition TEXT NOT NULL DEFAULT '';
ALTER TABLE lookups ADD COLUMN chosen  INTEGER;
CREATE TABLE matches (
    ean    TEXT NOT NULL,
    place  INTEGER NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (ean, place)
);
CREATE TABLE orders (
    batch    TEXT NOT NULL,
    ean      TEXT NOT NULL,
    quantity INTEGER NOT NULL,
    title    TEXT NOT NULL,
    PRIMARY KEY (batch, ean)
);
