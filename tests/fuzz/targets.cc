// One libFuzzer program for Tarn's own parsers. TARN_FUZZ_TARGET picks one; see contrib/fuzz.
// Any input must be read, or be refused with an InputError.

#include "base/deflate.h"
#include "case/field_reader.h"
#include "case/geometry.h"
#include "case/plugin_call.h"
#include "fields/dtopo.h"
#include "fields/fault.h"
#include "gis/raster_formats.h"
#include "output/checkpoint_format.h"
#include "parameters/case_file.h"
#include "parameters/keys.h"
#include "text/storm_track.h"
#include "text/text.h"

#include <fstream>
#include <sstream>

namespace tarn {
namespace {

template <typename Work>
void may_refuse(const Work &work) {
  try {
    work();
  } catch (const InputError &) {
    return;
  }
}

const char *as_file(const std::string &bytes) {
  std::ofstream("input", std::ios::binary) << bytes;
  return "input";
}

/// Statements, values, paths, plugin calls, stacks and expressions.
void fuzz_case(const std::string &bytes) {
  CaseFile file(as_file(bytes), {});
  file.explain_faults();
  file.parameters.plugin_libraries.clear();
  const FieldReader reader(file.parameters);
  for (const Key &key : keys_of(file.parameters))
    may_refuse([&] {
      if (key.value.field != nullptr)
        reader.read(key.name, *key.value.field)({1, 2}, 3);
      else if (key.value.paths != nullptr)
        for (const std::string &item : split_items(key.value.get()))
          PluginCall{item};
    });
}

/// Cells, dates and zones.
void fuzz_table(const std::string &bytes) {
  const std::string path = as_file(bytes);
  Parameters::Output output;
  output.gauge_files = {path};
  may_refuse([&] { OutputPlaces(output, Frame(), 1 + static_cast<int>(bytes.size() % 2)); });
  const SampleTable table(FileSource(path),
                          bytes.size() % 8 == 0 ? Abscissa::stage : Abscissa::time, "2020-02-29");
  std::vector<std::string> notes;
  for (const std::size_t column : table.value_columns()) {
    units_in(table.stored_values(column).label);
    const Samples samples = table.read(column, notes);
    if (!std::is_sorted(samples.places.begin(), samples.places.end()))
      std::abort();
  }
}

void fuzz_grid(const std::string &bytes) {
  const std::string path = as_file(bytes);
  lists_points(path);
  const auto grid =
      has_grid_header(path) ? open_ascii_grid(path) : open_point_list(FileSource(path));
  if (grid->read(grid->pixels.box()).size() != grid->pixels.box().points())
    std::abort();
}

void fuzz_track(const std::string &bytes) {
  const FileSource source(std::string(as_file(bytes)) + (bytes.size() % 8 == 0 ? ", storm=a" : ""));
  const std::vector<StormFix> fixes = StormTrack::read(source, "2020-02-29").fixes;
  const auto is_not_before = [](const StormFix &a, const StormFix &b) { return a.time >= b.time; };
  if (fixes.empty() || std::adjacent_find(fixes.begin(), fixes.end(), is_not_before) != fixes.end())
    std::abort();
}

/// Faults and their displacements.
void fuzz_quake(const std::string &bytes) {
  using Format = QuakeFile::Format;
  const QuakeFile file(std::string(as_file(bytes)) + ", position=top");
  const Format format = file.format();
  if (format == Format::dtopo_list || format == Format::dtopo_grids) {
    const Dtopo dtopo =
        (format == Format::dtopo_list ? Dtopo::read_list : Dtopo::read_grids)(file.source.path);
    if (dtopo.values.size() != dtopo.times.size() * Box{{}, dtopo.nodes}.points())
      std::abort();
  } else if (format != Format::raster) {
    const Fault fault = Fault::read(file, format, bytes.size() % 2 == 0);
    if (!std::isfinite(fault.dislocation_of(fault.patches[0]).first.uplift(1, 2)))
      std::abort();
  }
}

/// With the right checksum, or nothing would get past it.
void fuzz_checkpoint(const std::string &bytes) {
  std::istringstream file(bytes + std::string(bytes_of(std::array{checksum(0, bytes)})));
  if (const auto index = CheckpointIndex::read(file))
    for (const auto &[name, extent] : index->points)
      if (extent.start + extent.size > bytes.size())
        std::abort();
}

} // namespace
} // namespace tarn

extern "C" int LLVMFuzzerTestOneInput(const char *data, std::size_t size) {
  using namespace tarn;
  static const auto target =
      std::map<std::string, void (*)(const std::string &)>{
          {"case", fuzz_case},   {"table", fuzz_table}, {"grid", fuzz_grid},
          {"track", fuzz_track}, {"quake", fuzz_quake}, {"checkpoint", fuzz_checkpoint}}
          .at(std::getenv("TARN_FUZZ_TARGET"));
  may_refuse([&] { target({data, size}); });
  return 0;
}
