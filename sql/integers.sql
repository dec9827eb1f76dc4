-- integer and binary queries.
\i sql/helpers.psql

CREATE TEMP TABLE item (name text, size int, worth int);
INSERT INTO item VALUES ('a', 6, 30), ('b', 5, 20), ('c', 5, 21), ('d', 3, 13);

-- one knapsack, with each kind of weight
SELECT domain, gives(domain || $$ query take(i) as item(i, _, _);
  maximize sum {item(i, _, w)} w * weight(take(i))
  subject to sum {item(i, s, _)} s * weight(take(i)) <= 13 $$, optimum)
FROM (VALUES ('', 65), ('integer', 60), ('binary', 20 + 21 + 13)) v(domain, optimum);

-- An odd cycle of conflicts: the relaxation takes half of each.  The query stays in two bags.
CREATE TEMP TABLE clash AS VALUES (0, 1), (1, 2), (2, 3), (3, 4), (4, 0);
SELECT $$ query pick(v, i) as clash(v, _), item(i, _, _);
  maximize weight(pick)
  subject to forall {clash(u, v)} weight(pick(u, _)) + weight(pick(v, _)) <= 1;
             forall {item(i, _, _)} weight(pick(_, i)) <= 1.5 $$ AS p \gset
SELECT gives(:'p', 2.5), gives('integer' || :'p', 2), gives('binary' || :'p', 2);
SELECT domain, stats->'variables', objective, bound
FROM unnest('{integer,binary}'::text[]) domain, lpcq_run(domain || :'p');

-- whole weights come back, however they are asked for
SELECT weighting, array_agg(weight)
FROM unnest('{sparse,canonical}'::text[]) weighting, lpcq_weights('integer' || :'p', weighting => weighting)
GROUP BY 1 ORDER BY 1;

-- a binary answer is 0 or 1, however many ways lead to it
SELECT gives('binary query q(u) as clash(u, v), item(_, _, _); maximize weight(q)', 5);

-- mixed with real weights: a fixed charge
SELECT gives($$
  binary query open(i) as item(i, _, _);
  query use(i) as item(i, _, _);
  minimize sum {item(i, _, w)} w * weight(open(i)) + weight(use)
  subject to weight(use) >= 7.5;
             forall {item(i, s, _)} weight(use(i)) <= s * weight(open(i)) $$, 20 + 13 + 7.5);

-- no whole optimum
SELECT status FROM lpcq_run('integer query x() as true; maximize 0 subject to 0.2 <= weight(x) <= 0.8');
SELECT status FROM lpcq_run('integer query x() as true; maximize weight(x) subject to weight(x) >= 0.5');
