#pragma once

#include <tarn/field.h>

#include <array>
#include <optional>

namespace tarn {

/** The surface, the discharge along x and the discharge along y. */
using Flow = std::array<double, 3>;

/** The water at a grid point. */
struct FlowPoint {
  Position position = {0, 0};
  double bed = 0;
  Flow value = {0, 0, 0};
  std::array<Flow, 2> slope = {}; ///< The derivatives along x and y, times the spacing.
  std::array<double, 2> bed_slope = {0, 0};
};

/** A face on the boundary, and the water inside it. */
struct BoundaryFace {
  Position position = {0, 0};
  int axis = 0;   ///< That of the face's normal.
  int inward = 1; ///< +1 or -1 along the axis.
  double gravity = 0, dry_depth = 0;
  double friction = 0; ///< g n^2, g / C^2 or f / 8, whichever the case has.
  /** From the face inwards. Beyond the first `n_interior`, the last of those is repeated. */
  std::array<FlowPoint, 3> interior;
  int n_interior = 0;
  /** At the start, for the first two of those. */
  std::array<double, 2> initial_surface = {0, 0}, initial_depth = {0, 0};
  /** Whether the method carries the points' slopes. If not, they come from differences. */
  bool has_slopes = true;
};

/**
 * A boundary condition, which gives the ghost points beyond a face. Most derive from FaceBoundary.
 *
 * Several ranks may ask for the same face, so the answer must depend on the arguments alone.
 */
class Boundary {
public:
  virtual ~Boundary() = default;

  /** Tarn mirrors the water at a wall by itself, and never calls fill(). */
  virtual bool is_wall() const { return false; }

  /** Whether the ghost points stand on the bed's own formula, and not on a copy of the edge. */
  virtual bool continues_bed() const { return false; }

  /**
   * Sets @p count ghosts, from the face outwards. Each comes as a copy of the edge point, with its
   * own position and no slope along the axis, and its bed may be changed too.
   *
   * Returns the discharge into the domain, in m^2/s, if the face must carry exactly that.
   */
  virtual std::optional<double> fill(const BoundaryFace &face, double time, FlowPoint *ghosts,
                                     int count) const = 0;
};

/** A boundary that says what the flow on the face itself is. */
class FaceBoundary : public Boundary {
public:
  /** The water in the frame of the face. */
  struct State {
    double surface, depth;
    double inflow_velocity, tangential_velocity;
    /** If it is set, the face carries exactly this into the domain, in m^2/s. */
    std::optional<double> inflow = std::nullopt;
  };

  /** The state on the face, given the one that arrives from inside. */
  virtual State on_face(const BoundaryFace &face, const State &inside, double time) const = 0;

  std::optional<double> fill(const BoundaryFace &face, double time, FlowPoint *ghosts,
                             int count) const final;
};

} // namespace tarn
