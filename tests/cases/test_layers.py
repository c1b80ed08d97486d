"""The source keeps the shape that doc/architecture.md describes."""

import re

from tarn_tools.runs import ROOT

SOURCES = [path for path in (ROOT / "source").rglob("*") if path.suffix in (".h", ".cc")]


def test_no_folder_includes_one_above_it():
    page = (ROOT / "doc/architecture.md").read_text()
    layers = re.findall(r"(?m)^\| `(\w+)` \|", page)
    assert sorted(layers) == sorted({path.parent.name for path in SOURCES})
    for path in SOURCES:
        for folder in re.findall(r'#include "(\w+)/', path.read_text()):
            assert layers.index(folder) <= layers.index(path.parent.name), (path, folder)


def test_methods_and_types_are_told_apart_in_few_places():
    texts = [path.read_text() for path in SOURCES]
    assert sum(len(re.findall(r"dynamic_(pointer_)?cast", text)) for text in texts) <= 3
    assert sum(bool(re.search(r"\bMethod\b", text)) for text in texts) <= 4
