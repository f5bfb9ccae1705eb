import ast
from collections import Counter
from pathlib import Path

SOURCES = [
    path
    for path in (Path(__file__).parents[1] / "src").rglob("*.py")
    if not path.name.startswith("__")
]


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES]
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert repeated(name for name in names if not name.startswith("_")) == []
