-- A log in format version 1. Never change this file: later versions must open it as it is.
PRAGMA application_id = 1230196046;
PRAGMA user_version = 1;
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
INSERT INTO entries VALUES
    (1, '9790260000438', '2026-03-01T09:00:00Z', 'typed', '', 'Spring', 'score', 'token:a', 0),
    (2, '9790345246805', '2026-03-10T09:00:00Z', 'file', 'back.jpg', 'Spring', '=SUM(1,2)', 'sha256:b', 0),
    (3, '9790260000438', '2026-03-10T10:00:00Z', 'camera', '', '', '', NULL, 1),
    (4, '9790260000438', '2026-04-01T09:00:00Z', 'camera', '', '', '', NULL, 0);
INSERT INTO lookups VALUES
    ('9790260000438', 'found', '', 'c', 'Dvořák, Antonín', 'Písně & <tance>', 'Hudební nakladatelství', '1989', 0, NULL),
    ('9790345246805', 'no_match', '', 'c', '', '', '', '', 0, NULL);
