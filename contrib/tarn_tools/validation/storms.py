"""Storm surges."""

from .bench import MEASURED, OTHERS, TARN, Bench

LANDFALL = 3 * 86400  # The records count from it.


def ike(bench: Bench) -> None:
    coarse = {"Domain/Cells": "108, 78", "Scheme/Precision": "single",
              "Time/End": LANDFALL + 3 * 3600} if bench.small else {}
    computed = bench.run("ike2008", coarse, "_coarse" if coarse else "").table("gauges")
    figure, (panels,) = bench.panels(1, 2)
    rows = []
    for gauge, panel in zip("XY", panels):
        own = {"time": computed["time"] - LANDFALL, "surface": computed[f"{gauge}.surface"]}
        rows.append([gauge])
        for series, style in ((bench.read(f"hurricane/ike_gauge_{gauge}.csv"), MEASURED),
                              (own, TARN),
                              (bench.read(f"hurricane/geoclaw_{gauge}.csv"),
                               {"color": OTHERS[0], "label": "GeoClaw"})):
            hours, surface = series["time"] / 3600, series["surface"]
            rows[-1].append(f"{surface.max():.2f} at {hours[surface.argmax()]:+.1f} h")
            panel.plot(hours, surface, **style)
        panel.set(title=gauge, xlabel="hours after landfall", ylabel="surface (m)", xlim=(-48, 24))
        bench.require(f"Ike, peak at {gauge} in m", own["surface"].max(), 2.3, at_least=True)
        bench.require(f"Ike, peak at {gauge} in m", own["surface"].max(), 5.3)
    panels[0].legend(frameon=False)
    bench.save("ike", figure)
    bench.table("ike", ["gauge", "measured", "Tarn", "GeoClaw"], rows)
