#pragma once

#include "input/field_reader.h"
#include "operator/boundary.h"

#include <memory>

namespace tarn {

/// The surface and the discharges.
using FlowFields = std::array<KeyedField, 3>;

std::unique_ptr<Boundary> make_wall();
std::unique_ptr<Boundary> make_open_boundary();
std::unique_ptr<Boundary> make_exact_boundary(const FlowFields &solution, const Lattice &lattice);
std::unique_ptr<Boundary> make_surface_boundary(const KeyedField &surface);
std::unique_ptr<Boundary> make_incident_wave(const KeyedField &surface);

} // namespace tarn
