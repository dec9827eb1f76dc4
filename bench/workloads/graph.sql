-- The edges of graphs/:graph.csv, directed as the file has them.
\ir data.sql
CREATE TABLE edge (src int, dst int);
\set load '\\copy edge FROM graphs/' :graph '.csv CSV HEADER'
:load
CREATE TABLE node AS SELECT src AS id FROM edge UNION SELECT dst FROM edge;
ANALYZE;
