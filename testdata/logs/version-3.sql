-- A log as format 3 has it.
PRAGMA application_id = 1230196046;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE changes (step INTEGER NOT NULL, kind TEXT NOT NULL, row INTEGER NOT NULL, field TEXT, value);
INSERT INTO "changes" VALUES(1,'order_lists',1,NULL,NULL);
INSERT INTO "changes" VALUES(2,'entries',1,NULL,NULL);
INSERT INTO "changes" VALUES(2,'entries',1,'line',NULL);
INSERT INTO "changes" VALUES(3,'entries',2,NULL,NULL);
INSERT INTO "changes" VALUES(3,'entries',2,'line',NULL);
INSERT INTO "changes" VALUES(4,'entries',3,NULL,NULL);
INSERT INTO "changes" VALUES(5,'entries',4,NULL,NULL);
INSERT INTO "changes" VALUES(5,'entries',4,'line',NULL);
INSERT INTO "changes" VALUES(6,'entries',5,NULL,NULL);
INSERT INTO "changes" VALUES(6,'entries',5,'line',NULL);
INSERT INTO "changes" VALUES(7,'entries',6,NULL,NULL);
INSERT INTO "changes" VALUES(8,'entries',7,NULL,NULL);
INSERT INTO "changes" VALUES(9,'entries',8,NULL,NULL);
INSERT INTO "changes" VALUES(10,'entries',9,NULL,NULL);
INSERT INTO "changes" VALUES(11,'entries',10,NULL,NULL);
INSERT INTO "changes" VALUES(12,'corrections',1,NULL,NULL);
INSERT INTO "changes" VALUES(13,'entries',4,'own_composer','');
INSERT INTO "changes" VALUES(14,'entries',6,'own_composer','');
INSERT INTO "changes" VALUES(15,'entries',7,'own_composer','');
INSERT INTO "changes" VALUES(16,'entries',8,'own_composer','');
INSERT INTO "changes" VALUES(17,'entries',10,'removed',0);
CREATE TABLE corrections (
        ean            TEXT PRIMARY KEY,
        fixed_title    TEXT NOT NULL,
        fixed_composer TEXT NOT NULL
    );
INSERT INTO "corrections" VALUES('9790345246805','Trio','Haydn, Joseph');
CREATE TABLE entries (
        id      INTEGER PRIMARY KEY AUTOINCREMENT,
        ean     TEXT NOT NULL,
        time    TEXT NOT NULL,
        source  TEXT NOT NULL,
        file    TEXT NOT NULL DEFAULT '',
        batch   TEXT NOT NULL DEFAULT '',
        note    TEXT NOT NULL DEFAULT '',
        origin  TEXT,
        removed INTEGER NOT NULL DEFAULT 0, own_title        TEXT NOT NULL DEFAULT '', publisher_number TEXT NOT NULL DEFAULT '', qualifier        TEXT NOT NULL DEFAULT '', item             TEXT NOT NULL DEFAULT '', own_composer TEXT NOT NULL DEFAULT '', line         INTEGER, sending      INTEGER,
        UNIQUE (origin, ean)
    );
INSERT INTO "entries" VALUES(1,'9790260000438','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'','H 100','','B1','',1,NULL);
INSERT INTO "entries" VALUES(2,'9790260000438','2026-12-10T09:00:00Z','typed','','Spring','gift',NULL,0,'','H 100a','','','',1,NULL);
INSERT INTO "entries" VALUES(3,'9790345246805','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'','','','','',NULL,NULL);
INSERT INTO "entries" VALUES(4,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'','BA 5177','','','Haydn, Joseph',2,NULL);
INSERT INTO "entries" VALUES(5,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'','BA 5177','','','',2,NULL);
INSERT INTO "entries" VALUES(6,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'Ave Maria','','','','Schubert',NULL,NULL);
INSERT INTO "entries" VALUES(7,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'Ave Maria','','','','Bruckner',NULL,NULL);
INSERT INTO "entries" VALUES(8,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'Ave Maria','','','','Schubert',NULL,NULL);
INSERT INTO "entries" VALUES(9,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,0,'Ave Maria','','','','',NULL,NULL);
INSERT INTO "entries" VALUES(10,'','2026-12-10T09:00:00Z','typed','','Spring','',NULL,1,'Ave Maria','','','','',NULL,NULL);
CREATE TABLE holding_lists (
        id      INTEGER PRIMARY KEY AUTOINCREMENT,
        name    TEXT NOT NULL,
        time    TEXT NOT NULL,
        numbers INTEGER NOT NULL
    );
CREATE TABLE holdings (list INTEGER, ean TEXT, PRIMARY KEY (list, ean)) WITHOUT ROWID;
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
    , edition TEXT NOT NULL DEFAULT '', chosen  INTEGER, refused INTEGER NOT NULL DEFAULT 0);
INSERT INTO "lookups" VALUES('9790260000438','pending','','','','','','',0,0,'',NULL,0);
INSERT INTO "lookups" VALUES('9790345246805','pending','','','','','','',0,0,'',NULL,0);
CREATE TABLE matches (
        ean    TEXT NOT NULL,
        place  INTEGER NOT NULL,
        record TEXT NOT NULL,
        PRIMARY KEY (ean, place)
    );
CREATE TABLE order_lines (
        id               INTEGER PRIMARY KEY AUTOINCREMENT,
        list             INTEGER NOT NULL,
        key              TEXT NOT NULL,
        ean              TEXT NOT NULL,
        publisher_number TEXT NOT NULL,
        title            TEXT NOT NULL,
        quantity         INTEGER NOT NULL
    );
INSERT INTO "order_lines" VALUES(1,1,'9790260000438','9790260000438','','Songs',3);
INSERT INTO "order_lines" VALUES(2,1,'publisher:ba5177','','BA 5177','Die Jahreszeiten',2);
CREATE TABLE order_lists (
        id     INTEGER PRIMARY KEY AUTOINCREMENT,
        name   TEXT NOT NULL,
        time   TEXT NOT NULL,
        closed INTEGER NOT NULL DEFAULT 0
    );
INSERT INTO "order_lists" VALUES(1,'Spring','2026-12-09T09:00:00Z',0);
CREATE TABLE sendings (
        id         INTEGER PRIMARY KEY AUTOINCREMENT,
        time       TEXT NOT NULL,
        copies     INTEGER NOT NULL,
        taken_back INTEGER NOT NULL DEFAULT 0,
        format     TEXT NOT NULL,
        file       BLOB
    );
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE steps (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT NOT NULL);
INSERT INTO "steps" VALUES(1,'adding the order Spring');
INSERT INTO "steps" VALUES(2,'taking in 979-0-2600-0043-8');
INSERT INTO "steps" VALUES(3,'taking in 979-0-2600-0043-8');
INSERT INTO "steps" VALUES(4,'taking in 979-0-3452-4680-5');
INSERT INTO "steps" VALUES(5,'taking in BA 5177');
INSERT INTO "steps" VALUES(6,'taking in BA 5177');
INSERT INTO "steps" VALUES(7,'taking in Ave Maria');
INSERT INTO "steps" VALUES(8,'taking in Ave Maria');
INSERT INTO "steps" VALUES(9,'taking in Ave Maria');
INSERT INTO "steps" VALUES(10,'taking in Ave Maria');
INSERT INTO "steps" VALUES(11,'taking in Ave Maria');
INSERT INTO "steps" VALUES(12,'the change to 979-0-3452-4680-5');
INSERT INTO "steps" VALUES(13,'the change to BA 5177');
INSERT INTO "steps" VALUES(14,'the change to Ave Maria');
INSERT INTO "steps" VALUES(15,'the change to Ave Maria');
INSERT INTO "steps" VALUES(16,'the change to Ave Maria');
INSERT INTO "steps" VALUES(17,'removing Ave Maria');
CREATE INDEX entries_by_number ON entries (ean) WHERE NOT removed;
CREATE INDEX lookups_due ON lookups (due) WHERE due IS NOT NULL;
CREATE UNIQUE INDEX entries_by_item ON entries (item) WHERE item != '' AND NOT removed;
CREATE INDEX order_lines_by_key ON order_lines (key);
CREATE INDEX order_lines_by_list ON order_lines (list);
CREATE INDEX entries_by_line ON entries (line) WHERE NOT removed;
CREATE INDEX changes_by_step ON changes (step);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('order_lists',1);
INSERT INTO "sqlite_sequence" VALUES('order_lines',2);
INSERT INTO "sqlite_sequence" VALUES('steps',17);
INSERT INTO "sqlite_sequence" VALUES('entries',10);
COMMIT;
