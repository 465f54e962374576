"""The direction of imports."""

import ast
import graphlib
from pathlib import Path

import paretobench

PACKAGE = Path(paretobench.__file__).parent
LAYERS = [  # a layer imports only from itself and from later ones
    ["__main__"],
    ["cli"],
    ["bench", "report"],
    ["generators"],
    ["roads"],
    ["formats"],
    ["models"],
    ["core"],
    ["tables"],
    ["algorithms.dispatch"],
    ["algorithms.auto"],
    ["algorithms.plain"],
    ["algorithms.sparse", "algorithms.published", "algorithms.spatial", "algorithms.many"],
    ["algorithms.dense", "algorithms.arrays"],
    ["algorithms.base"],
    ["algorithms.parameters"],
    ["algorithms.registry"],
    ["primitives"],
    ["errors"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if path.name != "__init__.py"
}


def imports(module):
    """Those inside functions too."""
    names = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names |= {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
        elif isinstance(node, ast.Import):
            names |= {each.name for each in node.names}
    inner = {name[12:] for name in names if name.startswith("paretobench.")}
    return inner & MODULES.keys()


def part_of(module):
    (part,) = (part for part in DEPTH if f"{module}.".startswith(f"{part}."))
    return part


def test_imports_run_down_without_a_cycle():
    graph = {module: imports(module) for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)
    edges = {(part_of(module), part_of(other)) for module in graph for other in graph[module]}
    assert [(a, b) for a, b in edges if a != b and DEPTH[a] >= DEPTH[b]] == []
    assert ("algorithms.published", "algorithms.dense") not in edges


def test_core_does_not_know_the_name_of_our_algorithm():
    """But for the default of an argument."""
    for module in (name for name in MODULES if name.startswith("core.")):
        tree = ast.parse(MODULES[module].read_text(encoding="utf-8"))
        tests = (ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Compare))
        assert [test for test in tests if "'auto'" in test] == []


def test_the_folders_of_the_report_import_in_one_direction():
    order = ["rows", "tables", "claims", "figures"]
    places = {m: order.index(each) for m in MODULES for each in order if f"report.{each}." in m}
    for module, place in places.items():
        assert [other for other in imports(module) if places.get(other, 0) > place] == []
