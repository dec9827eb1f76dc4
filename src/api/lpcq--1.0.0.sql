\echo Use "CREATE EXTENSION lpcq" to load this file. \quit

-- Each function runs the user's own SQL, which may be anything.  So each is
-- VOLATILE and PARALLEL UNSAFE, as query_to_xml() is.

CREATE FUNCTION lpcq_solve(program text, params jsonb DEFAULT '{}')
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_solve(text, jsonb) IS
	'the optimum of a program';

CREATE FUNCTION lpcq_weights(program text, query text DEFAULT NULL,
	params jsonb DEFAULT '{}', weighting text DEFAULT 'sparse')
RETURNS TABLE (query text, answer jsonb, weight float8)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_weights(text, text, jsonb, text) IS
	'the answers that have a nonzero weight at an optimum, of one query or of all';

CREATE FUNCTION lpcq_weight(program text, query text, answer jsonb,
	params jsonb DEFAULT '{}')
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_weight(text, text, jsonb, jsonb) IS
	'the canonical weight of one answer, or of all that match a partial one';

CREATE FUNCTION lpcq_answers(program text, query text, params jsonb DEFAULT '{}')
RETURNS SETOF record
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_answers(text, text, jsonb) IS
	'the sparse weighting of a query as typed columns: its head, then the weight';

CREATE FUNCTION lpcq_constraints(program text, params jsonb DEFAULT '{}')
RETURNS TABLE (name text, key jsonb, lhs float8, op text, rhs float8,
	slack float8, dual float8)
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_constraints(text, jsonb) IS
	'both sides, the slack and the dual value of each constraint at an optimum';

CREATE FUNCTION lpcq_run(program text, params jsonb DEFAULT '{}',
	OUT status text, OUT objective float8, OUT bound float8,
	OUT weights jsonb, OUT constraints jsonb, OUT stats jsonb)
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_run(text, jsonb) IS
	'the status, optimum, bound, weights, constraints and statistics of one solve';

CREATE FUNCTION lpcq_diagnose(program text, params jsonb DEFAULT '{}')
RETURNS TABLE (status text, name text, key jsonb, detail text)
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_diagnose(text, jsonb) IS
	'the constraints in conflict, or the answers that can grow without limit';

CREATE FUNCTION lpcq_explain(program text, params jsonb DEFAULT '{}',
	format text DEFAULT 'text', run boolean DEFAULT false)
RETURNS SETOF text
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_explain(text, jsonb, text, boolean) IS
	'the decomposition of each query as text, json or dot; with run, sizes and times too';

CREATE FUNCTION lpcq_export(program text, params jsonb DEFAULT '{}',
	format text DEFAULT 'lp')
RETURNS SETOF text
AS 'MODULE_PATHNAME' LANGUAGE C STRICT VOLATILE PARALLEL UNSAFE COST 10000;

COMMENT ON FUNCTION lpcq_export(text, jsonb, text) IS
	'the lines of an lp or free mps file with the program''s LP';
