-- sum and forall, with and without a list.
\i sql/helpers.psql

CREATE TEMP TABLE orders (buyer text, item text, quantity int);
INSERT INTO orders VALUES ('a', 'x', 5), ('b', 'x', 5), ('b', 'x', 5), ('b', 'y', 2), (NULL, 'y', 1);
CREATE TEMP TABLE price (item text, cents int);
INSERT INTO price VALUES ('x', 10), ('y', 100), ('y', 100), ('z', 7);
CREATE TEMP TABLE nothing (a int);

-- without a list every row counts; with one, every distinct value
SELECT equals('sum {orders(_, _, q)} q', 18);
SELECT equals('sum {q : orders(_, _, q)} q', 8);
SELECT equals('sum {b, q : orders(b, _, q)} q', 13);
SELECT equals('sum { : orders(_, _, _)} 3', 3);
SELECT equals('sum {orders(_, i, q), price(i, c)} q * c',
  (SELECT sum(quantity * cents) FROM orders JOIN price USING (item)));
SELECT equals('sum {i, c : orders(_, i, _), price(i, c)} c', 110);
SELECT equals('sum {orders(_, _, q), d = 2 * q} d', 36);
SELECT equals('sum {true} 4', 4);

-- atoms that share a scan each get their own columns and counts
SELECT equals('sum {i : orders(_, i, _)} 100 + sum {orders(_, i, _)} 10 + sum {b, i, q : orders(b, i, q)} 1
               + sum {orders(_, i, q), i = ''x''} 1000 + sum {orders(_, _, q)} q / 100', 200 + 50 + 4 + 3000 + 0.18);

-- an empty sum is 0, whatever it would have added
SELECT equals('1 + sum {nothing(a)} a / 0', 1);
SELECT equals('1 + sum { : nothing(_)} null', 1);

-- sum takes the product after it
SELECT equals('sum {price(_, _)} 2 * 3 + 1', 25);
SELECT equals('sum {price(_, _)} (2 * 3 + 1)', 28);
SELECT equals('2 * sum {price(_, _)} 3 / 2 - -sum {price(_, _)} 1', 16);

-- an enclosing variable keeps its value, unless the list names it again
SELECT equals('sum {i : price(i, _)} sum {orders(_, i, q)} q', 18);
SELECT equals('sum {i : price(i, _)} sum {i : orders(_, i, _)} 1', 6);
SELECT equals('sum {b : orders(b, _, _)} sum {orders(b, _, q)} q', 17);
SELECT equals('sum {q : orders(_, _, q)} sum {price(_, c), c > 5 * q} 1', 2 + 2 + 4);
SELECT equals('sum {q : orders(_, _, q)} sum {q <> 1, price(_, 10 / (q - 1))} 1', 1);

-- a sum is a number like any other
SELECT equals('sqrt(sum {orders(_, _, q), q > 1} q - 1)', 4);
SELECT equals('sum {i, t : price(i, _), t = sum {orders(_, i, q)} q} t * t', 234);
SELECT equals('1 / sum {price(_, _)} 1', 0.25);

-- conditions and joins guard what is computed
CREATE TEMP TABLE per AS SELECT generate_series(1, 3);
SELECT equals('sum {per(t)} sum {per(x), x = t - 1, 1 / x < t} 1', 2);
SELECT equals('sum {per(a), per(b), per(c), u = 1 / (a - b), a - b = c} u', 2.5);
SELECT equals('sum {per(a), per(b), u = 1 / (a - b), d = a - b, d > 0} u', 2.5);

-- a volatile value is drawn for each row
SELECT equals('sum {u : per(i), u = random()} 1', 3);

-- over a large join, a summand that spans atoms is multiplied out
CREATE TEMP TABLE n AS SELECT generate_series(1, 40) AS i;
SELECT equals('sum {n(a), n(b), n(c), n(d)} (a - b) * (a + 2 * c - 1) / c',
  (SELECT 40 * sum((a.i - b.i) * (a.i + 2 * c.i - 1) / c.i::float8) FROM n a, n b, n c));
SELECT equals('sum {n(a), n(b), a < b} greatest(a * 2, b)',
  (SELECT sum(greatest(a.i * 2, b.i)) FROM n a, n b WHERE a.i < b.i));
SELECT equals('sum {n(a), n(b), n(c), n(d), n(e), n(f), n(g), n(h)} a * h', 820 ^ 2 * 40 ^ 6);
SELECT gives($$
  query x(i) as n(i);
  maximize sum {n(a), n(b), n(c), n(d), n(e), n(f), n(g)} (g - 20) * (weight(x(a)) - 1)
  subject to forall {n(i)} weight(x(i)) <= 2 $$, 20 * 40 ^ 6);

-- but not so far that digits are lost
CREATE TEMP TABLE epoch AS SELECT 1700000000 + i FROM n;
SELECT equals('sum {epoch(x), epoch(y), n(a), n(b)} (x - y) * (x - y)',
  (SELECT 1600 * sum((a.i - b.i) ^ 2) FROM n a, n b));
SELECT equals('floor(sum {n(a), n(b), a = 7, b = 7} a * a / (b * b))', 1);

-- nor past an infinity, where that would make a NaN
SELECT gives($$
  query t() as true; maximize weight(t)
  subject to weight(t) <= 3;
    weight(t) <= sum {n(a), n(b), n(c), n(d)} (2 * a - 1 + b - b) * 'infinity'::float8 $$, 3);

-- forall gives a constraint for each distinct value
SELECT name, key FROM lpcq_constraints($$
  maximize 0 subject to
    every:  forall {orders(b, 'x', q)} q >= 0;
    listed: forall {i : orders(_, i, _)} 1 >= 0;
    nested: forall {price(i, _)} 0 <= 1 and forall {b : orders(b, i, _)} 0 <= 2;
    never:  forall {nothing(a)} 0 >= 1;
    once:   forall {true} 0 <= 1 <= 2;
    true;
    forall {price(_, _)} true and 1 = 1 $$)
ORDER BY name, key::text;

-- a sum that many rows share is computed once, and stays exact
SELECT gives($$
  query x(i) as n(i);
  maximize weight(x)
  subject to forall {n(j)} j * sum {n(i)} i * weight(x(i)) + weight(x(j)) <= 80 $$, 2);
SELECT (stats->>'variables')::int, (stats->>'constraints')::int, jsonb_array_length(constraints)
FROM lpcq_run($$
  query x(i) as n(i);
  maximize weight(x)
  subject to forall {n(j)} j * sum {n(i)} i * weight(x(i)) + weight(x(j)) <= 80 $$);
