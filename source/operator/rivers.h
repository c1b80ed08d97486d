#pragma once

#include "boundaries/standard_boundaries.h"
#include "operator/terrain.h"

namespace tarn {

/// Tells the river boundaries of each step, and of the water along them.
class Rivers {
public:
  Rivers(const Problem &problem, const Grid &grid);

  bool need_edges() const { return n_faces > 0; }

  /// Appends the surface, depth and friction beside each face, or minus infinity where this rank
  /// has no open cell. The greatest values over the ranks are then the true ones.
  template <typename Number>
  void read_edges(const Terrain<Number> &terrain, const Number *state, int n_fields,
                  std::vector<double> &values) const;

  /// `edges` holds those true values. The base grid shares each total among the faces of all
  /// levels.
  void begin_step(double from, double to, const std::vector<double> &edges);

  /// Those of the next level, and their latest true values, or null.
  Rivers *finer = nullptr;
  const std::vector<double> *finer_edges = nullptr;

private:
  struct Face {
    Index point;
    Position position;
    double width;
    std::optional<Location> own;
  };

  struct River {
    PassiveBoundary *boundary;
    std::vector<Face> faces;
  };

  using Edges = std::vector<PassiveBoundary::Edge>;

  void list_edges(const std::vector<double> &edges, std::vector<Edges> &of_rivers) const;

  const Grid &grid;
  std::vector<River> rivers;
  std::size_t n_faces = 0;
};

} // namespace tarn
