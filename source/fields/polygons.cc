#include "fields/field_kinds.h"

#include "fields/classes.h"
#include "fields/conversion.h"
#include "fields/landmarks.h"
#include "gis/vector_file.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace tarn {
namespace {

Bounds bounds_of(const std::vector<VectorFile::Shape> &shapes) {
  Bounds box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (const auto &shape : shapes)
    for (const auto &ring : shape.rings)
      for (const Position &corner : ring)
        for (int a = 0; a < 2; ++a) {
          box.lower[a] = std::min(box.lower[a], corner[a]);
          box.upper[a] = std::max(box.upper[a], corner[a]);
        }
  return box;
}

/// The grid asks along rows, so each row's crossings are found once, and a point costs a search.
class Polygons final : public ScalarField {
public:
  Polygons(const FileSource &source, std::shared_ptr<const Frame> frame, Measure measure)
      : name(source.path.string()), source(source),
        file(has_classes() ? read_classed_polygons(source, measure, *frame) : VectorFile(source)),
        frame(std::move(frame)), measure(std::move(measure)) {}

  double value(const Position &position, double /*time*/) const override {
    if (!(position[1] >= box.lower[1] && position[1] < box.upper[1]))
      return NAN;
    auto row = rows.find(position[1]);
    if (row == rows.end()) {
      if (rows.size() > 4096)
        rows.clear();
      row = rows.emplace(position[1], changes_along(position[1])).first;
    }
    const auto after =
        std::upper_bound(row->second.begin(), row->second.end(), position[0],
                         [](double x, const Change &change) { return x < change.x; });
    return after == row->second.begin() ? NAN : after[-1].value;
  }

  int details_per_cell() const override { return 16; }
  bool is_sampled() const override { return true; }
  std::optional<Bounds> bounds() const override { return box; }
  void drop_cache() const override { rows.clear(); }
  std::shared_ptr<ScalarField> copy_for_thread() const override {
    return std::make_shared<Polygons>(*this);
  }

  std::vector<Position> landmarks() const override {
    std::vector<std::vector<Position>> rings;
    for (const auto &shape : file.shapes)
      rings.insert(rings.end(), shape.rings.begin(), shape.rings.end());
    return landmarks_along(rings, cells);
  }

  void fit(const Lattice &lattice, double /*end*/) override {
    cells = lattice;
    if (lattice.dim == 1)
      throw InputError(name + " holds polygons, but the case is 1D. Use an expression.");
    if (!has_classes())
      convert_values();
    const Bounds given = bounds_of(file.shapes);
    project(given);
    box = bounds_of(file.shapes);
    for (int a = 0; a < 2; ++a)
      if (!(box.upper[a] > lattice.lower[a] && box.lower[a] < lattice.upper[a]))
        throw InputError(fmt::format(
            "the polygons of {} lie outside the domain: they span {}, and the domain {}. If their "
            "coordinate systems differ, name each with \", crs=EPSG:NUMBER\".",
            name, Lattice{2, given.lower, given.upper}.describe_extent(),
            frame->describe_extent(lattice)));

    bands.assign(std::min<std::size_t>(lattice.cells[1], 4096), {});
    for (std::size_t s = 0; s < file.shapes.size(); ++s)
      for (const auto &ring : file.shapes[s].rings)
        for (std::size_t n = 0; n < ring.size(); ++n) {
          Edge edge = {ring[n], ring[(n + 1) % ring.size()], s};
          if (edge.south[1] > edge.north[1])
            std::swap(edge.south, edge.north);
          for (std::size_t band = band_of(edge.south[1]); band <= band_of(edge.north[1]); ++band)
            bands[band].push_back(edge);
        }
  }

private:
  struct Edge {
    Position south, north;
    std::size_t shape;
  };

  struct Change {
    double x, value; // from here eastwards
  };

  bool has_classes() const { return source.given.count("classes") > 0; }

  void convert_values() {
    Label label = {fmt::format("the attribute {} of {}", in_quotes(source.column), name)};
    label.name = source.column;
    const auto sample = [&] {
      std::vector<double> values;
      for (const auto &shape : file.shapes)
        values.push_back(shape.value);
      return values;
    };
    // Without an attribute, the value is the user's own.
    const double unit = source.column.empty() && source.units.empty()
                            ? 1
                            : conversion_factor({label, sample}, source, measure, *frame, 2);
    for (auto &shape : file.shapes)
      shape.value = source.convert(shape.value * unit);
  }

  void project(const Bounds &given) {
    const Transform transform = frame->to_file(
        source.crs.empty() ? frame->believed(file.system, given) : file.system, given.lower, name);
    for (auto &shape : file.shapes)
      for (auto &ring : shape.rings)
        for (Position &corner : ring)
          if (corner = transform.from_file(corner); !std::isfinite(corner[0] + corner[1]))
            throw InputError(name + " has a corner that cannot be placed on the bed's map. Check "
                                    "its coordinate system.");
  }

  std::size_t band_of(double y) const {
    const double share = (y - box.lower[1]) / (box.upper[1] - box.lower[1]);
    return share > 0 ? std::min(static_cast<std::size_t>(share * static_cast<double>(bands.size())),
                                bands.size() - 1)
                     : 0;
  }

  std::vector<Change> changes_along(double y) const {
    std::vector<std::pair<double, std::size_t>> crossings;
    for (const auto &[south, north, shape] : bands[band_of(y)])
      if (y >= south[1] && y < north[1])
        crossings.emplace_back(
            south[0] + (y - south[1]) / (north[1] - south[1]) * (north[0] - south[0]), shape);
    std::sort(crossings.begin(), crossings.end());

    std::vector<Change> changes;
    std::set<std::size_t> inside;
    for (const auto &[x, shape] : crossings) {
      if (inside.erase(shape) == 0)
        inside.insert(shape);
      changes.push_back({x, inside.empty() ? NAN : file.shapes[*inside.rbegin()].value});
    }
    return changes;
  }

  std::string name;
  FileSource source;
  VectorFile file;
  std::shared_ptr<const Frame> frame;
  Measure measure;
  Lattice cells;
  Bounds box = {};
  std::vector<std::vector<Edge>> bands;
  mutable std::map<double, std::vector<Change>> rows;
};

} // namespace

std::unique_ptr<ScalarField> make_polygons(const FileSource &source,
                                           std::shared_ptr<const Frame> frame,
                                           const Measure &measure) {
  return std::make_unique<Polygons>(source, std::move(frame), measure);
}

} // namespace tarn
