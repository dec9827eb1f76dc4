"""Programs as trees; str() of each node is its text in the language.

A variable is a str, and None in a list of arguments is "_".
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Scalar:
    """An expression without weights or sums: a template over its operands."""

    template: str
    operands: tuple = ()
    sql: str | None = None  # the template, where SQL would spell it otherwise

    def __str__(self):
        return self.template.format(*self.operands)


def variables_of(expression):
    """The variables in a variable, a Scalar or None."""
    if isinstance(expression, Scalar):
        return set().union(*map(variables_of, expression.operands))
    return {expression} - {None}


@dataclass
class Table:
    """A table or an inline view: columns of keys, then columns of numbers."""

    name: str
    columns: list
    nkeys: int
    select: str | None = None  # of a view


@dataclass
class Atom:
    relation: "Table | Query"
    arguments: list
    npositional: int = 99  # the other arguments are named, or left out

    def __str__(self):
        shown = ["_" if a is None else str(a) for a in self.arguments]
        named = [
            f"{column} => {argument}"
            for column, argument in zip(self.relation.columns, self.arguments)
        ]
        given = [
            named[i]
            for i, argument in enumerate(self.arguments)
            if i >= self.npositional and argument is not None
        ]
        if given:
            shown = shown[: self.npositional] + given
        return f"{self.relation.name}({', '.join(shown)})"

    def variables(self):
        return set().union(*map(variables_of, self.arguments))


@dataclass
class Body:
    atoms: list = field(default_factory=list)
    assignments: dict = field(default_factory=dict)
    conditions: list = field(default_factory=list)

    def __str__(self):
        assignments = [f"{name} = {value}" for name, value in self.assignments.items()]
        return ", ".join(map(str, self.atoms + assignments + self.conditions)) or "true"

    def bound(self):
        """The variables that it binds, or repeats from outside, in order."""
        names = [a for atom in self.atoms for a in atom.arguments if isinstance(a, str)]
        return list(dict.fromkeys(names + list(self.assignments)))


@dataclass
class Query:
    name: str
    kind: str  # "", "integer", "binary" or "free"
    columns: list  # the head; keys only
    body: Body
    shapes: list = field(default_factory=list)  # columns that one weight may fix
    bags: list | None = None

    @property
    def nkeys(self):
        return len(self.columns)

    def __str__(self):
        head = f"{self.kind} query {self.name}({', '.join(self.columns)})"
        text = f"{head.strip()} as {self.body};"
        if self.bags:
            bags = ", ".join("{" + ", ".join(bag) + "}" for bag in self.bags)
            text += f"\ndecompose {self.name} as {bags};"
        return text


@dataclass
class Range:
    body: Body
    names: list | None = None

    def __str__(self):
        names = "" if self.names is None else ", ".join(self.names) + " : "
        return f"{{{names}{self.body}}}"

    def introduced(self, outer):
        """The variables that it gives values to, inside the ranges of outer."""
        if self.names is not None:
            return self.names
        return [name for name in self.body.bound() if name not in outer]


@dataclass
class Weight:
    pattern: Atom

    def __str__(self):
        if all(argument is None for argument in self.pattern.arguments):
            if self.pattern.npositional == 0:
                return f"weight({self.pattern.relation.name})"
        return f"weight({self.pattern})"


@dataclass
class Sum:
    range: Range
    term: object

    def __str__(self):
        return f"sum {self.range} {parenthesized(self.term, '+-')}"


@dataclass
class Operation:
    left: object
    operator: str  # one of + - * /
    right: object

    def __str__(self):
        if self.operator in "+-":
            left, right = self.left, parenthesized(self.right, "+-")
        else:
            left = parenthesized(self.left, "+-", sums=True)
            right = parenthesized(self.right, "+-*/", sums=True)
        return f"{left} {self.operator} {right}"


def parenthesized(node, operators, sums=False):
    if isinstance(node, Operation) and node.operator in operators:
        return f"({node})"
    return f"({node})" if sums and isinstance(node, Sum) else str(node)


@dataclass
class Comparison:
    """Two or three sides, and the clause that follows "and"."""

    sides: list
    operators: list
    rest: object = None

    def __str__(self):
        text = str(self.sides[0])
        for operator, side in zip(self.operators, self.sides[1:]):
            text += f" {operator} {side}"
        return f"{text}\n    and {self.rest}" if self.rest else text


@dataclass
class Forall:
    range: Range
    rest: object

    def __str__(self):
        return f"forall {self.range} {self.rest}"


@dataclass
class Program:
    views: list
    queries: list
    sense: str
    objective: object
    constraints: list  # of (label or None, clause)
    params: dict

    def __str__(self):
        lines = [f"view {view.name} as ({view.select});" for view in self.views]
        lines += map(str, self.queries)
        lines.append(f"{self.sense} {self.objective};")
        if self.constraints:
            lines.append("subject to")
        for label, clause in self.constraints:
            lines.append(f"  {label}: {clause};" if label else f"  {clause};")
        return "\n".join(lines)
