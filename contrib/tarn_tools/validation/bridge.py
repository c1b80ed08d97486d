"""A bridge that a flood fills and overtops, against HEC-RAS."""

import numpy as np

from .bench import OTHERS, TARN, Bench
from .floods import rms

GAUGES = ("x_400", "x_475", "x_525", "x_600")


def bridge(bench: Bench) -> None:
    result = bench.run("bridge")
    ours, theirs = result.table("gauges"), bench.read("structures/bridge_hecras.csv")
    errors = {name: np.interp(theirs["time"], ours["time"], ours[f"{name}.surface"]) - theirs[name]
              for name in GAUGES}
    bench.table("bridge", ["x (m)", "at the end", "RMS", "greatest"],
                [[name[2:], f"{error[-1]:+.2f}", f"{rms(error):.2f}", f"{abs(error).max():.2f}"]
                 for name, error in errors.items()])
    for name in ("x_475", "x_525"):
        bench.require(f"Bridge, last level at {name} in m", abs(errors[name][-1]), 0.25)
    bench.require_balance("Bridge", result)

    figure, (plots,) = bench.panels(1, 2)
    for plot, name in zip(plots, ("x_475", "x_525")):
        plot.plot(theirs["time"] / 3600, theirs[name], color=OTHERS[0], label="HEC-RAS")
        plot.plot(ours["time"] / 3600, ours[f"{name}.surface"], **TARN)
        plot.set(xlabel="time (h)", ylabel=f"level at x = {name[2:]} m")
        plot.legend(frameon=False)
    bench.save("bridge", figure)
