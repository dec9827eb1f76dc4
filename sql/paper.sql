-- The worked examples of "Linear Programs with Conjunctive Database Queries".
\i sql/helpers.psql

CREATE TEMP TABLE r1 AS VALUES (0), (1);
CREATE TEMP TABLE r2 AS VALUES (0), (1);

-- section 3.1
SELECT gives($$
  query q(x, y) as r1(x), r2(y);
  maximize weight(q)
  subject to weight(q(0, _)) <= 1; weight(q(1, _)) <= 1 $$, 2);

-- section 4.3, where y is existential
SELECT gives($$
  query q(x) as r1(x), r2(y);
  decompose q as {x}, {y};
  maximize weight(q)
  subject to weight(q(0)) <= 1; weight(q(1)) <= 1 $$, 2);

-- section 5.1
CREATE TEMP TABLE t AS VALUES (0, 0.4), (0, 0.6), (1, 0.3);
SELECT gives($$
  query q(x, y) as r1(x), r2(y);
  maximize weight(q)
  subject to forall {z : r1(z)} weight(q(z, _)) <= sum {y : t(z, y)} y $$, 1.3);

-- section 5.2: the optimum is the number of answers
CREATE TEMP TABLE e AS
  SELECT a, b FROM generate_series(1, 9) a, generate_series(1, 9) b WHERE (a * 5 + b) % 3 = 0;
SELECT count(*) AS walks FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.a \gset
SELECT gives($$
  query t() as true;
  maximize weight(t)
  subject to weight(t) <= sum {a, b, c, d : e(a, b), e(b, c), e(c, d)} 1 $$, :walks);
SELECT counts('query q(a, b, c, d) as e(a, b), e(b, c), e(c, d)', 'a, b, c, d', :walks);
