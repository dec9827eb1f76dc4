-- One day's orders of a chip maker, with its plants, ports and freight rates.
\ir data.sql
CREATE TABLE orders (id numeric, day date, port text, carrier text, transit int, service text, early int, late int,
                     customer text, product int, plant text, destination text, units int, weight float8);
CREATE TABLE freight (carrier text, port text, destination text, min_kg float8, max_kg float8, service text,
                      minimum float8, rate float8, mode text, transit int, carrier_type text);
CREATE TABLE makes (plant text, product int);
CREATE TABLE plant_port (plant text, port text);
CREATE TABLE capacity (plant text, orders_a_day int);
CREATE TABLE handling (plant text, unit_cost float8);
\copy orders FROM brunel/OrderList.csv CSV HEADER
\copy freight FROM brunel/FreightRates.csv CSV HEADER
\copy makes FROM brunel/ProductsPerPlant.csv CSV HEADER
\copy plant_port FROM brunel/PlantPorts.csv CSV HEADER
\copy capacity FROM brunel/WhCapacities.csv CSV HEADER
\copy handling FROM brunel/WhCosts.csv CSV HEADER
ALTER TABLE freight ADD id serial;
ANALYZE;
