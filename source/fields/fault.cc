#include "fields/fault.h"

#include "grid/lattice.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

namespace tarn {
namespace {

/// Returns how many widths below the upper edge a file's depth is taken.
double widths_to_depth(PatchPoint point) {
  return point == PatchPoint::bottom ? 1 : point == PatchPoint::centre ? 0.5 : 0;
}

void check_patch(const Patch &patch, const Fault &fault) {
  const auto require = [&](bool holds, const char *name, double value, const char *cure) {
    if (!holds)
      throw InputError(fmt::format("{}: the {} is {:.6g}{}", patch.origin, name, value, cure));
  };
  const auto [longitude, latitude] = patch.place;
  require(!fault.is_in_degrees || std::abs(latitude) < 90, "latitude", latitude,
          ". Give degrees, and check that it is not swapped with the longitude.");
  require(!fault.is_in_degrees || std::abs(longitude) <= 360, "longitude", longitude,
          ". Give degrees.");
  for (const auto &[name, size] : {std::pair("length", patch.length), {"width", patch.width}})
    require(size > 1e-6 && size < 1e7, name, size,
            " m. Give a size above 0 that fits on the Earth, and check its unit.");
  require(patch.depth >= 0 && patch.depth < 1e6, "depth", patch.depth,
          " m. Give it as positive downwards, and check its unit.");
  require(patch.dip >= 0 && patch.dip <= 90, "dip", patch.dip,
          " degrees. Give 0 to 90, with the fault dipping to the right of its strike.");
  for (const auto &[name, angle] : {std::pair("strike", patch.strike), {"rake", patch.rake}})
    require(std::abs(angle) <= 720, name, angle, ". Give an angle in degrees.");
  for (const auto &[name, way] : {std::pair("slip", patch.slip), {"opening", patch.opening}})
    require(std::abs(way) < 1e4, name, way, " m. Check its unit.");
  for (const auto &[name, time] :
       {std::pair("rupture time", patch.start), {"rise time", patch.rise_time}})
    require(time >= 0 && time < 1e9, name, time,
            " s. Give 0 or more, or leave the times out with \", timing=instant\".");

  // Published models stick out a little, by their rounding.
  const double height = patch.width * std::sin(patch.dip * degree);
  const double top = patch.depth - widths_to_depth(*fault.point) * height;
  if (top < -0.1 * height || (patch.dip == 0 && top == 0))
    throw InputError(
        fmt::format("{}: the patch is not under the ground: its upper edge is {:.6g} m "
                    "above it. Check position=, and the units of depth and width.",
                    patch.origin, 0 - top));
}

void choose_point(Fault &fault, const QuakeFile &file) {
  if (!fault.point && !file.position)
    throw InputError(
        file.name() +
        " does not say which point of a patch it gives. Add \", position=top\" for the middle of "
        "the upper edge, \", position=centre\", \", position=bottom\", or \", position=sift\" for "
        "the middle of the lower edge with the depth of the upper one.");
  if (fault.point && file.position && fault.point != file.position)
    fault.notes.push_back(file.name() + " gives another point of each patch than position= says. "
                                        "Remove the option, unless the file is wrong.");
  if (file.position)
    fault.point = file.position;
}

} // namespace

double Patch::share_at(double time) const {
  return time >= start + rise_time ? 1
         : time <= start           ? 0
                                   : 0.5 - 0.5 * std::cos(M_PI * (time - start) / rise_time);
}

Fault Fault::read(const QuakeFile &file, QuakeFile::Format format, bool is_map_in_degrees) {
  const bool is_table = format == QuakeFile::Format::table;
  Fault fault = is_table                           ? read_fault_table(file, is_map_in_degrees)
                : format == QuakeFile::Format::fsp ? read_fsp(file)
                                                   : read_fault_segments(file);
  for (const std::string &option : file.source.given)
    if (option != "scale" && !(is_table && (option == "units" || option == "decimal" ||
                                            (option == "crs" && !fault.is_in_degrees))))
      throw InputError(fmt::format("{}= means nothing for the fault in {}. Remove the option.",
                                   option, file.name()));
  if (fault.patches.empty())
    throw InputError(file.name() + " lists no patch. Check that the file is whole.");
  if (file.is_instant == false && !fault.has_times)
    throw InputError(file.name() + " has no rupture or rise times. Add them, or remove timing=.");
  choose_point(fault, file);

  const double scale = file.source.scale;
  if (fault.moment)
    *fault.moment *= std::abs(scale);
  for (Patch &patch : fault.patches) {
    patch.slip *= scale;
    patch.opening *= scale;
    if (patch.moment)
      *patch.moment *= std::abs(scale);
    if (file.is_instant == true)
      patch.start = patch.rise_time = 0;
    check_patch(patch, fault);
  }
  const auto slips_too_far = [](const Patch &patch) { return std::abs(patch.slip) > 120; };
  if (const auto far = std::find_if(fault.patches.begin(), fault.patches.end(), slips_too_far);
      far != fault.patches.end())
    fault.notes.push_back(fmt::format("{}: the slip is {:.6g} m, far more than any on record. Name "
                                      "the unit in the header, as in \"slip (cm)\".",
                                      far->origin, far->slip));
  return fault;
}

std::pair<Dislocation, double> Fault::dislocation_of(const Patch &patch) const {
  const double sine = std::sin(patch.dip * degree),
               cosine = patch.dip == 90 ? 0 : std::cos(patch.dip * degree);
  const double widths = widths_to_depth(*point);
  return {{patch.length, patch.width, std::max(patch.depth - widths * patch.width * sine, 0.0),
           sine, cosine, patch.slip * std::cos(patch.rake * degree),
           patch.slip * std::sin(patch.rake * degree), patch.opening},
          (point == PatchPoint::sift ? 1 : widths) * patch.width * cosine};
}

std::optional<double> Fault::magnitude() const {
  double sum = 0;
  for (const Patch &patch : patches)
    sum += patch.moment.value_or(Patch::usual_rigidity * patch.length * patch.width *
                                 std::abs(patch.slip));
  sum = moment.value_or(sum);
  return sum > 0 ? std::optional((std::log10(sum) - 9.1) / 1.5) : std::nullopt;
}

} // namespace tarn
