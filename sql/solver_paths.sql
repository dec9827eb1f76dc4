-- Programs that are large enough for each of the solver's ways.
\i sql/helpers.psql

CREATE FUNCTION pg_temp.pick(what text, most int) RETURNS int
LANGUAGE sql RETURN 1 + (hashtext(what) & 65535) % most;

-- Goods go from 40 mines over 40 hubs to 40 shops.
CREATE TEMP TABLE site AS
  SELECT tier, id, CASE tier WHEN 3 THEN 10 ELSE 11 + pg_temp.pick(tier || '/' || id, 5) END AS amount
  FROM generate_series(1, 3) tier, generate_series(1, 40) id;
CREATE TEMP TABLE lane AS
  SELECT tier, a, b, CASE a WHEN b THEN 3 ELSE 3 + pg_temp.pick(tier || '/' || a || '/' || b, 90) END AS cost
  FROM generate_series(1, 2) tier, generate_series(1, 40) a, generate_series(1, 40) b;
\set way 'query way(a, b, c) as lane(1, a, b, _), lane(2, b, c, _); '
\set cost 'sum {lane(1, a, b, k)} k * weight(way(a, b, _)) + sum {lane(2, b, c, k)} k * weight(way(_, b, c)) '
\set mine 'mine: forall {site(1, a, q)} weight(way(a, _, _)) <= q; '
\set hub 'hub: forall {site(2, b, q)} weight(way(_, b, _)) <= q; '
\set shop 'shop: forall {site(3, c, q)} weight(way(_, _, c)) >= q; '

-- The straight lanes are cheapest and have room: 40 shops * 10 * (3 + 3).
SELECT gives(:'way' || 'minimize ' || :'cost' || 'subject to ' || :'mine' || :'hub' || :'shop', 2400);

-- Bags that no constraint sees are folded, from either end.
SELECT gives(:'way' || 'minimize ' || :'cost' || 'subject to ' || :'shop', 2400);
SELECT gives(:'way' || 'minimize ' || :'cost' || 'subject to forall {site(1, a, _)} weight(way(a, _, _)) >= 2', 480);
SELECT gives(:'way' || 'minimize ' || :'cost' || 'subject to weight(way) >= 7', 42);

-- and the answers that come back are those of the whole query
SELECT count(*), bool_and(answer->'a' = answer->'b' AND answer->'b' = answer->'c'), min(weight), max(weight)
FROM lpcq_weights(:'way' || 'minimize ' || :'cost' || 'subject to ' || :'shop');

-- One order that its two sources cannot fill, among 3,000 that are sound.
CREATE TEMP TABLE source AS
  SELECT shop, (shop + k) % 3000 AS depot, pg_temp.pick(shop || '/' || k, 9) AS cost
  FROM generate_series(0, 2999) shop, generate_series(0, 1) k;
\set supply 'query ship(d, s) as source(s, d, _); minimize sum {source(s, d, k)} k * weight(ship(d, s)) subject to stock: forall {source(_, d, _)} weight(ship(d, _)) <= 10; order: forall {source(s, _, _)} weight(ship(_, s)) >= 7; '
SELECT status, stats->>'method' FROM lpcq_run(:'supply');
SELECT name, key FROM lpcq_diagnose(:'supply' || 'rush: weight(ship(_, 1500)) >= 21') ORDER BY 1, 2;

-- Every row uses the total.  All weights are 1.
CREATE TEMP TABLE cell AS SELECT generate_series(1, 5000) AS i;
SELECT lpcq_solve('query x(i) as cell(i); maximize weight(x) subject to
  forall {cell(i)} weight(x(i)) <= 1 and weight(x(i)) <= 0.01 * weight(x)');

-- Most of those rows are tight: the last 2,500 cells get 2 / 5000 each, for a mean i of 3750.5.
SELECT round(lpcq_solve('query x(i) as cell(i); maximize sum {cell(i)} i * weight(x(i)) subject to
  weight(x) <= 1; forall {cell(i)} weight(x(i)) <= 2 / 5000 * weight(x)')::numeric, 6);

-- 200 separate triangles, each with a relaxation of 1.5 and a whole optimum of 1.
CREATE TEMP TABLE side AS SELECT t, k AS a, (k + 1) % 3 AS b FROM generate_series(1, 200) t, generate_series(0, 2) k;
\set sides 'query take(t, a, b) as side(t, a, b); maximize weight(take) subject to forall {side(t, v, _)} weight(take(t, v, _)) + weight(take(t, _, v)) <= 1; '
SELECT gives(:'sides', 300), gives('integer ' || :'sides', 200), gives('binary ' || :'sides', 200);

-- Parts that each stop at the gap must not add up to more, even where a constant cancels most of them.
SET lpcq.mip_gap = 0.6;
SELECT status, objective, abs(bound - objective) <= 0.6 * objective AS within_gap
FROM lpcq_run('integer ' || replace(:'sides', 'maximize weight(take)', 'maximize weight(take) - 199'));
RESET lpcq.mip_gap;
