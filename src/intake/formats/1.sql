CREATE TABLE entries (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    ean     TEXT NOT NULL,
    time    TEXT NOT NULL,
    source  TEXT NOT NULL,
    file    TEXT NOT NULL DEFAULT '',
    batch   TEXT NOT NULL DEFAULT '',
    note    TEXT NOT NULL DEFAULT '',
    origin  TEXT,
    removed INTEGER NOT NULL DEFAULT 0,
    UNIQUE (origin, ean)
);
CREATE INDEX entries_by_number ON entries (ean) WHERE NOT removed;
CREATE TABLE lookups (
    ean       TEXT PRIMARY KEY,
    outcome   TEXT NOT NULL DEFAULT 'pending',
    detail    TEXT NOT NULL DEFAULT '',
    catalogue TEXT NOT NULL DEFAULT '',
    composer  TEXT NOT NULL DEFAULT '',
    title     TEXT NOT NULL DEFAULT '',
    publisher TEXT NOT NULL DEFAULT '',
    year      TEXT NOT NULL DEFAULT '',
    failures  INTEGER NOT NULL DEFAULT 0,
    due       INTEGER DEFAULT 0
);
CREATE INDEX lookups_due ON lookups (due) WHERE due IS NOT NULL;
