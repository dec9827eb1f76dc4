-- lpcq_constraints() and lpcq_run().
\i sql/helpers.psql

-- The optimum is x = 3, y = 1, where the duals are unique: 2 for sum and 1 for x.
\set xy 'query x() as true; query y() as true; '
CREATE FUNCTION pg_temp.by_each_method(program text)
RETURNS TABLE (name text, lhs numeric, op text, rhs numeric, slack numeric, dual numeric, methods bigint)
LANGUAGE sql SET lpcq.method = auto AS $$
  SELECT name, trim_scale(round(lhs::numeric, 9)), op, trim_scale(round(rhs::numeric, 9)),
         trim_scale(round(slack::numeric, 9)), trim_scale(round(dual::numeric, 9)), count(*)
  FROM unnest('{natural,factorized,incremental}'::text[]) method,
       lpcq_constraints(program || left(set_config('lpcq.method', method, true), 0))
  GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1 $$;

SELECT * FROM pg_temp.by_each_method(:'xy' || 'maximize 3 * weight(x) + 2 * weight(y) subject to
  sum: weight(x) + weight(y) <= 4; x: weight(x) <= 3; loose: weight(y) >= 0.25');

-- the other sense turns the signs
SELECT * FROM pg_temp.by_each_method(:'xy' || 'minimize -3 * weight(x) - 2 * weight(y) subject to
  sum: weight(x) + weight(y) = 4; x: weight(x) <= 3; loose: 0.25 <= weight(y) <= 9');

-- and so does the other side
SELECT * FROM pg_temp.by_each_method(:'xy' || 'maximize 3 * weight(x) + 2 * weight(y) subject to
  sum: 5 - weight(y) = weight(x) + 1; x: 6 >= 2 * weight(x)');

-- rows without weights, without matching answers, or without a finite bound
CREATE TEMP TABLE t AS VALUES (1, 2.0), (2, 'infinity'::float8), (3, 7);
SELECT * FROM lpcq_constraints($$
  query x(i) as t(i, _), i < 3;
  maximize weight(x(1)) - weight(x(2))
  subject to cap: forall {t(i, most)} weight(x(i)) <= most; plain: 1 + 1 >= 0.5 $$);

-- whole numbers have no duals
SELECT * FROM lpcq_constraints('integer query x() as true; maximize weight(x) subject to 2 * weight(x) <= 5');

-- one solve, kept in built-in types
CREATE TEMP TABLE saved AS SELECT * FROM lpcq_run($$
  query x(i) as t(i, _);
  maximize 1 + sum {t(i, _)} i * weight(x(i))
  subject to all: weight(x) <= 10; cap: forall {t(i, most), i > 1} weight(x(i)) <= most $$);
SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = 'saved'::regclass AND attnum > 0;
SELECT status, objective, bound FROM saved;
SELECT jsonb_array_elements(weights) FROM saved ORDER BY 1;
SELECT jsonb_array_elements(constraints) FROM saved;
SELECT key, jsonb_typeof(value), CASE WHEN key IN ('variables', 'constraints') THEN value END
FROM saved, jsonb_each(stats) ORDER BY 1;

-- the arrays are the other functions' rows, as jsonb itself would store them
CREATE TEMP TABLE words AS SELECT repeat('w', i), i FROM generate_series(1, 100) i;
\set p 'query x(w) as words(w, _); maximize weight(x) subject to forall {words(w, i)} weight(x(w)) <= i / 8'
SELECT weights = (SELECT jsonb_agg(w) FROM lpcq_weights(:'p') w),
       constraints = (SELECT jsonb_agg(c) FROM lpcq_constraints(:'p') c),
       ROW(constraints)::record *= ROW(constraints::text::jsonb)::record, constraints #> '{70, rhs}'
FROM lpcq_run(:'p');

-- no optimum is a status, not an error
SELECT status, objective, bound, weights, constraints
FROM unnest(ARRAY['weight(x) <= -1', 'weight(x) >= 1']) limits,
     lpcq_run(:'xy' || 'maximize weight(x) subject to ' || limits);
SELECT * FROM lpcq_constraints(:'xy' || 'maximize weight(x) subject to weight(x) <= -1'); :state

-- the size is that of the method's LP
CREATE TEMP TABLE n AS SELECT generate_series(1, 10);
SELECT method, stats->'method', stats->'variables', stats->'constraints'
FROM unnest('{natural,factorized,incremental}'::text[]) method,
     lpcq_run('query q(a, b) as n(a), n(b); maximize weight(q) subject to weight(q) <= 1'
              || left(set_config('lpcq.method', method, true), 0));
