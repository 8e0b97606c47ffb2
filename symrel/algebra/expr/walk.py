"""Traversals of expression graphs. They loop, since chains of parts are too deep to recurse."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from symrel.algebra.expr.graph import Cases, Expr, Num, Part, Polynomial, Sym

SUBSCRIPT_WIDTH = 9  # subscripts are padded with zeros to this width, so that 2 sorts before 10


def postorder(
    roots: Iterable[Expr], children: Callable[[Expr], Sequence[Expr]] = lambda node: node.args
) -> Iterator[Expr]:
    """Every node once, each after its children: a depth-first search with its own stack.

    >>> from symrel.algebra.expr.graph import S, T
    >>> list(postorder([S * T + T])) == [S, T, S * T, S * T + T]
    True
    """
    seen: set[Expr] = set()
    # The path from the top: each node with the children that it has still to visit.
    stack: list[tuple[Expr | None, Iterator[Expr]]] = [(None, iter(roots))]
    while stack:
        parent, remaining = stack[-1]
        for node in remaining:
            if node not in seen:
                seen.add(node)
                stack.append((node, iter(children(node))))
                break
        else:
            stack.pop()
            if parent is not None:
                yield parent


def _children_without_branches(node: Expr) -> Sequence[Expr]:
    return (node.test,) if isinstance(node, Cases) else node.args


def _mapped(expr: Expr, result: Callable[[Expr, Expr], Expr]) -> Expr:
    """From the leaves up: `result` of each node as it was, and as rebuilt from its children's results.

    The test of a `Cases` goes first. If it becomes a number, only the branch that it picks is
    visited, since the others may divide by zero.
    """
    results: dict[Expr, Expr] = {}
    for node in postorder([expr], _children_without_branches):
        if not isinstance(node, Cases):
            args = tuple([results[arg] for arg in node.args])
            rebuilt = node if args == node.args else node.rebuild(args)
            results[node] = result(node, rebuilt)
            continue
        test = results[node.test]
        if isinstance(test, Num):
            results[node] = _mapped(node.branch(_sign(test)), result)
        else:
            branches = [_mapped(branch, result) for branch in node.branches]
            results[node] = result(node, Cases(test, *branches))
    return results[expr]


def _sign(number: Num) -> int:
    if number.value == 0:
        return 0
    return 1 if number.value > 0 else -1


def rewrite(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Apply `rule` to every node from the leaves up, folding what changes.

    Folding can bring back a result of the rule, which must therefore leave its own results alone.
    """
    return _mapped(expr, lambda _, rebuilt: rule(rebuilt))


def substitute(
    expr: Expr, values: Mapping[str, Expr], watch: Callable[[Expr, Expr], None] | None = None
) -> Expr:
    """Put in values for symbols, by name, all at once.

    `watch` is shown each node that changes and what it becomes, before that can fold away.

    >>> from symrel.algebra.expr.graph import S, T
    >>> substitute(S / T, {"s": T, "t": S}) is T / S
    True
    """

    def result(node: Expr, rebuilt: Expr) -> Expr:
        if watch and rebuilt is not node:
            watch(node, rebuilt)
        return values.get(node.name, node) if isinstance(node, Sym) else rebuilt

    return _mapped(expr, result)


def replace(expr: Expr, old: Expr, new: Expr) -> Expr:
    """Put `new` wherever the node `old` stands."""
    return _mapped(expr, lambda node, rebuilt: new if node is old else rebuilt)


def replace_all(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """Put in values for nodes, all at once."""
    return _mapped(expr, lambda node, rebuilt: values.get(node, rebuilt))


def without_parts(expr: Expr) -> Expr:
    """With every named part written out."""
    return rewrite(expr, lambda node: node.value if isinstance(node, Part) else node)


def parts_of(*exprs: Expr) -> list[Part]:
    """The named parts, each before those that it uses, and otherwise by name.

    Sorting by the longest path from the top gives such a topological order.

    >>> from symrel.algebra.expr.graph import Name, T
    >>> inner = Part(Name("a"), T + 1)
    >>> outer = Part(Name("b"), T * inner)
    >>> [part.name.base for part in parts_of(inner + outer)]
    ['b', 'a']
    """
    nodes = list(postorder(exprs))
    depths = _depths_in_parts(nodes)
    uses_a_part: dict[Expr, bool] = {}
    for node in nodes:
        uses_a_part[node] = any(uses_a_part[arg] or isinstance(arg, Part) for arg in node.args)

    def order(part: Part) -> tuple[object, ...]:
        # Those that use no other part come last together, so that a family of them stays in one list.
        depth = depths[part] if uses_a_part[part] else len(nodes)
        is_denominator = part.name.base == "D"  # which follows its numerator, N
        subscripts = [word.zfill(SUBSCRIPT_WIDTH) for word in part.name.sub]
        return depth, is_denominator, part.name.base, subscripts

    return sorted((node for node in nodes if isinstance(node, Part)), key=order)


def _depths_in_parts(nodes: list[Expr]) -> dict[Expr, int]:
    """For nodes in postorder, the most parts that lie above each on one path."""
    depths = dict.fromkeys(nodes, 0)
    for node in reversed(nodes):
        below = depths[node] + 1 if isinstance(node, Part) else depths[node]
        for arg in node.args:
            depths[arg] = max(depths[arg], below)
    return depths


def symbols_of(*exprs: Expr) -> list[str]:
    """The names of the symbols, in the order of first appearance."""
    names = (node.name for node in postorder(exprs) if isinstance(node, Sym))
    return list(dict.fromkeys(names))


def mentions(expr: Expr, target: Expr) -> bool:
    return any(node is target for node in postorder([expr]))


def dependents(expr: Expr, target: Expr) -> list[Expr]:
    """The nodes that mention the target, each after its children."""
    found: dict[Expr, None] = {}  # an ordered set
    for node in postorder([expr]):
        if node is target or any(arg in found for arg in node.args):
            found[node] = None
    return list(found)


def contains(expr: Expr, *kinds: type[Expr]) -> bool:
    return any(isinstance(node, kinds) for node in postorder([expr]))


def printed_size(expr: Expr, with_parts: bool = True) -> int:
    """How many names and numbers it takes to print `expr` and, once each, its parts.

    >>> from symrel.algebra.expr.graph import Name, S, T
    >>> part = Part(Name("a"), S + T + 1)
    >>> printed_size(part + part * T, with_parts=False), printed_size(part + part * T)
    (3, 7)
    """
    sizes: dict[Expr, int] = {}
    definitions = 0
    for node in postorder([expr]):
        if isinstance(node, Part):
            sizes[node] = 1
            definitions += 1 + sizes[node.value]
        elif isinstance(node, Polynomial):
            # As if each term had every symbol.
            sizes[node] = len(node.polynomial) * sum(sizes[arg] for arg in node.args)
        elif node.args:
            sizes[node] = sum(sizes[arg] for arg in node.args)
        else:
            sizes[node] = 1
    return sizes[expr] + definitions if with_parts else sizes[expr]
