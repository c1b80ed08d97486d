#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace tarn {

/// A coordinate system. Files often name none.
class CoordinateSystem {
public:
  CoordinateSystem() = default;

  /// Takes an OGRSpatialReferenceH, which may be null.
  static CoordinateSystem of(void *handle);

  /// Takes "EPSG:NUMBER", "degrees", "metres" or "feet". Anything else is an InputError.
  static CoordinateSystem named(const std::string &name);

  /// Reads the .prj file beside `path`, if it has one. A faulty one is an InputError.
  static CoordinateSystem beside(const std::filesystem::path &path);

  bool is_known() const { return !wkt.empty() || has_unit; }

  /// Returns an OGRSpatialReferenceH with x to the east, whatever the system prescribes.
  std::shared_ptr<void> reference() const;

  std::string wkt; // empty if no more than the unit is known
  bool has_unit = false, is_geographic = false;
  double unit = 1;                   // in m, unless it is geographic
  std::optional<double> height_unit; // in m
};

} // namespace tarn
