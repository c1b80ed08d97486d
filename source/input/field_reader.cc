#include "input/field_reader.h"

#include "input/raster.h"
#include "input/raster_file.h"
#include "input/text.h"

#include <set>

namespace tarn {
namespace {

std::unique_ptr<ScalarField> open_file(const FileSource &source, Abscissa unnamed) {
  static const std::set<std::string> raster_endings = {".asc", ".xyz", ".tif", ".tiff", ".nc",
                                                       ".grd", ".vrt", ".tt1", ".tt2",  ".tt3"};
  require_file(source.path);
  if (RasterFile::recognises(source.path) ||
      raster_endings.count(normalise(source.path.extension().string())) > 0)
    return make_raster(source);
  const Table table(source.path);
  return lists_points(table) ? make_raster(source) : make_curve(table, source, unnamed);
}

} // namespace

FieldReader::FieldReader(const Parameters &parameters)
    : constants(blaming("Constants", [&] { return parse_constants(parameters.constants); })) {}

KeyedField FieldReader::read(const std::string &key, const std::string &text,
                             Abscissa unnamed) const {
  return {key, blaming(key, [&]() -> std::shared_ptr<ScalarField> {
            if (trim(text).empty())
              return nullptr;
            const auto [kind, rest] = split_kind(text);
            if (kind == "file")
              return open_file(FileSource(rest), unnamed);
            return make_expression(text, constants);
          })};
}

} // namespace tarn
