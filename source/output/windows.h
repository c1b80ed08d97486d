#pragma once

#include "fields/frame.h"
#include "time/solver.h"

#include <tarn/parameters.h>

namespace tarn {

/// A box that Output/Window asks to map at its finest cells.
struct Window {
  std::string name;
  Bounds bounds; // in the case's metres
  int level;     // the finest that it has at the start, or may get
};

/// Throws an InputError. It does not communicate.
std::vector<Window> read_windows(const Parameters::Output &output, const Frame &frame,
                                 Solver &solver);

} // namespace tarn
