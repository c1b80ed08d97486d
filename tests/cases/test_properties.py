"""Random cases give the same bits on random partitions. tests/unit has the other properties."""

import random

import pytest

SIDES = ["wall", "open", "surface: 0.2 + 0.2*sin(t)", "incident wave: 0.2*sin(2*t)", "flow: 1",
         "discharge: 0.1", "normal depth: 0.01"]


@pytest.mark.parametrize("seed", range(10))
def test_the_same_bits(run, write, seed):
    chance = random.Random(seed)
    nx, ny = [(1, 41), (131, 1), (1, 2), (3, 1), (257, 3), (2, 131), (13, 17), (129, 7), (5, 5),
              (37, 31)][seed]
    bed = " ".join("nan" if 0 < n < nx * ny - 1 and chance.random() < 0.04 * (seed % 2)
                   and min(nx, ny) > 2
                   else f"{chance.uniform(-1, 0.3):.3f}" for n in range(nx * ny))
    write("bed.asc", f"ncols {nx}\nnrows {ny}\nxllcorner 0\nyllcorner 0\ncellsize 1\n{bed}\n")
    settings = {"Physics/Bed": "file: bed.asc", "Physics/Manning": chance.choice([0, 0.05]),
                "Initial state/Surface": f"0.4*sin({chance.random()}*(x + 2*y))", "Time/End": 4,
                "Scheme/Method": chance.choice(["hweno", "hweno", "muscl"]),
                "Output/Maxima": "true",
                "Scheme/Precision": chance.choice(["double", "double", "single"]),
                "Output/Formats": "csv"}
    for pair in (("West", "East"), ("South", "North")):
        is_periodic = chance.random() < 0.25
        settings.update({f"Boundaries/{side}": "periodic" if is_periodic else chance.choice(SIDES)
                         for side in pair})
    if "normal depth: 0.01" in settings.values():
        settings["Physics/Manning"] = 0.05
    serial = run(write("case.prm", ""), settings)
    parallel = run(write("case.prm", ""), settings, ranks=chance.randint(3, 5),
                   threads=chance.randint(1, 2))
    assert serial.summary["steps"] > 5
    for name in ("final.csv", "maxima.csv"):
        assert (parallel.folder / name).read_bytes() == (serial.folder / name).read_bytes()
