-- A log as format 4 has it. version-4.jsonl is that release's export of it.
PRAGMA application_id = 1230196046;
PRAGMA user_version = 4;
BEGIN TRANSACTION;
CREATE TABLE changes (step INTEGER NOT NULL, kind TEXT NOT NULL, row INTEGER NOT NULL, field TEXT, value);
INSERT INTO "changes" VALUES(1,'order_lists',1,NULL,NULL);
INSERT INTO "changes" VALUES(2,'holding_lists',1,NULL,NULL);
INSERT INTO "changes" VALUES(3,'titles',1,'own_composer','');
INSERT INTO "changes" VALUES(3,'titles',1,'own_title','');
INSERT INTO "changes" VALUES(3,'entries',1,NULL,NULL);
INSERT INTO "changes" VALUES(3,'entries',1,'lot',0);
INSERT INTO "changes" VALUES(3,'entries',2,NULL,NULL);
INSERT INTO "changes" VALUES(3,'entries',3,NULL,NULL);
INSERT INTO "changes" VALUES(4,'entries',1,'item','');
INSERT INTO "changes" VALUES(4,'entries',1,'note','');
INSERT INTO "changes" VALUES(4,'entries',1,'qualifier','');
INSERT INTO "changes" VALUES(5,'sendings',1,NULL,NULL);
INSERT INTO "changes" VALUES(5,'entries',1,'sending',NULL);
INSERT INTO "changes" VALUES(5,'entries',2,'sending',NULL);
INSERT INTO "changes" VALUES(5,'entries',3,'sending',NULL);
INSERT INTO "changes" VALUES(6,'titles',2,'publisher_number','');
INSERT INTO "changes" VALUES(6,'titles',2,'own_composer','');
INSERT INTO "changes" VALUES(6,'titles',2,'own_title','');
INSERT INTO "changes" VALUES(6,'entries',4,NULL,NULL);
INSERT INTO "changes" VALUES(6,'entries',4,'lot',0);
INSERT INTO "changes" VALUES(6,'entries',5,NULL,NULL);
INSERT INTO "changes" VALUES(7,'titles',2,'own_title','Ave Maria');
INSERT INTO "changes" VALUES(8,'entries',6,NULL,NULL);
INSERT INTO "changes" VALUES(8,'entries',6,'lot',0);
CREATE TABLE entries (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    ean     TEXT NOT NULL,
    time    TEXT NOT NULL,
    source  TEXT NOT NULL,
    file    TEXT NOT NULL DEFAULT '',
    batch   TEXT NOT NULL DEFAULT '',
    note    TEXT NOT NULL DEFAULT '',
    origin  TEXT,
    removed INTEGER NOT NULL DEFAULT 0, own_title        TEXT NOT NULL DEFAULT '', publisher_number TEXT NOT NULL DEFAULT '', qualifier        TEXT NOT NULL DEFAULT '', item             TEXT NOT NULL DEFAULT '', own_composer TEXT NOT NULL DEFAULT '', line         INTEGER, sending      INTEGER, title_id INTEGER NOT NULL DEFAULT 0, lot      INTEGER NOT NULL DEFAULT 0, location TEXT NOT NULL DEFAULT '',
    UNIQUE (origin, ean)
);
INSERT INTO "entries" VALUES(1,'9790260000438','2026-12-25T12:39:46Z','typed','','Spring','signed',NULL,0,'','','score','MUS001','',1,1,1,1,'Cupboard 1');
INSERT INTO "entries" VALUES(2,'9790260000438','2026-12-25T12:39:46Z','typed','','Spring','',NULL,0,'','','','','',1,1,1,1,'Cupboard 1');
INSERT INTO "entries" VALUES(3,'9790260000438','2026-12-25T12:39:46Z','typed','','Spring','',NULL,0,'','','','','',1,1,1,1,'Cupboard 1');
INSERT INTO "entries" VALUES(4,'','2026-12-25T12:39:46Z','typed','','','',NULL,0,'','','','','',NULL,NULL,2,4,'Loft');
INSERT INTO "entries" VALUES(5,'','2026-12-25T12:39:46Z','typed','','','',NULL,0,'','','','','',NULL,NULL,2,4,'Loft');
INSERT INTO "entries" VALUES(6,'9790345246805','2026-12-25T12:39:46Z','typed','','','',NULL,0,'','','','','',NULL,NULL,3,6,'');
CREATE TABLE holding_lists (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT NOT NULL,
    time    TEXT NOT NULL,
    numbers INTEGER NOT NULL
);
INSERT INTO "holding_lists" VALUES(1,'Shelves','2026-12-25T12:39:46Z',1);
CREATE TABLE holdings (list INTEGER, ean TEXT, PRIMARY KEY (list, ean)) WITHOUT ROWID;
INSERT INTO "holdings" VALUES(1,'9790345246805');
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
, other_ean TEXT NOT NULL DEFAULT '', composer  TEXT NOT NULL DEFAULT '', publisher TEXT NOT NULL DEFAULT '', cancelled INTEGER NOT NULL DEFAULT 0, received  INTEGER NOT NULL DEFAULT 0, newest    INTEGER NOT NULL DEFAULT 0);
INSERT INTO "order_lines" VALUES(1,1,'9790260000438','9790260000438','','Sonaten',4,'','Mozart','',0,3,3);
CREATE TABLE order_lists (
    id     INTEGER PRIMARY KEY AUTOINCREMENT,
    name   TEXT NOT NULL,
    time   TEXT NOT NULL,
    closed INTEGER NOT NULL DEFAULT 0
, replaced  INTEGER NOT NULL DEFAULT 0);
INSERT INTO "order_lists" VALUES(1,'Winter','2026-12-25T12:39:46Z',0,0);
CREATE TABLE sendings (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    time       TEXT NOT NULL,
    copies     INTEGER NOT NULL,
    taken_back INTEGER NOT NULL DEFAULT 0,
    format     TEXT NOT NULL,
    file       BLOB
);
INSERT INTO "sendings" VALUES(1,'2026-12-25T12:39:46Z',3,0,'"marc"',X'30303434316E636D206132323030313831336920343530303030313030313430303030303030333030303630303031343030353030313730303032303030373030303330303033373030383030343130303034303032343030323530303038313032343030323230303130363034303030313730303132383130303030313130303134353234353030313330303135363333363030333530303136393333373030323830303230343333383030323730303233321E393739303236303030303433381E6C6F63616C1E32303236313232353132333934362E301E71751E3236313232356E75757575757575757878207C7C7C7C7C7C7C7C7C7C7C7C7C7C207C20756E6420641E32201F61393739303236303030303433381F7173636F72651E32201F614D3236303030303433381F7173636F72651E20201F616C6F63616C1F636C6F63616C1E30201F614D6F7A6172741E31301F61536F6E6174656E2E1E20201F616E6F7461746564206D757369631F626E746D1F32726461636F6E74656E741E20201F61756E6D656469617465641F626E1F327264616D656469611E20201F61766F6C756D651F626E631F32726461636172726965721E1D');
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "settings" VALUES('port','35645');
CREATE TABLE steps (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT NOT NULL);
INSERT INTO "steps" VALUES(1,'adding the order Winter');
INSERT INTO "steps" VALUES(2,'loading the holdings Shelves');
INSERT INTO "steps" VALUES(3,'taking in 979-0-2600-0043-8');
INSERT INTO "steps" VALUES(4,'the change to 979-0-2600-0043-8');
INSERT INTO "steps" VALUES(5,'the file for your catalogue');
INSERT INTO "steps" VALUES(6,'taking in CV 1');
INSERT INTO "steps" VALUES(7,'the change to CV 1');
INSERT INTO "steps" VALUES(8,'taking in 979-0-3452-4680-5');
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
INSERT INTO "titles" VALUES(1,'9790260000438','','Mozart','Sonaten','','','','',3,3);
INSERT INTO "titles" VALUES(2,'','CV 1','Bruckner','Locus iste','','','','',2,5);
INSERT INTO "titles" VALUES(3,'9790345246805','','','','','','','',1,6);
CREATE INDEX lookups_due ON lookups (due) WHERE due IS NOT NULL;
CREATE UNIQUE INDEX entries_by_item ON entries (item) WHERE item != '' AND NOT removed;
CREATE INDEX order_lines_by_key ON order_lines (key);
CREATE INDEX entries_by_line ON entries (line) WHERE NOT removed;
CREATE INDEX changes_by_step ON changes (step);
CREATE UNIQUE INDEX titles_by_number ON titles (ean) WHERE ean != '';
CREATE INDEX titles_by_words ON titles (own_title, publisher_number) WHERE ean = '';
CREATE INDEX titles_by_newest ON titles (newest);
CREATE INDEX entries_by_title ON entries (title_id);
CREATE INDEX entries_by_lot ON entries (lot) WHERE NOT removed;
CREATE INDEX entries_by_time ON entries (time);
CREATE INDEX entries_by_batch ON entries (batch) WHERE NOT removed;
CREATE INDEX entries_by_location ON entries (location) WHERE NOT removed;
CREATE INDEX entries_by_label ON entries (upper(item)) WHERE item != '' AND NOT removed;
CREATE INDEX entries_unsent ON entries (sending) WHERE NOT removed;
CREATE INDEX order_lines_by_other_ean ON order_lines (other_ean);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('order_lists',1);
INSERT INTO "sqlite_sequence" VALUES('order_lines',1);
INSERT INTO "sqlite_sequence" VALUES('titles',3);
INSERT INTO "sqlite_sequence" VALUES('steps',8);
INSERT INTO "sqlite_sequence" VALUES('holding_lists',1);
INSERT INTO "sqlite_sequence" VALUES('entries',6);
INSERT INTO "sqlite_sequence" VALUES('sendings',1);
COMMIT;
