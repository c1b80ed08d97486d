#pragma once

// How long the waves of a case are, as far as that can be told before it runs.

#include "driver/simulation.h"

namespace tarn {

/// The sine wave that has the same ratio of slope to height as a case's waves, in mean squares.
struct WaveScale {
  std::string origin;
  double length, depth; // in m
  double room;          // the domain's length along their way
  double cells;         // of the base grid, in one wavelength
};

struct WaveScales {
  std::vector<WaveScale> known;
  std::vector<std::string> unknown; // what else may make waves
};

/// Looks at the initial surface and at the signals of the boundaries. Collective.
WaveScales estimate_wave_scales(const Simulation &simulation);

} // namespace tarn
