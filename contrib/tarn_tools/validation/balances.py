"""Friction, rain, weather, open sides and rough beds, against solutions that need no data."""

import numpy as np

from .bench import OTHERS, TARN, Bench
from .endless_sea import HEIGHT, head_on_pulse, oblique_train

# Case: its cells, and the least order.
STEADY = {"steady_friction": (["25", "50", "100", "200"], 3),
          "geostrophic": (["10, 10", "20, 20", "40, 40", "80, 80"], 3),
          "wind_set_up": (["10", "20", "40", "80"], 1.9),
          "inverse_barometer": (["10", "20", "40", "80"], 1.9)}


def steady_states(bench: Bench) -> None:
    figure, (panels,) = bench.panels(1, len(STEADY), height=2.6)
    rows = []
    for (case, (grids, least_order)), panel in zip(STEADY.items(), panels):
        summaries = [bench.run(case, {"Domain/Cells": cells}, f"_{n}").summary
                     for n, cells in enumerate(grids)]
        counts = [summary["shape"][0] for summary in summaries]
        name = case.replace("_", " ")
        rows.append([name, f"{counts[0]} to {counts[-1]}"])
        for norm, label, colour in (("l1", "mean", TARN["color"]), ("linf", "greatest", OTHERS[0])):
            errors = [summary["errors"]["surface"][norm] for summary in summaries]
            order = np.log2(errors[-2] / errors[-1])
            rows[-1].append(f"{errors[0]:.1e} to {errors[-1]:.1e} ({order:.1f})")
            bench.require(f"{name}, order of the {label} error", order, least_order, at_least=True)
            panel.loglog(counts, errors, "o-", color=colour, label=label)
        panel.set(title=name, xlabel="cells", ylabel="error (m)")
        panel.set_xticks(counts, map(str, counts))
        panel.set_xticks([], minor=True)
    panels[0].legend(frameon=False)
    bench.save("steady_states", figure)
    bench.table("steady_states", ["case", "cells", "mean error in m (order)", "greatest"], rows)


def rain(bench: Bench) -> None:
    rate, length, conveyance = 50 / 3.6e6, 100, np.sqrt(0.05) / 0.03
    rise = (rate * length / conveyance) ** 0.6 / rate
    rows = []
    for name, time in (("half the time of the rise", rise / 2),
                       ("half the flow", 0.5 ** 0.6 * rise), ("equilibrium", 3 * rise)):
        before, after = (bench.run("rain_on_a_plane", {"Time/End": time + step},
                                   f"_{time + step:.0f}").summary["volume_added"]
                         for step in (-1, 1))
        outflow = rate * length - (after - before) / 2
        error = outflow / (rate * length * min(time / rise, 1) ** (5 / 3)) - 1
        rows.append([name, f"{time:.0f}", f"{error:+.2%}"])
        bench.require(f"rain, error of the outflow at {name}", abs(error), 0.02)
    bench.table("rain", ["when", "time (s)", "outflow against the kinematic wave's"], rows)

    gauge = bench.run("rain_on_a_plane").table("gauges")
    figure, ((panel,),) = bench.panels(1, 1, height=2.4)
    panel.plot(gauge["time"], 1e3 * gauge["outlet.depth"] * gauge["outlet.velocity_x"], **TARN)
    panel.plot(gauge["time"], 1e3 * rate * length * np.minimum(gauge["time"] / rise, 1) ** (5 / 3),
               "k:", label="kinematic wave")
    panel.set(xlabel="time (s)", ylabel="outflow (l/s for each m)")
    panel.legend(frameon=False)
    bench.save("rain", figure)


def reflections(bench: Bench) -> None:
    figure, (panels,) = bench.panels(1, 2, height=2.4)
    rows, interval = [], 5
    for panel, (case, name, sea) in zip(panels, (
            ("open_side", "`open`, head on", head_on_pulse()),
            ("absorbing_layer", "`absorbing`, 45 degrees", oblique_train()))):
        result = bench.run(case, {"Output/Formats": "csv, vtu", "Output/Interval": interval})
        grids, surfaces = result.grids(), result.snapshots("surface")
        axes = [np.unique(grids[axis]) for axis in "xy" if axis in grids]
        inside = grids["x"] < 1000  # where the open side is, or the layer begins
        shares = [abs(surface - endless)[inside].max() / HEIGHT
                  for surface, endless in zip(surfaces.values(), sea.surfaces(axes, interval))]
        rows.append([name, f"{max(shares):.2%}"])
        bench.require(f"{name}, reflected share", max(shares), 0.01)
        panel.plot(list(surfaces), 100 * np.array(shares), **TARN)
        panel.set(title=name.replace("`", ""), xlabel="time (s)", ylabel="reflected (%)")
    bench.save("reflections", figure)
    bench.table("reflections", ["side", "reflected height"], rows)


def white_noise(bench: Bench) -> None:
    figure, ((panel,),) = bench.panels(1, 1, height=2.4)
    line = {"Domain/Upper corner": "200, 1e6", "Domain/Cells": "200, 1", "Time/End": 19000}
    beds = {"200 x 1": line} if bench.small else {"24 x 24": {}, "200 x 1": line}
    rows = []
    for (name, settings), colour in zip(beds.items(), (TARN["color"], *OTHERS)):
        results = [bench.run("white_noise", {**settings, "Constants": f"seed={seed}"},
                             f"_{name[:2]}_{seed}") for seed in range(1 if bench.small else 4)]
        highest = max(result.table("maxima")["max_surface"].max() for result in results)
        last = max(abs(result.table()["surface"]).max() for result in results)
        steps = min(result.summary["steps"] for result in results)
        rows.append([name, len(results), steps, f"{highest:.1e}", f"{last:.1e}"])
        bench.require(f"white noise, {name}, steps", steps, 1e5, at_least=True)
        bench.require(f"white noise, {name}, highest surface in m", highest, 1e-8)
        gauge = results[0].table("gauges")
        panel.semilogy(gauge["time"], abs(gauge["middle.surface"]), color=colour, label=name,
                       linewidth=0.5)
    panel.set(xlabel="time (s)", ylabel="disturbance at a gauge (m)")
    panel.legend(frameon=False)
    bench.save("white_noise", figure)
    bench.table("white_noise", ["cells", "beds", "steps", "highest surface", "at the end"], rows)
