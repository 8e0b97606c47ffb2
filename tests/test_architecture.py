import ast
from graphlib import TopologicalSorter

from support import ROOT

# A layer imports only from itself and from those before it. Those on one line are independent.
LAYERS = [
    ["errors", "limits", "progress"],
    ["files", "isolation", "algebra"],
    ["models"],
    ["reading", "methods"],
    ["verify"],
    ["output"],
    ["tasks"],
    ["api", "cli"],
    ["__init__", "__main__"],
]


def imports():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in (ROOT / "symrel").rglob("*.py")
    }
    for name, path in modules.items():
        nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        named = {
            x
            for node in nodes
            for x in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        }
        yield name, named & modules.keys()


def test_imports_run_one_way():
    rank = {part: number for number, layer in enumerate(LAYERS) for part in layer}
    graph = dict(imports())
    for module, targets in graph.items():
        own = module.split(".")[1]
        assert [x for x in targets if x.split(".")[1] != own and rank[x.split(".")[1]] >= rank[own]] == [], (
            module
        )
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)
