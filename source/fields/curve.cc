#include "fields/field_kinds.h"
#include "fields/linear_pieces.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

#include <algorithm>

namespace tarn {
namespace {

class Curve final : public ScalarField {
public:
  Curve(Samples samples, const FileSource &source, bool is_mask)
      : file(source.path.string()), hold(source.hold), is_mask(is_mask), abscissa(samples.abscissa),
        places(std::move(samples.places)), values(std::move(samples.values)) {}

  double value(const Position &position, double time) const override {
    const double at = depends_on_time() ? time : position[axis()];
    // A host's run need not say beforehand when it ends.
    if (abscissa == Abscissa::time && !hold && time > places.back() + 1e-8 * time)
      refuse_range(0, time);
    std::size_t after = std::upper_bound(places.begin(), places.end(), at) - places.begin();
    // A rating curve goes on straight beyond its ends.
    const bool goes_on = abscissa == Abscissa::stage && !hold && places.size() > 1;
    if (goes_on)
      after = std::clamp<std::size_t>(after, 1, places.size() - 1);
    if (after == 0 || after == places.size())
      return after == 0 ? values.front() : values.back();
    const std::size_t before = after - 1;
    // A table of the cell centres themselves should give its values to the last digit.
    constexpr double snap = 1e-9;
    const double share = (at - places[before]) / (places[after] - places[before]);
    if (is_mask)
      return values[share < 0.5 ? before : after];
    if (!goes_on && (share < snap || share > 1 - snap))
      return values[share < snap ? before : after];
    return values[before] + share * (values[after] - values[before]);
  }

  std::optional<double> mean_if_rough(double from, double to) const override {
    return mean_across_knots(*this, places, from, to);
  }

  std::optional<std::vector<double>> knots() const override {
    return depends_on_time() ? places : std::vector<double>();
  }

  int details_per_cell() const override { return depends_on_position() ? 64 : 0; }
  bool is_sampled() const override { return true; }
  bool depends_on_time() const override { return !depends_on_position(); }
  bool depends_on_position() const override {
    return abscissa == Abscissa::x || abscissa == Abscissa::y;
  }
  std::shared_ptr<ScalarField> copy_for_thread() const override {
    return std::make_shared<Curve>(*this);
  }

  void fit(const Lattice &lattice, double end) override {
    if (abscissa == Abscissa::stage)
      return;
    if (abscissa == Abscissa::y && lattice.dim == 1)
      throw InputError(file + " is a profile in y, but the case is 1D. Name its column x.");
    double from = 0, to = end, slack = 1e-9 * end;
    if (abscissa != Abscissa::time) {
      from = lattice.centre(axis(), 0);
      to = lattice.centre(axis(), lattice.cells[axis()] - 1);
      // Like a raster's, the end samples stand for half a cell beyond them.
      const double row = (places.back() - places.front()) / static_cast<double>(places.size());
      slack = std::max(1e-6 * lattice.spacing(axis()), places.size() > 10 ? 0.6 * row : 0);
    }
    if (!hold && (places.front() > from + slack || places.back() < to - slack))
      refuse_range(from, to);
  }

private:
  [[noreturn]] void refuse_range(double from, double to) const {
    throw InputError(fmt::format(
        "{} covers {} = {:.10g} to {:.10g}, but the {} needs {:.10g} to {:.10g}. Extend it, or add "
        "\", outside=hold\" to keep its first and last values.",
        file, name_of(abscissa), places.front(), places.back(),
        depends_on_time() ? "run" : "domain", from, to));
  }
  int axis() const { return abscissa == Abscissa::y ? 1 : 0; }

  std::string file;
  bool hold, is_mask;
  Abscissa abscissa;
  std::vector<double> places, values;
};

} // namespace

std::unique_ptr<ScalarField> make_curve(Samples samples, const FileSource &source, bool is_mask) {
  return std::make_unique<Curve>(std::move(samples), source, is_mask);
}

} // namespace tarn
