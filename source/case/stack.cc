#include "case/stack.h"

#include "case/key.h"
#include "case/plugin_call.h"
#include "gis/netcdf_variable.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

namespace tarn {
namespace {

enum class Role { set, add, cut };

/// One part of a stack's text.
struct StackItem {
  StackItem(const std::string &item, const NamedConstants &constants) : whole(item), text(item) {
    if (const auto [kind, rest] = split_kind(item); kind == "add" || kind == "cut") {
      role = kind == "add" ? Role::add : Role::cut;
      text = rest;
    }
    if (const auto [kind, rest] = split_kind(text); names_file(kind))
      source.emplace(rest, [&](const std::string &of) { return evaluate_constant(of, constants); });
  }

  std::optional<double> time() const { return source ? source->time : std::nullopt; }
  bool is_timed(Role wanted) const { return role == wanted && time(); }

  Role role = Role::set;
  std::string whole, text; // with and without the role
  std::optional<FileSource> source;
};

/// In "add: A, time=0; B, time=9; GROUND", B is added too, as A and B make one field in time.
void extend_additions(std::vector<StackItem> &items, const ReadingRules &rules) {
  for (std::size_t n = 1; n < items.size(); ++n) {
    if (!items[n - 1].is_timed(Role::add) || !items[n].is_timed(Role::set) ||
        items[n].time() <= items[n - 1].time())
      continue;
    std::size_t end = n;
    while (end < items.size() && items[end].is_timed(Role::set))
      ++end;
    const bool is_first_alone = n == 1 || !items[n - 2].is_timed(Role::add);
    if (end < items.size() && (is_first_alone || end == n + 1) &&
        !rules.keeps_first_for(items[n].source->path.string()))
      for (; n < end; ++n)
        items[n].role = Role::add;
  }
}

/// Alone, a time= on a NetCDF variable with slices only chooses one of them.
void forget_lone_choice(std::vector<StackItem> &items) {
  const auto is_timed = [&](std::size_t n) { return n < items.size() && items[n].time(); };
  for (std::size_t n = 0; n < items.size(); ++n)
    if (is_timed(n) && !is_timed(n - 1) && !is_timed(n + 1) &&
        NetcdfVariable::has_slices(*items[n].source))
      items[n].source->time.reset();
}

/// One field, or files at given times between which it is linear.
struct Layer {
  double value(const Position &position, double time) const {
    if (times.size() < 2)
      return frames[0]->value(position, time);
    time = std::clamp(time, times.front(), times.back());
    if (frames.size() == 1)
      return time / times.back() * frames[0]->value(position, time);
    const std::size_t n = std::upper_bound(times.begin(), times.end(), time) - times.begin() - 1;
    if (const std::size_t old = std::exchange(in_use, n); old != n)
      frames[old]->drop_cache();
    const double before = frames[n]->value(position, time);
    if (time == times[n])
      return before;
    return before + (time - times[n]) / (times[n + 1] - times[n]) *
                        (frames[n + 1]->value(position, time) - before);
  }

  Role role;
  std::vector<std::shared_ptr<ScalarField>> frames = {};
  std::vector<double> times = {}; // of each frame, or 0 and that of one which grows from nothing
  std::string first_file = {};
  bool holds = false;
  mutable std::size_t in_use = 0;
};

class Stack final : public ScalarField {
public:
  Stack(const std::string &text, const Measure &measure, const OpenLayer &open,
        const NamedConstants &constants, std::shared_ptr<const Frame> frame)
      : frame(std::move(frame)), holds_in_time(measure.is_terrain),
        may_have_gaps(measure.sampling == Sampling::commonest) {
    std::vector<StackItem> items;
    for (const std::string &item : split_items(text))
      items.emplace_back(item, constants);
    forget_lone_choice(items);
    extend_additions(items, this->frame->rules);
    for (const StackItem &item : items) {
      if (!layers.empty() && layers.back().role == Role::set &&
          !layers.back().frames[0]->is_sampled())
        throw InputError(in_quotes(item.whole) +
                         " comes after a layer that has a value everywhere, and would never count. "
                         "The first layer has priority: put it before that one.");
      add(item, open(item.text, item.role == Role::set   ? measure
                                : item.role == Role::add ? measure_of_addition(measure)
                                                         : measure_of_cut()));
    }
    for (Layer &layer : layers)
      if (measure.vertical == Measure::Vertical::ground && layer.times.size() == 1)
        settle_lone_time(layer);
    if (has_totals && depends_on_position() && !knots())
      throw InputError("totals that vary in space cannot share a stack with a formula in t. Give "
                       "that as a table.");
    if (layers.empty() || layers.back().role != Role::set)
      throw InputError("\"add:\" and \"cut:\" change the layers after them, and there is none. Put "
                       "the ground last, as in add: file: houses.shp, value=3; file: bed.tif.");
  }

  double value(const Position &position, double time) const override {
    return combine([&](const Layer &layer) { return layer.value(position, time); }, NAN);
  }

  double detail(const Position &position) const override {
    const auto detail_of = [&](const Layer &layer) {
      return layer.times.size() > 1 ? layer.value(position, 0) : layer.frames[0]->detail(position);
    };
    return combine(detail_of, HUGE_VAL);
  }

  int details_per_cell() const override {
    int most = 0;
    for (const Layer &layer : layers)
      most = std::max(most, layer.times.size() > 1 ? 0 : layer.frames[0]->details_per_cell());
    return most;
  }

  bool is_cut(const Position &position) const override {
    return any_layer([&](const Layer &layer) {
      return layer.role == Role::cut && std::abs(layer.value(position, 0)) > 0;
    });
  }

  bool is_sampled() const override {
    return any_layer([](const Layer &layer) { return layer.role == Role::cut; }) ||
           any(&ScalarField::is_sampled);
  }
  bool depends_on_position() const override { return any(&ScalarField::depends_on_position); }
  bool depends_on_time() const override {
    return any_layer([](const Layer &layer) { return layer.times.size() > 1; }) ||
           any(&ScalarField::depends_on_time);
  }

  std::optional<std::vector<double>> knots() const override {
    if (any(&ScalarField::depends_on_time) && !has_slices_or_totals)
      return std::nullopt;
    std::vector<double> all;
    for (const Layer &layer : layers) {
      const auto own = layer.times.empty() ? layer.frames[0]->knots() : layer.times;
      if (!own)
        return std::nullopt;
      // A time that comes twice is a jump, and stays so.
      std::vector<double> both;
      std::set_union(all.begin(), all.end(), own->begin(), own->end(), std::back_inserter(both));
      all = std::move(both);
    }
    return all;
  }

  std::optional<double> mean_if_rough(double from, double to) const override {
    if (!has_slices_or_totals)
      return std::nullopt;
    const auto mean_of = [&](const Layer &layer) {
      return layer.frames[0]->mean_if_rough(from, to).value_or(layer.value({}, 0.5 * (from + to)));
    };
    return combine(mean_of, NAN);
  }

  std::vector<Position> landmarks() const override {
    std::vector<Position> all;
    for (const Layer &layer : layers)
      for (const auto &field : layer.frames) {
        const std::vector<Position> own = field->landmarks();
        all.insert(all.end(), own.begin(), own.end());
      }
    return all;
  }

  std::vector<double> written_numbers() const override {
    std::vector<double> all;
    for (const Layer &layer : layers)
      for (const double number : layer.frames[0]->written_numbers())
        all.push_back(number);
    return all;
  }

  std::shared_ptr<ScalarField> copy_for_thread() const override {
    auto copy = std::make_shared<Stack>(*this);
    for (Layer &layer : copy->layers)
      for (std::shared_ptr<ScalarField> &field : layer.frames)
        if (field = field->copy_for_thread(); !field)
          return nullptr;
    return copy;
  }

  bool lend_coordinates(Frame &to) override {
    return std::any_of(layers.rbegin(), layers.rend(), [&](const Layer &layer) {
      return layer.role == Role::set && layer.frames[0]->lend_coordinates(to);
    });
  }

  /// Covers all rasters that set a value, with the cells of the last.
  std::optional<Lattice> own_lattice() const override {
    std::optional<Lattice> all;
    for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
      const auto own = layer->role == Role::set ? layer->frames[0]->own_lattice() : std::nullopt;
      if (!all)
        all = own;
      for (int a = 0; own && a < 2; ++a) {
        const double spacing = all->spacing(a);
        const auto cells_in = [&](double gap) {
          return static_cast<int>(std::clamp(std::round(gap / spacing), 0.0, 5e8));
        };
        const int below = cells_in(all->lower[a] - own->lower[a]),
                  above = cells_in(own->upper[a] - all->upper[a]);
        all->lower[a] -= below * spacing;
        all->upper[a] += above * spacing;
        all->cells[a] += below + above;
      }
    }
    return all;
  }

  void fit(const Lattice &lattice, double end) override {
    for (const Layer &layer : layers) {
      for (const auto &field : layer.frames)
        field->fit(lattice, end);
      if (!layer.times.empty() && !holds_in_time && !layer.holds &&
          (layer.times.front() > 0 || layer.times.back() < end))
        throw InputError(
            fmt::format("the files cover t = {} to {}, but the run needs 0 to {}. Add more, or add "
                        "\", outside=hold\" to keep the first and the last.",
                        layer.times.front(), layer.times.back(), end));
    }
    if (may_have_gaps || !layers.back().frames[0]->own_lattice())
      return;
    const Lattice all = *own_lattice();
    for (int a = 0; a < lattice.dim; ++a)
      if (const double slack = 0.5 * all.spacing(a);
          lattice.lower[a] < all.lower[a] - slack || lattice.upper[a] > all.upper[a] + slack)
        throw InputError(
            fmt::format("the rasters do not cover the domain: they span {}, and the domain {}. "
                        "Shrink the Domain, or add a value for the rest after a semicolon.",
                        frame->describe_extent(all), frame->describe_extent(lattice)));
  }

private:
  template <typename ValueOf>
  double combine(const ValueOf &value_of, double where_cut) const {
    double added = 0;
    for (const Layer &layer : layers) {
      const double value = value_of(layer);
      if (std::isnan(value))
        continue;
      if (layer.role == Role::set)
        return value + added;
      if (layer.role == Role::add)
        added += value;
      else if (value != 0)
        return where_cut;
    }
    return NAN;
  }

  void settle_lone_time(Layer &layer) const {
    const double time = layer.times[0];
    if (layer.role != Role::add || time <= 0) {
      frame->notes.push_back(fmt::format(
          "{} is the only file of its layer with a time=, so the bed is like that from the start, "
          "and does not move the water. For an uplift, write \"add: file: NAME, time=T\" with the "
          "time T > 0 at which it is complete, or give two files with their times.",
          layer.first_file));
    } else if (!frame->rules.keeps_first_for(layer.first_file)) {
      layer.times = {0, time};
      frame->notes.push_back(fmt::format(
          "{0} is the only file of its layer with a time=, so it is taken to grow from nothing at "
          "t = 0 to its values at t = {1:.8g} s. To say when it starts, put \"add: file: {0}, "
          "scale=0, time=START\" before it.",
          layer.first_file, time));
    }
  }

  void add(const StackItem &item, const std::shared_ptr<ScalarField> &field) {
    if (!field)
      throw InputError("\"add:\" or \"cut:\" has no field after it. Give one.");
    field->allow_gaps();
    const std::vector<double> own_knots = field->knots().value_or(std::vector<double>());
    const bool is_sliced = field->depends_on_position() && !own_knots.empty();
    has_totals = has_totals || (item.source && item.source->totals != FileSource::Totals::no) ||
                 (is_sliced && own_knots.size() > 1 && own_knots[0] == own_knots[1]);
    has_slices_or_totals = has_slices_or_totals || has_totals || is_sliced;
    const Role role = item.role;
    const std::optional<FileSource> &source = item.source;
    const bool is_timed = source && source->time;
    if (!is_timed || layers.empty() || layers.back().times.empty() || layers.back().role != role)
      layers.push_back({role});
    Layer &layer = layers.back();
    layer.frames.push_back(field);
    if (!is_timed)
      return;
    if (!layer.times.empty() && *source->time <= layer.times.back())
      throw InputError(fmt::format(
          "{} is given for t = {}, after a file for t = {}. Put them in the order of time.",
          source->path.string(), *source->time, layer.times.back()));
    if (layer.times.empty())
      layer.first_file = source->path.string();
    layer.times.push_back(*source->time);
    layer.holds = layer.holds || source->hold;
  }

  template <typename Test>
  bool any_layer(const Test &test) const {
    return std::any_of(layers.begin(), layers.end(), test);
  }

  bool any(bool (ScalarField::*property)() const) const {
    return any_layer([&](const Layer &layer) { return (*layer.frames[0].*property)(); });
  }

  std::vector<Layer> layers;
  std::shared_ptr<const Frame> frame;
  bool holds_in_time, may_have_gaps, has_totals = false, has_slices_or_totals = false;
};

} // namespace

bool is_stack(const std::string &text) {
  const auto [kind, rest] = split_kind(text);
  const bool has_colon = text.find(':') != std::string::npos;
  return split(text, ';').size() > 1 || (has_colon && (kind == "add" || kind == "cut")) ||
         (names_file(kind) && FileSource(rest).time &&
          !NetcdfVariable::has_slices(FileSource(rest)));
}

std::unique_ptr<ScalarField> make_stack(const std::string &text, const Measure &measure,
                                        const OpenLayer &open, const NamedConstants &constants,
                                        std::shared_ptr<const Frame> frame) {
  return std::make_unique<Stack>(text, measure, open, constants, std::move(frame));
}

} // namespace tarn
