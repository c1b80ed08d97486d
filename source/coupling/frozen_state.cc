#include "coupling/frozen_state.h"

#include "grid/shared_points.h"

namespace tarn {
namespace {

// Each quantity has its value and two slopes, in the order of Quantity. The roughness follows.
constexpr std::array stored = {Quantity::bed, Quantity::surface, Quantity::depth,
                               Quantity::discharge_x, Quantity::discharge_y};
constexpr int field_of(Quantity quantity) {
  return 3 * static_cast<int>(quantity);
}
constexpr int friction_field = 3 * stored.size(), tracer_field = friction_field + 1,
              n_fields = tracer_field + 1;

/// Interpolation on three points at -1, 0 and 1.
struct AxisWeights {
  explicit AxisWeights(double s) : lagrange{0.5 * s * (s - 1), 1 - s * s, 0.5 * s * (s + 1)} {
    for (int k = 0; k < 3; ++k) {
      const double distance = s - (k - 1), square = lagrange[k] * lagrange[k];
      value[k] = square * (1 - 3 * (k - 1) * distance);
      slope[k] = square * distance;
    }
  }

  std::array<double, 3> lagrange;         // the parabola through the values
  std::array<double, 3> value{}, slope{}; // the quintic through the values and slopes
};

} // namespace

/// The points of a padded block around a spot.
class FrozenState::Neighbourhood {
public:
  Neighbourhood(const FrozenState &state, const Spot &spot)
      : pitch(state.plan->blocks[spot.block].shape.nx), reach_y(state.grid->lattice().dim - 1),
        centre(state.padded.data() + state.plan->blocks[spot.block].first_halo_point * n_fields +
               Location{static_cast<std::size_t>(spot.cell[1]) * pitch, pitch, spot.cell[0]}.offset(
                   n_fields, 0)),
        offset(spot.offset), dry_depth(state.water.dry_depth), has_slopes(state.has_slopes) {
    // Beside a boundary the stencil moves inwards.
    shift[0] = !exists(-1, 0) ? 1 : !exists(1, 0) ? -1 : 0;
    shift[1] = reach_y == 0 ? 0 : !exists(0, -1) ? 1 : !exists(0, 1) ? -1 : 0;
    double least = at(depth, 0, 0), greatest = least;
    for (int j = shift[1] - reach_y; j <= shift[1] + reach_y; ++j)
      for (int i = shift[0] - 1; i <= shift[0] + 1; ++i) {
        is_whole = is_whole && exists(i, j);
        least = std::min(least, at(depth, i, j));
        greatest = std::max(greatest, at(depth, i, j));
      }
    // Elsewhere the limiter has set the slopes to zero.
    is_deep = least > std::max(100 * dry_depth, 0.25 * greatest);
  }

  double at(int field, int i, int j) const { return centre[(j * n_fields + field) * pitch + i]; }
  bool exists(int i, int j) const { return !std::isnan(at(field_of(Quantity::bed), i, j)); }

  double interpolate(Quantity quantity) const {
    const int field = field_of(quantity);
    if (!exists(0, 0))
      return at(field, 0, 0);
    const bool of_bed = quantity == Quantity::bed;
    if (is_whole && (is_deep || of_bed) && is_smooth(field))
      return hermite(field);
    if (!of_bed && !(at(depth, 0, 0) > dry_depth))
      return quantity == Quantity::surface ? interpolate(Quantity::bed) : at(field, 0, 0);
    return bilinear(field, !of_bed);
  }

  /// Returns the change for each cell along `axis`, between the wet neighbours.
  double difference(int field, int axis) const {
    const auto wet_step = [&](int n) {
      return at(depth, n * (1 - axis), n * axis) > dry_depth ? n : 0;
    };
    const int back = wet_step(-1), ahead = wet_step(1);
    if (back == ahead || !(at(depth, 0, 0) > dry_depth))
      return 0;
    return (at(field, ahead * (1 - axis), ahead * axis) -
            at(field, back * (1 - axis), back * axis)) /
           (ahead - back);
  }

private:
  static constexpr int depth = field_of(Quantity::depth);

  /// Returns whether Simpson's rule on the slopes explains the values, along both axes.
  bool is_smooth(int field) const {
    const auto [i, j] = shift;
    double variation = 0, residual = 0;
    for (int a = 0; a <= reach_y; ++a) {
      const auto along = [&](int f, int n) {
        return at(f, shift[0] + n * (1 - a), shift[1] + n * a);
      };
      const double left = at(field, i, j) - along(field, -1),
                   right = along(field, 1) - at(field, i, j);
      const int slope = field + 1 + a;
      variation += std::abs(left) + std::abs(right);
      residual += std::abs(
          has_slopes ? left + right - (along(slope, -1) + 4 * along(slope, 0) + along(slope, 1)) / 3
                     : 0.1 * (right - left));
    }
    return residual <= 0.05 * variation + 1e-9 * at(depth, 0, 0);
  }

  /// Takes the Boolean sum of Hermite interpolation along one axis and Lagrange's along the other.
  /// It is of sixth order, and needs no mixed derivative.
  double hermite(int field) const {
    const AxisWeights x(offset[0] - shift[0]), y(offset[1] - shift[1]);
    const double middle = at(field, shift[0], shift[1]);
    double sum = 0;
    for (int n = 1 - reach_y; n <= 1 + reach_y; ++n)
      for (int m = 0; m < 3; ++m) {
        const int i = shift[0] + m - 1, j = shift[1] + n - 1;
        const double plain = x.lagrange[m] * y.lagrange[n];
        const double weight =
            has_slopes ? x.value[m] * y.lagrange[n] + x.lagrange[m] * y.value[n] - plain : plain;
        sum += weight * (at(field, i, j) - middle) +
               x.slope[m] * y.lagrange[n] * at(field + 1, i, j) +
               x.lagrange[m] * y.slope[n] * at(field + 2, i, j);
      }
    return middle + sum;
  }

  double bilinear(int field, bool wet_only) const {
    double sum = 0, total = 0;
    for (int n = 0; n <= reach_y; ++n)
      for (int m = 0; m < 2; ++m) {
        const int i = offset[0] < 0 ? -m : m, j = offset[1] < 0 ? -n : n;
        if (!exists(i, j) || (wet_only && !(at(depth, i, j) > dry_depth)))
          continue;
        const double weight =
            std::abs(1 - m - std::abs(offset[0])) * std::abs(1 - n - std::abs(offset[1]));
        sum += weight * (at(field, i, j) - at(field, 0, 0));
        total += weight;
      }
    return at(field, 0, 0) + sum / total;
  }

  int pitch, reach_y;
  const double *centre;
  Position offset;
  double dry_depth;
  bool has_slopes;
  Index shift = {0, 0};
  bool is_whole = true, is_deep = false;
};

FrozenState::FrozenState(std::shared_ptr<const Grid> shared_grid,
                         std::shared_ptr<const HaloPlan> shared_plan, bool has_slopes,
                         const std::array<bool, 2> &periodic)
    : grid(std::move(shared_grid)), plan(std::move(shared_plan)), has_slopes(has_slopes),
      periodic(periodic), own(grid->own_points() * n_fields), padded(*plan, n_fields, NAN) {}

void FrozenState::capture(const StateView &state) {
  water = state.water();
  const Grid &source = state.grid();
  const bool is_in_place = &source == grid.get();
  std::vector<double> elsewhere(is_in_place ? 0 : source.own_points() * n_fields);
  double *row = is_in_place ? own.data() : elsewhere.data();
  for (int b = 0; b < static_cast<int>(source.own_blocks().size()); ++b) {
    const auto [nx, ny] = source.own_blocks()[b].box.size;
    for (int j = 0; j < ny; ++j, row += n_fields * nx) {
      const auto slopes = [&, nx = nx](Quantity q, int axis) {
        return row + (field_of(q) + 1 + axis) * nx;
      };
      for (const Quantity quantity : stored) {
        state.read(quantity, b, {0, j}, nx, row + field_of(quantity) * nx);
        for (int a = 0; a < 2; ++a)
          if (quantity != Quantity::depth)
            state.read_slopes(quantity, a, b, j, slopes(quantity, a));
          else
            std::transform(slopes(Quantity::surface, a), slopes(Quantity::surface, a) + nx,
                           slopes(Quantity::bed, a), slopes(quantity, a), std::minus<>());
      }
      state.read_friction(b, j, row + friction_field * nx);
      state.read(Quantity::tracer, b, {0, j}, nx, row + tracer_field * nx);
    }
  }
  if (!is_in_place)
    KeptPoints(source, *grid).copy(elsewhere.data(), own.data(), n_fields);
  padded.exchange(own.data());
}

std::optional<FrozenState::Spot> FrozenState::locate(const Position &position) const {
  const Lattice &lattice = grid->lattice();
  const std::vector<Index> cells = cells_at(lattice, position);
  const auto mine = std::find_if(cells.begin(), cells.end(),
                                 [&](const Index &cell) { return grid->find_own(cell) >= 0; });
  if (mine == cells.end())
    return std::nullopt;
  const int block = grid->find_own(*mine);
  const auto spot_in = [&](const Index &cell) {
    Spot spot = {block, grid->own_blocks()[block].to_local(cell), {0, 0}};
    for (int a = 0; a < lattice.dim; ++a) {
      spot.cell[a] += margin;
      spot.offset[a] = (position[a] - lattice.centre(a, cell[a])) / lattice.spacing(a);
    }
    return spot;
  };
  for (const Index &cell : cells_at(lattice, position, periodic))
    if (Neighbourhood(*this, {block, spot_in(*mine).cell, {}})
            .exists(cell[0] - (*mine)[0], cell[1] - (*mine)[1]))
      return spot_in(cell);
  return spot_in(*mine);
}

double FrozenState::value(Quantity quantity, const Spot &spot) const {
  const Neighbourhood around(*this, spot);
  if (quantity == Quantity::tracer)
    return around.at(tracer_field, 0, 0);
  if (!is_derived(quantity))
    return around.interpolate(quantity);
  const auto discharge = [&](Quantity q, Quantity unneeded_for) {
    return quantity == unneeded_for ? 0 : around.interpolate(q);
  };
  return water.derive(quantity, around.interpolate(Quantity::depth),
                      discharge(Quantity::discharge_x, Quantity::velocity_y),
                      discharge(Quantity::discharge_y, Quantity::velocity_x),
                      around.at(friction_field, 0, 0));
}

double FrozenState::slope(Quantity quantity, const Spot &spot, int axis) const {
  const double spacing = grid->lattice().spacing(axis);
  if (quantity == Quantity::tracer)
    return Neighbourhood(*this, spot).difference(tracer_field, axis) / spacing;
  // The spot keeps its cell, and so its polynomial, which these differences meet to round-off.
  constexpr double step = 1.0 / 512;
  const auto rise = [&](double distance) {
    Spot ahead = spot, behind = spot;
    ahead.offset[axis] += distance;
    behind.offset[axis] -= distance;
    return value(quantity, ahead) - value(quantity, behind);
  };
  return (8 * rise(step) - rise(2 * step)) / (12 * step * spacing);
}

std::vector<Index> cells_at(const Lattice &lattice, const Position &position,
                            const std::array<bool, 2> &periodic) {
  Index first = {0, 0}, last = {0, 0};
  for (int a = 0; a < lattice.dim; ++a) {
    constexpr double blur = 1e-6;
    const double at = (position[a] - lattice.lower[a]) / lattice.spacing(a);
    if (!(at > -blur && at < lattice.cells[a] + blur))
      return {};
    const int beyond = periodic[a] ? 1 : 0;
    first[a] = std::max(static_cast<int>(std::floor(at - blur)), -beyond);
    last[a] = std::min(static_cast<int>(at + blur), lattice.cells[a] - 1 + beyond);
  }
  std::vector<Index> cells;
  for (int j = first[1]; j <= last[1]; ++j)
    for (int i = first[0]; i <= last[0]; ++i)
      cells.push_back({i, j});
  return cells;
}

} // namespace tarn
