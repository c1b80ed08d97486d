#include "case/structure.h"

#include "case/bindings.h"
#include "case/structure_item.h"
#include "text/text.h"

#include <fmt/format.h>

namespace tarn {
namespace {

void set_options(Structure &structure, const StructureItem &item,
                 const std::vector<std::string> &known) {
  for (const auto &[option, value] : item.options) {
    if (std::count(known.begin(), known.end(), option) == 0)
      structure.refuse("has the unknown option " + in_quotes(option) + ". " +
                       suggest(option, known));
    if (value.empty())
      structure.refuse(fmt::format("has nothing after {}=. Give a value.", option));
    if (!structure.options.emplace(option, value).second)
      structure.refuse(fmt::format("has {}= twice. Keep one.", option));
  }
}

void set_points(Structure &structure, const std::vector<std::string> &coordinates,
                const FieldReader &reader) {
  std::vector<double> numbers;
  for (const std::string &text : coordinates)
    try {
      const std::optional<double> plain = to_number(text);
      numbers.push_back(plain ? *plain : reader.constant(text));
    } catch (const InputError &) {
      structure.refuse(fmt::format("has {} as a coordinate. Give numbers with commas between them, "
                                   "and put a semicolon before the next item.",
                                   in_quotes(text)));
    }
  const std::size_t dim = reader.domain().dim;
  if (numbers.size() % dim != 0)
    structure.refuse(fmt::format("has {} coordinates. Give x, y for each point.", numbers.size()));
  for (std::size_t n = 0; n < numbers.size(); n += dim)
    structure.points.push_back(
        reader.frame().from_map({numbers[n], dim == 2 ? numbers[n + 1] : 0}));
}

void check_shape(const Structure &structure, int dim) {
  const std::vector<Position> &points = structure.points;
  const std::size_t least = dim == 1 && structure.kind == "levee" ? 1 : 2;
  if (points.size() < least || (dim == 1 && points.size() > least))
    structure.refuse(fmt::format("has {} point{}. {}", points.size(), points.size() == 1 ? "" : "s",
                                 dim == 2     ? "Give x, y of two or more."
                                 : least == 1 ? "The case is 1D, so give one x."
                                              : "The case is 1D, so give the x of each end."));
  for (const Position &point : points)
    if (!std::isfinite(point[0] + point[1]))
      structure.refuse("has a point that cannot be placed on the bed's map. Check its "
                       "coordinates and their system.");
  if (points.size() > 1 && std::equal(points.begin() + 1, points.end(), points.begin()))
    structure.refuse("ends where it starts. Give it a length, or remove it.");
}

} // namespace

void Structure::refuse(const std::string &cause) const {
  throw InputError(key, fmt::format("the {} {}{} {}", kind, in_quotes(name),
                                    origin.empty() ? "" : " (" + origin + ")", cause));
}

std::optional<double> Structure::optional_number(const std::string &option,
                                                 const FieldReader &reader) const {
  const auto given = options.find(option);
  if (given == options.end())
    return std::nullopt;
  if (const std::optional<double> plain = to_number(given->second))
    return plain;
  try {
    return reader.constant(given->second);
  } catch (const InputError &) {
    refuse(fmt::format("has {}={}. Give a number, or an expression of Constants.", option,
                       in_quotes(given->second)));
  }
}

double Structure::number(const std::string &option, const FieldReader &reader) const {
  const std::optional<double> value = optional_number(option, reader);
  if (!value)
    refuse(fmt::format("has no {0}. Add \", {0}=\".", option));
  return *value;
}

std::vector<Structure> read_structures(const FieldReader &reader, const std::string &key,
                                       const std::string &kind, const std::string &text,
                                       const std::vector<std::string> &options) {
  std::vector<Structure> all;
  blaming(key, [&] {
    for (const std::string &written : split_items(text)) {
      const StructureItem item(written);
      Structure one = {key, kind, item.name, "", {}, {}, {}};
      if (one.name.empty() && !item.file.empty())
        one.name = FileSource(item.file).path.filename();
      set_options(one, item, options);
      if (item.file.empty()) {
        set_points(all.emplace_back(std::move(one)), item.coordinates, reader);
        continue;
      }
      for (Structure &line : read_structure_file(reader, item, one, options))
        all.push_back(std::move(line));
    }
  });
  std::vector<const Structure *> listed;
  for (const Structure &one : all) {
    check_shape(one, reader.domain().dim);
    listed.push_back(&one);
  }
  require_own_names(listed);
  return all;
}

void require_own_names(const std::vector<const Structure *> &structures) {
  std::map<std::string, const Structure *> named;
  for (const Structure *one : structures)
    if (const auto [first, is_new] = named.emplace(one->name, one); !is_new)
      one->refuse(fmt::format("has the same name as a {} before it. Rename one{}.",
                              first->second->kind,
                              one->origin.empty() ? "" : ", or write PREFIX: file: NAME"));
}

Key::Binding bind_structures(std::string &member) {
  return {bind::text(member).get, bind::text(member).set, change_structure_paths};
}

} // namespace tarn
