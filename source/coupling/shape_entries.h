#pragma once

// One host cell's part of a SamplingMatrix.

#include "coupling/frozen_levels.h"
#include "coupling/overlap.h"
#include "coupling/sampling_matrix.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

namespace tarn {

template <int dim, int mesh_dim>
Position horizontal(const dealii::Point<mesh_dim> &point) {
  return {point[0], dim == 2 ? point[dim - 1] : 0};
}

/// Collects the entries for water in `dim` dimensions. A mesh of one more meets it at the faces
/// called `top`.
template <int dim, int mesh_dim>
class ShapeEntries {
public:
  using Cell = typename dealii::DoFHandler<mesh_dim>::active_cell_iterator;
  using Dofs = std::vector<dealii::types::global_dof_index>;

  /// It leaves out the points under the `finer` level, which may be null.
  ShapeEntries(const Grid &grid, const Grid *finer, unsigned int component)
      : grid(grid), finer(finer), component(component) {}

  void add(const Cell &cell, unsigned int top, const Dofs &dofs) {
    std::vector<Position> corners;
    for (const unsigned int v : cell->vertex_indices())
      if (mesh_dim == dim || (v >> top / 2) % 2 == top % 2)
        corners.push_back(horizontal<dim>(cell->vertex(v)));
    const Footprint footprint = footprint_of(corners, dim);
    const bool is_upright = is_upright_rectangle(footprint);
    const unsigned int degree = cell->get_fe().degree;
    const std::vector<Node> &rule = gauss_rule(is_upright ? degree / 2 + 1 : degree + 1);

    const Box box = cells_under(cell->bounding_box());
    std::vector<Node> nodes;
    for (const Block *block : grid.find_all(box))
      block->box.overlap(box).for_each_point([&](const Index &point) {
        if (lies_under(finer, point))
          return;
        // The point itself comes first.
        nodes = {{grid.lattice().centre(point), 0}};
        append_nodes(overlap_with(footprint, grid.lattice(), point), rule, nodes);
        add_point(cell, top, dofs, point, nodes);
      });
  }

  SamplingMatrix::Entries entries;

private:
  Box cells_under(const dealii::BoundingBox<mesh_dim> &bounds) const {
    const Lattice &lattice = grid.lattice();
    Box box = {{0, 0}, {1, 1}};
    for (int a = 0; a < dim; ++a) {
      const auto edge_below = [&](double x, double shift) {
        const double edge = std::floor((x - lattice.lower[a]) / lattice.spacing(a) + shift);
        return static_cast<int>(std::clamp<double>(edge, 0, lattice.cells[a]));
      };
      box.first[a] = edge_below(bounds.lower_bound(a), 1e-7);
      box.size[a] = edge_below(bounds.upper_bound(a), 1 - 1e-7) - box.first[a];
    }
    return box;
  }

  const std::vector<Node> &gauss_rule(unsigned int order) {
    std::vector<Node> &rule = rules[order];
    if (rule.empty()) {
      const dealii::QGauss<2> gauss(order);
      for (unsigned int q = 0; q < gauss.size(); ++q)
        rule.push_back({horizontal<2>(gauss.point(q)), gauss.weight(q)});
    }
    return rule;
  }

  void add_point(const Cell &cell, unsigned int top, const Dofs &dofs, const Index &point,
                 const std::vector<Node> &nodes) {
    if (nodes.size() == 1)
      return;
    const dealii::Point<mesh_dim> middle = cell->center();
    real.assign(nodes.size(), middle);
    unit.resize(nodes.size());
    for (std::size_t q = 0; q < nodes.size(); ++q)
      for (int a = 0; a < dim; ++a)
        real[q][a] = nodes[q].position[a];
    // It gives infinity for a point so far outside that it has no place.
    cell->reference_cell()
        .template get_default_linear_mapping<mesh_dim>()
        .transform_points_real_to_unit_cell(cell, real, unit);
    if constexpr (mesh_dim > dim)
      for (dealii::Point<mesh_dim> &place : unit)
        place[top / 2] = top % 2;
    const bool holds_point =
        std::isfinite(unit[0].norm()) && cell->reference_cell().contains_point(unit[0], 1e-8);

    const auto entry = [&](std::uint64_t dof, double value) {
      return SamplingMatrix::Entry{point, horizontal<dim>(middle), dof, value};
    };
    double area = 0;
    for (const Node &node : nodes)
      area += node.weight;
    entries.integrals.push_back(entry(SamplingMatrix::area, area));
    const auto &element = cell->get_fe();
    for (unsigned int k = 0; k < dofs.size(); ++k) {
      if (!element.get_nonzero_components(k)[component])
        continue;
      if (holds_point)
        entries.values.push_back(
            entry(dofs[k], element.shape_value_component(k, unit[0], component)));
      double integral = 0;
      for (std::size_t q = 1; q < nodes.size(); ++q)
        integral += nodes[q].weight * element.shape_value_component(k, unit[q], component);
      entries.integrals.push_back(entry(dofs[k], integral));
    }
  }

  const Grid &grid;
  const Grid *finer;
  unsigned int component;
  std::map<unsigned int, std::vector<Node>> rules;
  std::vector<dealii::Point<mesh_dim>> real, unit;
};

} // namespace tarn
