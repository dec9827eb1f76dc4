-- OpenFlights routes; every airline on a leg is taken to offer 100 seats.
\ir data.sql
CREATE TEMP TABLE routes (airline text, airline_id int, src text, src_id int, dst text, dst_id int, shared text, stops int, planes text);
CREATE TABLE airport (id int, name text, city text, country text, iata text, icao text, latitude float8, longitude float8,
                      altitude int, utc_offset float8, dst text, zone text, kind text, source text);
\copy routes FROM openflights/routes.dat CSV NULL '\N'
\copy airport FROM openflights/airports.dat CSV NULL '\N'
CREATE TABLE leg AS SELECT src, dst, 100 * count(*) AS seats FROM routes GROUP BY 1, 2;
ANALYZE;
