-- Five capacitated warehouse location problems from OR-Library.
\ir data.sql
CREATE TABLE site (problem text, id int, capacity float8, fixed_cost float8);
CREATE TABLE service (problem text, customer int, demand float8, site int, cost float8);
\copy site FROM orlib/sites.csv CSV HEADER
\copy service FROM orlib/service.csv CSV HEADER
ANALYZE;
