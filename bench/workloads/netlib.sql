-- 40 Netlib LPs; netlib/optima.csv has their published optima.
\ir data.sql
CREATE TABLE lp_row (problem text, name text, low float8, high float8);
CREATE TABLE lp_column (problem text, name text, cost float8, low float8, high float8);
CREATE TABLE lp_entry (problem text, "row" text, "column" text, value float8);
\copy lp_row FROM netlib/rows.csv CSV HEADER
\copy lp_column FROM netlib/columns.csv CSV HEADER
\copy lp_entry FROM netlib/entries.csv CSV HEADER
CREATE INDEX ON lp_entry (problem, "row");
ANALYZE;
