// The files in which seismologists publish their inversions. Comments hold the patches' sizes.

#include "fields/fault.h"

#include "text/table_cells.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace tarn {
namespace {

constexpr double kilometre = 1000;

/// One line of such a file.
struct ModelLine {
  ModelLine(const QuakeFile &file, std::size_t number, const std::string &line)
      : origin(fmt::format("{}:{}", file.name(), number + 1)), text(normalise(line)),
        words(loose_words(text)) {
    is_comment = !words.empty() && (words[0][0] == '#' || words[0][0] == '%');
    if (is_comment)
      words = loose_words(text.substr(text.find_first_of("#%") + 1));
  }

  bool mentions(const char *phrase) const { return text.find(phrase) != std::string::npos; }

  /// Returns the number in "NAME = 1.5km", or in "NAME(remark) = 1.5".
  std::optional<double> setting(const std::string &name) const {
    for (std::size_t at = 0; (at = text.find(name, at + 1)) != std::string::npos;) {
      std::size_t next = at + name.size();
      if (text[next] == '(')
        next = text.find(')', next) + 1;
      next = text.find_first_not_of(' ', next);
      if (std::isalnum(static_cast<unsigned char>(text[at - 1])) != 0 ||
          next == std::string::npos || text[next] != '=')
        continue;
      const std::string rest = trim(text.substr(next + 1));
      return to_number(rest.substr(0, rest.find_first_not_of("0123456789.e+-")));
    }
    return std::nullopt;
  }

  std::vector<double> numbers() const {
    std::vector<double> all;
    for (const std::string &word : words) {
      const std::optional<double> number = loose_number(word);
      if (!number)
        throw InputError(fmt::format("{}: {} is not a number. Mend it.", origin, in_quotes(word)));
      all.push_back(*number);
    }
    return all;
  }

  [[noreturn]] void refuse_count(std::size_t expected) const {
    throw InputError(fmt::format("{}: the row has {} numbers, not {}. Fetch the file again.",
                                 origin, words.size(), expected));
  }

  std::string origin, text;
  std::vector<std::string> words;
  bool is_comment = false;
};

/// What the comments so far have said. A later one overrides an earlier one.
class ModelSettings {
public:
  void note(const ModelLine &line, std::initializer_list<const char *> names) {
    for (const char *name : names)
      if (const std::optional<double> value = line.setting(name))
        values[name] = *value;
  }

  bool has(const std::string &name) const { return values.count(name) > 0; }

  double needed_by(const ModelLine &line, const std::string &name) const {
    if (!has(name))
      throw InputError(fmt::format("{}: no comment above the row says \"{} =\". Keep the file's "
                                   "header as it was published.",
                                   line.origin, name));
    return values.at(name);
  }

  std::map<std::string, double> values;
};

void require_whole(const QuakeFile &file, const char *things, std::size_t found, double promised) {
  if (promised > 0 && static_cast<double>(found) != promised)
    throw InputError(
        fmt::format("{} holds {} {}, but its header promises {}. Fetch the file again.",
                    file.name(), found, things, promised));
}

void refuse_sources(const QuakeFile &file) {
  if (!file.unit_sources.empty())
    throw InputError(file.name() + " is no table of unit sources. Remove sources=.");
}

/// Takes latitude, longitude, depth, slip, rake, strike and dip, and then maybe three times and a
/// rigidity or a moment, in CGS units.
Patch patch_of_segment(const ModelLine &line, const ModelSettings &settings, bool has_rigidity) {
  const std::vector<double> row = line.numbers();
  Patch patch = {line.origin, {row[1], row[0]}, row[2] * kilometre};
  patch.length = settings.needed_by(line, "dx") * kilometre;
  patch.width = settings.needed_by(line, "dy") * kilometre;
  patch.slip = row[3] / 100;
  patch.rake = row[4];
  patch.strike = row[5];
  patch.dip = row[6];
  if (row.size() >= 10) {
    patch.start = row[7];
    patch.rise_time = row[8] + row[9];
  }
  if (row.size() >= 11)
    patch.moment = has_rigidity ? 0.1 * row[10] * patch.length * patch.width * std::abs(patch.slip)
                                : 1e-7 * row[10];
  return patch;
}

Patch patch_of_fsp(const ModelLine &line, const Cells &names, const ModelSettings &settings) {
  const std::vector<double> row = line.numbers();
  if (names.empty())
    throw InputError(line.origin + ": no comment above the row names the columns, from LAT and LON "
                                   "on. Keep the file's header as it was published.");
  if (row.size() != names.size())
    line.refuse_count(names.size());
  const auto column = [&](const char *name) {
    const std::size_t c = std::find(names.begin(), names.end(), name) - names.begin();
    return c < row.size() ? std::optional(row[c]) : std::nullopt;
  };
  const auto get = [&](const char *name, const char *setting) {
    const std::optional<double> own = column(name);
    return own ? *own : settings.needed_by(line, setting);
  };
  Patch patch = {line.origin, {row[1], row[0]}, get("z", "z") * kilometre};
  patch.length = settings.needed_by(line, "dx") * kilometre;
  patch.width = settings.needed_by(line, "dz") * kilometre;
  patch.strike = get("strike", settings.has("strike") ? "strike" : "strk");
  patch.dip = get("dip", "dip");
  patch.rake = get("rake", "rake");
  patch.slip = get("slip", "slip");
  // SRCMOD writes 999 or -99 for what is not known.
  const auto known = [](double time) { return time == 999 || time <= -99 ? 0 : time; };
  if (column("trup") || column("rise")) {
    patch.start = known(column("trup").value_or(0));
    patch.rise_time =
        known(column("rise").value_or(settings.has("avtr") ? settings.values.at("avtr") : 0));
  }
  return patch;
}

} // namespace

Fault read_fault_segments(const QuakeFile &file) {
  refuse_sources(file);
  const std::vector<std::string> lines = read_lines(file.source.path);
  Fault fault = {{}, PatchPoint::centre};
  ModelSettings settings;
  bool is_outline = false, has_rigidity = false;
  std::size_t segments = 0, width = 0;
  double promised = 0;
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const ModelLine line(file, n, lines[n]);
    if (line.is_comment) {
      settings.note(line, {"fault_segments", "dx", "dy"});
      if (line.setting("dx")) {
        ++segments;
        promised += line.setting("nx").value_or(NAN) * line.setting("ny").value_or(NAN);
      }
      is_outline = line.mentions("boundary") || (is_outline && !line.mentions("slip"));
      has_rigidity = has_rigidity || line.mentions("rigidity");
    } else if (!line.words.empty() && !(is_outline && line.words.size() == 3)) {
      width = width == 0 ? std::max<std::size_t>(line.words.size(), 7) : width;
      if (line.words.size() != width)
        line.refuse_count(width);
      fault.patches.push_back(patch_of_segment(line, settings, has_rigidity));
    }
  }
  require_whole(file, "segments", segments, settings.values["fault_segments"]);
  require_whole(file, "patches", fault.patches.size(), promised);
  fault.has_times = width >= 10;
  return fault;
}

Fault read_fsp(const QuakeFile &file) {
  refuse_sources(file);
  const std::vector<std::string> lines = read_lines(file.source.path);
  Fault fault;
  ModelSettings settings;
  Cells names;
  std::size_t segments = 0;
  double promised = 0;
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const ModelLine line(file, n, lines[n]);
    if (!line.is_comment) {
      if (!line.words.empty())
        fault.patches.push_back(patch_of_fsp(line, names, settings));
      continue;
    }
    settings.note(line, {"dx", "dz", "strk", "strike", "dip", "rake", "mo", "avtr", "nsg"});
    // A count for the whole model may come before those of its segments.
    if (line.mentions("segment #") && line.setting("strike") && ++segments == 1)
      promised = 0;
    promised += line.setting("nsbfs").value_or(0);
    if (line.mentions("coordinates are given for") && line.mentions("cent"))
      fault.point = line.mentions("top") ? PatchPoint::top : PatchPoint::centre;
    if (line.words.size() > 2 && line.words[0] == "lat" && line.words[1] == "lon")
      names = line.words;
  }
  if (segments > 0)
    require_whole(file, "segments", segments, settings.values["nsg"]);
  require_whole(file, "patches", fault.patches.size(), promised);
  if (settings.values["mo"] > 1e6)
    fault.moment = settings.values["mo"];
  fault.has_times = std::any_of(fault.patches.begin(), fault.patches.end(), [](const Patch &patch) {
    return patch.start != 0 || patch.rise_time != 0;
  });
  return fault;
}

} // namespace tarn
