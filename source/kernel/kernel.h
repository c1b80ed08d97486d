#pragma once

// What the rest of Tarn sees of the vectorised kernel.

#include "kernel/layout.h"

#include <array>
#include <limits>
#include <memory>
#include <string>

namespace tarn {

struct KernelSettings {
  Method method = Method::hweno;
  int dim = 2;
  std::array<double, 2> spacing = {1, 1};
  double gravity = 0;
  double dry_depth = 0;
  double epsilon = 0; // of the classic methods
};

/// One block's input.
template <typename Number>
struct BlockView {
  BlockShape shape;
  const Number *state = nullptr;
  const Number *state_halo = nullptr;
  const Number *terrain = nullptr;
  const Number *terrain_halo = nullptr;
  const Number *manning = nullptr; // null without friction
  bool has_solids = false;         // in the block or its halo
  const Number *source = nullptr;  // rates of the rise and the discharges; null without
};

/// result = base + sum of weight * (term - base) + rate_weight * F(state).
/// Differences from the base keep still water exact whatever the weights round to.
/// The result may be any of the inputs.
template <typename Number>
struct Update {
  static constexpr int max_terms = 6;

  Number *result = nullptr;
  const Number *base = nullptr; // null counts as zero
  int n_terms = 0;
  std::array<const Number *, max_terms> terms{};
  std::array<Number, max_terms> weights{};
  Number rate_weight = 1;
};

/// Adds `weight` times the mass flux through each face to `sum`, unless that is null.
template <typename Number>
struct FluxTally {
  Number *sum = nullptr;
  Number weight = 0;
};

/// What follows a step: the limiter, friction over `dt`, and rest for dry points.
template <typename Number>
struct Finish {
  Number *result = nullptr; // may be the input; null only measures
  bool limit = false;
  double dt = 0;
};

struct Extremes {
  std::array<double, 2> speed = {0, 0}; // abs(u) + c along each axis
  double min_depth = std::numeric_limits<double>::infinity();
  bool negative_depth = false; // beyond round-off
  bool not_finite = false;
};

/// Runs the scheme over one block at a time. It owns scratch rows, so a thread needs its own.
template <typename Number>
class Kernel {
public:
  virtual ~Kernel() = default;

  /// `global_speed` is the classic methods' Lax-Friedrichs speed along each axis.
  virtual void sweep(const BlockView<Number> &block, const std::array<double, 2> &global_speed,
                     const Update<Number> &update, const FluxTally<Number> &tally) = 0;

  /// Widens `extremes` by those of the block.
  virtual void finish(const BlockView<Number> &block, const Finish<Number> &finish,
                      Extremes &extremes) = 0;

  virtual std::string instruction_set() const = 0;
};

/// The kernel for the best instruction set of this processor.
template <typename Number>
std::unique_ptr<Kernel<Number>> make_kernel(const KernelSettings &settings);

} // namespace tarn
