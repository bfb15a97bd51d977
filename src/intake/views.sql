-- Each connection reads titles and copies through these. A word that a person has typed over a
-- catalogue's comes first, then the catalogue's, and then that of a list or an order.
CREATE TEMP VIEW described_titles AS
    SELECT t.id, t.ean, publisher_number, details, kept, copies, newest, joined,
           coalesce(nullif(fixed_composer, ''), nullif(composer, ''), own_composer) AS composer,
           coalesce(nullif(fixed_title, ''), nullif(title, ''), own_title) AS title,
           coalesce(nullif(fixed_publisher, ''), nullif(publisher, ''), own_publisher) AS publisher,
           coalesce(nullif(fixed_year, ''), nullif(year, ''), own_year) AS year,
           (SELECT group_concat(ean, ' ') FROM further_numbers WHERE title_id = t.id) AS other_eans
    FROM titles AS t LEFT JOIN lookups ON lookups.ean = t.ean;
-- A copy that came with other words than its title's keeps them, until the title is corrected.
CREATE TEMP VIEW described_copies AS
    SELECT e.id, t.ean, time, copies, batch, note, source, file, qualifier, item, location, title_id, lot,
           removed, sending, line, details, kept, t.own_title, outcome, detail, edition,
           coalesce(nullif(fixed_composer, ''), nullif(composer, ''), nullif(e.own_composer, ''), t.own_composer) AS composer,
           coalesce(nullif(fixed_title, ''), nullif(title, ''), nullif(e.own_title, ''), t.own_title) AS title,
           coalesce(nullif(fixed_publisher, ''), nullif(publisher, ''), own_publisher) AS publisher,
           coalesce(nullif(fixed_year, ''), nullif(year, ''), own_year) AS year,
           coalesce(nullif(e.publisher_number, ''), t.publisher_number) AS publisher_number,
           fixed_composer != '' AS has_fixed_composer, fixed_title != '' AS has_fixed_title,
           fixed_publisher != '' OR fixed_year != '' AS has_fixed_imprint,
           (SELECT group_concat(ean, ' ') FROM further_numbers WHERE title_id = t.id) AS other_eans,
           (SELECT value FROM settings WHERE name = 'identity') AS log
    FROM entries AS e JOIN titles AS t ON t.id = title_id LEFT JOIN lookups ON lookups.ean = t.ean;
