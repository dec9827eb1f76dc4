-- Decompositions that lpcq finds, and those that it is given.
\i sql/helpers.psql

CREATE TEMP TABLE e AS
  SELECT a, b FROM generate_series(1, 6) a, generate_series(1, 6) b WHERE (a + 2 * b) % 5 < 2;
ANALYZE e;

CREATE FUNCTION pg_temp.width(body text, pattern text = 'q') RETURNS float8
RETURN (SELECT (plan::jsonb #> '{queries, 0, width}')::float8
        FROM lpcq_explain(format('query %s; maximize weight(%s)', body, pattern), format => 'json') plan);

-- the least fractional width: a path, a triangle, a cycle, cliques of four and five
SELECT pg_temp.width('q(a, b, c, d) as e(a, b), e(b, c), e(c, d)');
SELECT pg_temp.width('q(a, b, c) as e(a, b), e(b, c), e(c, a)');
SELECT pg_temp.width('q(a) as e(a, b), e(b, c), e(c, d), e(d, f), e(f, a)');
SELECT pg_temp.width('q(a) as e(a, b), e(a, c), e(a, d), e(b, c), e(b, d), e(c, d)');
SELECT pg_temp.width('q(a) as e(a, b), e(a, c), e(a, d), e(a, f), e(b, c), e(b, d), e(b, f),
                              e(c, d), e(c, f), e(d, f)');

-- a pattern or a condition that closes a cycle; triangles that share corners
SELECT pg_temp.width('q(a, b, c) as e(a, b), e(b, c)', 'q(1, _, 1)');
SELECT pg_temp.width('q(a, b, c) as e(a, b), e(b, c), a < c');
SELECT pg_temp.width('q(v0) as ' || string_agg(
  format('e(v%s, w%1$s), e(w%1$s, v%s), e(v%1$s, v%2$s)', i, i + 1), ', '))
FROM generate_series(0, 9) i;

-- every valid decomposition gives the same optimum
\set q 'query q(a, b, c, d) as e(a, b), e(b, c), e(c, d), e(d, x); '
\set rest '; maximize weight(q) subject to forall {e(u, v)} weight(q(u, v, _, _)) + weight(q(_, _, u, v)) <= u'
SET lpcq.method = natural;
SELECT lpcq_solve(:'q' || 'decompose q as {a, b, c, d}' || :'rest') AS optimum \gset
RESET lpcq.method;
SELECT gives(:'q' || 'decompose q as ' || bags || :'rest', :optimum)
FROM (VALUES ('{a, b}, {b, c}, {c, d}'), ('{c, d}, {a, b}, {b, c}, {d, x}'),
             ('{a, b, c}, {b, c, d}, {}, {b}'), ('{a, b, x}, {b, c, x}, {c, d, x}')) given(bags);

-- a query used as an atom is one atom
SELECT counts('query p(a, c) as e(a, b), e(b, c); query q(a, c, d) as p(a, c), e(c, d);
               decompose q as {a, c}, {c, d}', 'a, c, _',
  (SELECT count(DISTINCT (x.a, y.b)) FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.a));

-- what is wrong with one that is not valid
\set q 'query q(a, b, c) as e(a, b), e(b, c)'
SELECT lpcq_solve(:'q' || '; decompose q as {a, b}, {c}; maximize 0'); :state
SELECT lpcq_solve(:'q' || ', a < c; decompose q as {a, b}, {b, c}; maximize 0'); :state
SELECT lpcq_solve(:'q' || '; decompose q as {a, b}, {b, c}; maximize weight(q(1, _, 2))'); :state
SELECT lpcq_solve(:'q' || '; decompose q as {a, b}, {b, c}, {c, a}; maximize 0'); :state
SELECT lpcq_solve('binary ' || :'q' || '; decompose q as {a, b}, {b, c}; maximize 0'); :state
SELECT lpcq_solve(:'q' || '; decompose q as {a, b}, {b, z}; maximize 0'); :state
\set VERBOSITY terse
SELECT lpcq_solve(:'q' || '; decompose q as {a, b, c}' || repeat(', {}', 5000) || '; maximize 0'); :state
\set VERBOSITY default
SELECT lpcq_solve(:'q' || '; decompose p as {a}; maximize 0'); :state
SELECT lpcq_solve(:'q' || '; decompose q as {a, b, c}; decompose q as {a, b, c}; maximize 0'); :state
