"""The parameter reference, from what the program declares."""

import re

from .runs import ROOT, call

PAGE = ROOT / "doc" / "parameters.md"


def parameter_reference() -> str:
    header = ["", "| key | default | meaning |", "|---|---|---|"]
    lines = ["# Parameters", "",
             "`contrib/update-reference` makes this page from `tarn parameters`. "
             "[Running a case](running.md) explains fields.", *header]
    meaning: list[str] = []
    for line in map(str.strip, call(["parameters"]).stdout.splitlines()):
        if line.startswith("subsection "):
            lines += ["", f"## {line.removeprefix('subsection ')}", *header]
        elif line.startswith("# ") and line != "# Listing of Parameters" and "---" not in line:
            meaning.append(line[2:])
        elif line.startswith("set "):
            key, default = map(str.strip, line[4:].split("=", 1))
            text = re.sub(r"([|*<])", r"\\\1", " ".join(meaning))
            lines.append(f"| `{key}` | {default and f'`{default}`'} | {text} |")
            meaning = []
    return "\n".join(lines) + "\n"
