-- lpcq_explain().
\i sql/helpers.psql

CREATE TEMP TABLE e (a int, b int);
INSERT INTO e SELECT i, (i + j) % 10 FROM generate_series(0, 9) i, generate_series(1, 2) j;
ANALYZE e;

SELECT $$
  query walk(a, b, c, d) as e(a, b), e(b, c), e(c, d), e(d, x), e(x, _), a <> b;
  query idle(a) as e(a, _);
  decompose walk as {a, b}, {b, c}, {c, d}, {d, x};
  maximize weight(walk)
  subject to forall {e(v, _)} weight(walk(c => v)) <= 1 $$ AS p \gset

SELECT lpcq_explain(:'p');

-- each bag has the 20 edges, which make 20 * 2 * 2 walks
SET lpcq.method = factorized;
SELECT regexp_replace(line, '[0-9.]+ ms', 'N ms') FROM lpcq_explain(:'p', run => true) line;
SELECT jsonb_pretty(plan::jsonb - '{plan_ms,build_ms,solve_ms,iterations}'::text[])
FROM lpcq_explain('query q(a, b, c) as e(a, b), e(b, c); minimize weight(q(a => 1))',
                  format => 'JSON', run => true) plan;
SELECT lpcq_explain(:'p', format => 'dot', run => true);
SET lpcq.method = natural;
SELECT line FROM lpcq_explain(:'p', run => true) line WHERE line ~ 'Bag|Decomposition|LP|Method';
RESET lpcq.method;

-- what forces a wider bag is named
SELECT line FROM lpcq_explain($$
  query p(a, b, c) as e(a, b), e(b, c);
  query q(a, b, c) as e(a, b), e(b, c), a < c, a < b;
  maximize weight(p(1, _, 3)) + weight(p(1, 2, _)) + weight(q) $$) line
WHERE line ~ 'Query|Wid';

-- without run, no row is read; with it, a program need not have an optimum
SELECT count(*) > 0 FROM lpcq_explain('query q(a) as e(a, b), 1 / (b - b) > 0; maximize weight(q)');
SELECT line FROM lpcq_explain('query q(a) as e(a, _); maximize weight(q)', run => true) line
WHERE line ~ 'Status|Objective';

-- users' text stays text
\set odd 'query "q""];\\N&lt;"("a\n}") as e("a\n}", _); maximize weight("q""];\\N&lt;")'
SELECT plan::jsonb #> '{queries, 0, name}', plan::jsonb #> '{queries, 0, head}'
FROM lpcq_explain(:'odd', format => 'json') plan;
SELECT line FROM lpcq_explain(:'odd', format => 'dot') line WHERE line ~ 'label';

SELECT lpcq_explain('maximize 1', format => 'xml'); :state
