#pragma once

// What the rest of Tarn sees of the vectorised kernel.

#include "kernel/latitude.h"
#include "kernel/layout.h"
#include "kernel/levee_faces.h"

#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <string>

namespace tarn {

/// How a face beside an oblique bank differs from a whole one, layer by layer of the water.
template <typename Number>
struct BankShape {
  struct Layer {
    Number bottom, thickness; // above the higher of the face's two beds
    // What it gains in width, over that of a whole face: facing along the axis, and across it.
    Number along, across;
  };

  /// Returns false only where `bank_share` is zero: for a film, and for a sea far above the bank.
  bool may_be_felt(Number depth, Number film) const { return depth > film && 4 * height > depth; }

  /// Returns what the face gains in wet area, for each unit of its width.
  std::array<Number, 2> wet_area(Number depth) const {
    std::array<Number, 2> sum = {0, 0};
    for (const Layer &layer : layers) {
      const Number wet =
          std::max<Number>(std::min<Number>(depth - layer.bottom, layer.thickness), 0);
      sum = {sum[0] + wet * layer.along, sum[1] + wet * layer.across};
    }
    return sum;
  }

  std::array<Layer, 4> layers;
  Number height; // of the bank
};

/// The water that a boundary puts in the place of a no-data cell.
template <typename Number>
struct OutlineGhost {
  Number surface; // above that of the open cell
  Number depth;
  std::array<Number, 2> velocity;
  Number imposed_flux; // or NaN
  Number flux_sum;     // as in FluxTally
};

struct SpecialFace {
  int column = 0;
  int bank = -1, ghost = -1; // places in those lists, if it has any
  /// Whether its stencil holds a solid cell that is no mirror: one of an oblique wall or an
  /// outline.
  bool has_no_mirror = false;
};

template <typename Number>
struct SpecialFaces {
  /// Returns the range of those to the west (axis 0) or south of the `columns` of row `j`.
  std::array<const SpecialFace *, 2> in_row(int axis, int j, const Span &columns) const {
    const SpecialFace *first = faces + starts[2 * j + axis],
                      *end = faces + starts[2 * j + axis + 1];
    while (first != end && first->column < columns.first)
      ++first;
    while (first != end && end[-1].column >= columns.end)
      --end;
    return {first, end};
  }

  const int *starts = nullptr; // null if there are none
  const SpecialFace *faces = nullptr;
  const BankShape<Number> *banks = nullptr;
  OutlineGhost<Number> *ghosts = nullptr;
};

struct KernelSettings {
  StateFields state_fields() const { return {dim, method->has_slopes()}; }

  /// Returns the step at a CFL number of 1, given the greatest wave speed along each axis.
  double unit_step(const std::array<double, 2> &speed) const {
    double rate = 0;
    for (int a = 0; a < dim; ++a)
      rate += std::max(speed[a], least_speed()) / spacing[a];
    return 1 / rate;
  }

  /// Returns the same, given Extremes::crossing_rate.
  double unit_step(double crossing_rate) const {
    return 1 / std::max(crossing_rate, least_speed() * crossings_per_speed());
  }

  /// On cells of a kilometre a step in the bed is no bank or weir, but a slope under the sea.
  bool has_ocean_cells() const { return std::min(spacing[0], spacing[dim - 1]) >= 1000; }

  /// Without it, a dry domain would leap over whatever its boundaries do next.
  double least_speed() const { return std::sqrt(gravity * 100 * dry_depth); }
  double crossings_per_speed(double shrink = 1) const {
    return 1 / (spacing[0] * shrink) + (dim == 2 ? 1 / spacing[1] : 0);
  }

  const SchemeTraits *method = &hweno;
  int dim = 2;
  std::array<double, 2> spacing = {1, 1}; // in m; on the sphere, at the equator
  double gravity = 0;
  double dry_depth = 0;
  double epsilon = 0;          // of the classic methods
  bool manning = true;         // or else friction does not depend on the relative roughness
  bool tilts_at_walls = false; // whether a force can hold the surface askew there
};

/// Gives the rates of sources on a block, as a sweep needs them.
template <typename Number>
class SourceRows {
public:
  virtual ~SourceRows() = default;

  /// Returns the rates of the state's first `n_fields` fields, one after the other. Rows are asked
  /// for from south to north, each before the sweep overwrites it.
  virtual const Number *row(int j) = 0;

  /// Gives back what the sinks took from row `j` of the block's `state` beyond the water there was.
  virtual void return_deficit(int j, Number *state) = 0;

  int n_fields = 0;
};

/// One block's input.
template <typename Number>
struct BlockView {
  double shrink(int j) const { return latitudes == nullptr ? 1 : latitudes[j].shrink; }

  BlockShape shape;
  const Number *state = nullptr;
  const Number *state_halo = nullptr;
  const Number *terrain = nullptr;
  const Number *terrain_halo = nullptr;
  bool has_solids = false; // in the block or its halo
  bool has_own_solids = false;

  const Number *friction = nullptr;      // null without friction
  const Number *friction_halo = nullptr; // only for a one-stage step
  int friction_fields = 0;
  SourceRows<Number> *sources = nullptr; // null without

  /// Each side may give the mass flux that each of its faces must carry, with NaN for a free one.
  std::array<const Number *, 4> imposed_flux{};
  SpecialFaces<Number> special_faces = {};

  /// Each row names the points to work on. All others are at rest, and their state is zero.
  const Span *active = nullptr;
  /// Each row has a span that a pass widens to hold every point whose result is not zero.
  Span *nonzero = nullptr;
  const Latitude *latitudes = nullptr; // of the rows -1 to ny; null on the plane
  const BlockLevees *levees = nullptr; // null without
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
  Number step = 0; // of the whole Runge-Kutta step; 0 if the result is a bare rate
};

/// The faces to the west and south of water that has moved.
struct FaceCounts {
  double all = 0, high_order = 0;
};

/// Sums of `weight` times the mass fluxes.
template <typename Number>
struct FluxTally {
  Number *all_faces = nullptr;     // may be null
  std::array<Number *, 4> sides{}; // for those that have an `imposed_flux`
  Number weight = 0;
  FaceCounts *counts = nullptr; // may be null
};

/// What follows a step: the limiter, and rest for dry points.
template <typename Number>
struct Finish {
  Number *result = nullptr; // may be the input; null only measures
  bool limit = false;
  double dt = 0; // after a step on bare rates: for the friction that they left out
};

struct Extremes {
  /// abs(u) + c along each axis. On the sphere, that along x is over its row's Latitude::shrink.
  std::array<double, 2> speed = {0, 0};
  double min_depth = std::numeric_limits<double>::infinity();
  bool negative_depth = false; // beyond round-off
  bool not_finite = false;
  /// The greatest sum, in one point, of each axis' speed over its spacing.
  double crossing_rate = 0;

  void widen(const Extremes &other) {
    speed = {std::max(speed[0], other.speed[0]), std::max(speed[1], other.speed[1])};
    min_depth = std::min(min_depth, other.min_depth);
    negative_depth = negative_depth || other.negative_depth;
    not_finite = not_finite || other.not_finite;
    crossing_rate = std::max(crossing_rate, other.crossing_rate);
  }
};

/// A step of one stage, from `base` to another vector.
template <typename Number>
struct WholeStep {
  const Number *base = nullptr;
  Number *result = nullptr;
  Number dt = 0;
  Number rain = 0; // a rate of the depth that is the same everywhere, and not negative
};

/// Takes Hancock's step on one block at a time.
template <typename Number>
class OneStageKernel {
public:
  virtual ~OneStageKernel() = default;

  /// Sets the result to the base and half a step of the sources. Those act inside a cell alone, so
  /// they come before the halos are filled, and the halo's points need none.
  virtual void add_half_of_sources(const BlockView<Number> &block,
                                   const WholeStep<Number> &step) = 0;

  /// The block's state is the base, or with sources the result as the call above has left it.
  /// Widens `extremes` by those of the new state's active points.
  virtual void step(const BlockView<Number> &block, const WholeStep<Number> &step,
                    const FluxTally<Number> &tally, Extremes &extremes) = 0;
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

  std::unique_ptr<OneStageKernel<Number>> one_stage; // if the method has such a step
};

template <typename Number>
std::unique_ptr<Kernel<Number>> make_kernel(const KernelSettings &settings);

} // namespace tarn
