"""The analytic solutions of SWASHES, and FullSWOF's errors on the same grids."""

import numpy as np

from ..runs import Table, read_rows
from .bench import TARN, Bench

# Name: the case, its settings, the solution, and FullSWOF's name for it.
CASES: dict[str, tuple[str, dict[str, object], str, str]] = {
    "bump, subcritical": ("bump", {}, "computed/bump_subcritical.csv", ""),
    "bump, transcritical": ("bump", {"Constants": "q=1.53, h=0.66"},
                            "computed/bump_transcritical.csv", ""),
    "bump with a jump": ("bump", {"Constants": "q=0.18, h=0.33"}, "computed/bump_shock.csv", ""),
    "channel": ("macdonald_subcritical", {}, "macdonald_subcritical.csv", ""),
    "channel with rain": ("macdonald_rain_subcritical", {}, "macdonald_rain_subcritical.csv",
                          "MacDo_Rain_flu_DW"),
    "fast channel with rain": ("macdonald_rain_supercritical", {},
                               "macdonald_rain_supercritical.csv", "MacDo_Rain_tor_DW"),
    "channel with a jump": ("macdonald_shock", {}, "macdonald_shock.csv", "MacDo_flu_tor_flu_Man"),
    "Stoker": ("stoker", {}, "computed/stoker.csv", ""),
    "Ritter": ("ritter", {"Domain/Cells": 1000}, "computed/ritter.csv", ""),
    "Ritter, diagonal": ("diagonal_ritter", {}, "", "Dry_Dam_Break"),
    "Thacker": ("thacker", {}, "", "Thacker_planar"),
    "emerged bump": ("emerged_bump", {}, "", "Bump_restemerged"),
}


def solution(bench: Bench, table: str, original: str) -> Table:
    if table:
        return bench.read(f"swashes/{table}")
    rows = np.loadtxt(bench.file(f"swashes/original/{original}.dat"), usecols=range(4))
    return dict(zip(("x", "y", "depth", "velocity"), rows[np.lexsort(rows.T[:2])].T))


def swashes(bench: Bench) -> None:
    published = {(row["case"], row["quantity"]): row
                 for row in read_rows(bench.file("swashes/fullswof_errors.csv"))}
    figure, axes = bench.panels(3, 4, height=2.2)
    rows = []
    for n, (name, (case, settings, table, original)) in enumerate(CASES.items()):
        result = bench.run(case, settings, f"_{n}")
        final, exact = result.table(), solution(bench, table, original)
        if case == "emerged_bump":  # The table's six digits would be all of the error.
            exact["depth"] = np.maximum(0.1 - final["bed"], 0)
        velocity = final["discharge_x"] / np.maximum(final["depth"], 1e-6)
        row = [name, " x ".join(map(str, result.summary["shape"]))]
        for symbol, error in (("h", abs(final["depth"] - exact["depth"])),
                              ("u", abs(velocity - exact["velocity"]))):
            for norm, value in (("L1", error.mean()), ("L2", np.sqrt(np.mean(error ** 2))),
                                ("Linf", error.max())):
                theirs = published.get((original, symbol), {}).get(norm)
                row.append(f"{value:.1e}" + (f" / {float(theirs):.1e}" if theirs else ""))
                if theirs and (symbol, norm) == ("h", "L1"):
                    share = 0.5 if name == "Thacker" else 1
                    bench.require(f"{name}, mean error in m", value, share * float(theirs))
                elif (symbol, norm) == ("h", "L1"):
                    bench.require(f"{name}, relative error", value / exact["depth"].mean(), 5e-3)
        rows.append(row)
        bench.require_balance(name, result)

        line = final["y"] == final["y"][4000] if "y" in final else slice(None)
        panel = axes.flat[n]
        panel.plot(final["x"][line], final["depth"][line], **TARN)
        panel.plot(exact["x"][line], exact["depth"][line], "k:", label="analytic")
        panel.set(title=name, xlabel="x (m)", ylabel="depth (m)")
    axes[0, 0].legend(frameon=False)
    bench.save("swashes", figure)
    bench.table("swashes", ["case", "cells", *(f"{quantity}, {norm}" for quantity in ("h", "u")
                                               for norm in ("mean", "RMS", "greatest"))], rows)
