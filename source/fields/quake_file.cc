#include "fields/quake_file.h"

#include "gis/raster_file.h"
#include "text/table_cells.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <algorithm>
#include <istream>
#include <map>

namespace tarn {
namespace {

std::string option_name(const std::string &part) {
  return normalise(part.substr(0, part.find('=')));
}

bool is_quake_option(const std::string &part) {
  const std::string name = option_name(part);
  return part.find('=') != std::string::npos &&
         (name == "position" || name == "timing" || name == "sources");
}

std::string without_quake_options(const std::string &text) {
  static const std::vector<std::string> offered = {
      "position=", "timing=", "sources=", "scale=", "units=", "crs=", "nodata=", "decimal="};
  const std::vector<std::string> parts = split(text, ','), &usual = FileSource::option_names();
  std::string rest = parts.empty() ? "" : parts[0];
  for (std::size_t n = 1; n < parts.size(); ++n) {
    if (is_quake_option(parts[n]))
      continue;
    const std::string name = option_name(parts[n]);
    if (parts[n].find('=') != std::string::npos &&
        std::count(usual.begin(), usual.end(), name) == 0)
      throw InputError("the option " + in_quotes(parts[n]) + " is unknown. " +
                       suggest(name + "=", offered));
    rest += ", " + parts[n];
  }
  return rest;
}

} // namespace

std::vector<std::string> loose_words(std::string_view line) {
  constexpr std::string_view gaps = " \t\r,;\"";
  std::vector<std::string> words;
  for (std::size_t at = 0; (at = line.find_first_not_of(gaps, at)) != std::string_view::npos;) {
    const std::size_t end = std::min(line.find_first_of(gaps, at), line.size());
    words.emplace_back(line.substr(at, end - at));
    at = end;
  }
  return words;
}

std::optional<double> loose_number(const std::string &word) {
  return number_with_mark(word, '.');
}

QuakeFile::QuakeFile(const std::string &text, const FileSource::Evaluate &evaluate)
    : source(without_quake_options(text), evaluate) {
  const std::vector<std::string> parts = split(text, ',');
  std::set<std::string> given;
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    if (!is_quake_option(*part))
      continue;
    own_options += ", " + *part;
    const std::string name = option_name(*part);
    if (!given.insert(name).second)
      throw InputError("the option " + in_quotes(name) + " is given twice. Keep one.");
    read_option(name, unquote(trim(part->substr(part->find('=') + 1))), evaluate);
  }
}

void QuakeFile::read_option(const std::string &name, const std::string &word,
                            const FileSource::Evaluate &evaluate) {
  static const std::map<std::string, PatchPoint> points = {
      {"top", PatchPoint::top},       {"centre", PatchPoint::centre},
      {"center", PatchPoint::centre}, {"centroid", PatchPoint::centre},
      {"bottom", PatchPoint::bottom}, {"sift", PatchPoint::sift}};
  const std::string choice = normalise(word);
  if (name == "position") {
    if (points.count(choice) == 0)
      throw InputError(in_quotes(word) + " is no value of position=. " +
                       suggest(word, {"top", "centre", "bottom", "sift"}));
    position = points.at(choice);
  } else if (name == "timing") {
    if (choice != "instant" && choice != "rupture")
      throw InputError(in_quotes(word) + " is no value of timing=. " +
                       suggest(word, {"instant", "rupture"}));
    is_instant = choice == "instant";
  } else {
    for (const std::string &term : split(word, '+')) {
      const std::size_t times = term.rfind('*');
      const std::string factor = times == std::string::npos ? "1" : term.substr(0, times);
      unit_sources.emplace_back(normalise(term.substr(times + 1)),
                                evaluate ? evaluate(factor) : NAN);
    }
    if (unit_sources.empty())
      throw InputError("sources= names none. Write, for example, sources=2*acsza1 + 3*acszb1.");
  }
}

QuakeFile::Format QuakeFile::format() const {
  require_file(source.path);
  std::string start(1 << 16, 0);
  const auto text = open_text(source.path, start.size());
  start.resize(text->read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  if (start.find('\0') != std::string::npos && RasterFile::recognises(source.path))
    return Format::raster;
  const std::string plain = normalise(start);
  const auto mentions = [&](const char *words) { return plain.find(words) != std::string::npos; };
  if (mentions("fault_segment") && mentions("dx"))
    return Format::segments;
  if (mentions("finite-source rupture model") || mentions("x==ew"))
    return Format::fsp;
  if (mentions("strike") || mentions("slip"))
    return mentions("dip") || !RasterFile::recognises(source.path) ? Format::table : Format::raster;

  // The count of numbers in each of the first lines that have any.
  std::vector<long> counts;
  std::replace(start.begin(), start.end(), '\r', '\n');
  for (std::size_t at = 0, end = 0; at < start.size() && counts.size() < 9; at = end + 1) {
    end = std::min(start.find('\n', at), start.size());
    const std::string line = start.substr(at, end - at);
    const std::vector<std::string> words = loose_words(line.substr(0, line.find('#')));
    if (const long count = std::count_if(words.begin(), words.end(), loose_number); count > 0)
      counts.push_back(count);
  }
  const auto all_have = [&](long count) {
    return std::count(counts.begin(), counts.end(), count) == static_cast<long>(counts.size());
  };
  // GeoClaw's topography of type 2 has one number in each line too.
  if (counts.size() == 9 && !mentions("nodata") && !mentions("cellsize") && !mentions("<") &&
      (all_have(1) || mentions(" mt ")))
    return Format::dtopo_grids;
  if (!counts.empty() && counts.back() == 4 && !has_grid_header(source.path) && !mentions("<"))
    return Format::dtopo_list;
  return RasterFile::recognises(source.path) || (!counts.empty() && counts.back() == 3)
             ? Format::raster
             : Format::table;
}

} // namespace tarn
