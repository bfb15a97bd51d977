-- A log as format 2 has it.
PRAGMA application_id = 1230196046;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE entries (
        id      INTEGER PRIMARY KEY AUTOINCREMENT,
        ean     TEXT NOT NULL,
        time    TEXT NOT NULL,
        source  TEXT NOT NULL,
        file    TEXT NOT NULL DEFAULT '',
        batch   TEXT NOT NULL DEFAULT '',
        note    TEXT NOT NULL DEFAULT '',
        origin  TEXT,
        removed INTEGER NOT NULL DEFAULT 0, own_title        TEXT NOT NULL DEFAULT '', publisher_number TEXT NOT NULL DEFAULT '', qualifier        TEXT NOT NULL DEFAULT '', item             TEXT NOT NULL DEFAULT '',
        UNIQUE (origin, ean)
    );
INSERT INTO "entries" VALUES(1,'9790060115615','2026-12-01T09:00:00Z','typed','','Winter','','token:a',0,'','','parts','B17');
INSERT INTO "entries" VALUES(2,'','2026-12-01T09:01:00Z','typed','','Winter','',NULL,0,'Die Jahreszeiten','BA 5177','','');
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
    , edition TEXT NOT NULL DEFAULT '', chosen  INTEGER);
INSERT INTO "lookups" VALUES('9790060115615','found','','c','','Trio','','',0,NULL,'3 parts',0);
CREATE TABLE matches (
        ean    TEXT NOT NULL,
        place  INTEGER NOT NULL,
        record TEXT NOT NULL,
        PRIMARY KEY (ean, place)
    );
INSERT INTO "matches" VALUES('9790060115615',0,'{"leader":"00000ncm a2200000 i 4500","fields":[{"tag":"024","indicators":"2 ","subfields":[["a","9790060115615"]]},{"tag":"245","indicators":"00","subfields":[["a","Trio."]]},{"tag":"300","indicators":"  ","subfields":[["a","3 parts"]]}],"source":"c"}');
CREATE TABLE orders (
        batch    TEXT NOT NULL,
        ean      TEXT NOT NULL,
        quantity INTEGER NOT NULL,
        title    TEXT NOT NULL,
        PRIMARY KEY (batch, ean)
    );
INSERT INTO "orders" VALUES('Winter','9790060115615',2,'Trio');
CREATE INDEX entries_by_number ON entries (ean) WHERE NOT removed;
CREATE INDEX lookups_due ON lookups (due) WHERE due IS NOT NULL;
CREATE UNIQUE INDEX entries_by_item ON entries (item) WHERE item != '' AND NOT removed;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('entries',2);
COMMIT;
