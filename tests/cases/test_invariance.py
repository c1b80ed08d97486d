"""An example that is raised, mirrored or turned gives the same answer."""

import re

import pytest

from tarn_tools.runs import CASES

SMALL = {"accuracy_2d": "40, 40", "circular_dam_2d": "60, 60", "pulse_2d": "80, 40"}
EXAMPLES = [("accuracy_1d", 1e-9), ("pulse_1d", 1e-9), ("wavy_bed_1d", 1e-9),
            ("dam_break_1d", 1e-9), ("accuracy_2d", 1e-9), ("circular_dam_2d", 1e-6),
            ("pulse_2d", 1e-6)]


def keys_of(case):
    keys, section = {}, ""
    for line in (CASES / f"paper/{case}.prm").read_text().splitlines():
        if line.startswith("subsection"):
            section = line.removeprefix("subsection ") + "/"
        elif match := re.match(r" *set (.*?) *= (.*)", line):
            keys[section + match[1]] = match[2]
    if case in SMALL:
        keys["Domain/Cells"] = SMALL[case]
    return keys


def raised(keys):
    return {key: f"1000 + ({value})" if key.endswith(("Bed", "Surface")) else value
            for key, value in keys.items()}


def mirrored(keys):
    ends = [keys[f"Domain/{corner} corner"].split(",")[0] for corner in ("Lower", "Upper")]
    images = {key: re.sub(r"\bx\b", f"({ends[0]} + {ends[1]} - x)", value)
              for key, value in keys.items()}
    return {key: f"-({value})" if key.endswith(" x") else value for key, value in images.items()}


def turned(keys):
    def swap(text):
        return re.sub(r"\b[xy]\b", lambda match: "yx"["xy".index(match[0])], text)
    return {swap(key): ",".join(value.split(",")[::-1]) if "Domain" in key else swap(value)
            for key, value in keys.items()}


@pytest.mark.parametrize("case, tolerance", EXAMPLES)
def test_invariance(run, write, case, tolerance):
    def depth(keys):
        return run(write("empty.prm", ""), keys).grids()["depth"]

    keys = keys_of(case)
    original = depth(keys)
    differences = [abs(depth(raised(keys)) - original).max(),
                   abs(depth(mirrored(keys))[..., ::-1] - original).max()]
    if original.ndim == 2:
        differences.append(abs(depth(turned(keys)).T - original).max())
    print(case, differences)
    assert max(differences) < tolerance
