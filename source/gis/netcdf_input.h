#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace tarn {

/// The NetCDF library serves one thread at a time, also where GDAL calls it.
std::mutex &netcdf_mutex();

/// Returns an attribute of a variable in the file with that `id`, or nothing if it is no text.
std::string netcdf_text(int id, int variable, const char *attribute);

/// A NetCDF file that is open for reading. Variables and dimensions go by their numbers.
class NetcdfInput {
public:
  static constexpr int global = -1; // in the place of a variable

  /// Returns null if the file is of another kind.
  static std::shared_ptr<const NetcdfInput> open(const std::filesystem::path &path);

  NetcdfInput(int id, std::filesystem::path path) : id(id), path(std::move(path)) {}
  ~NetcdfInput();
  NetcdfInput(const NetcdfInput &) = delete;
  NetcdfInput &operator=(const NetcdfInput &) = delete;

  /// Returns the variables that hold numbers.
  std::vector<int> variables() const;
  std::optional<int> find(const std::string &name) const;
  std::string name(int variable) const;
  std::vector<int> dimensions(int variable) const;

  std::string dimension_name(int dimension) const;
  std::size_t length(int dimension) const;
  std::optional<int> coordinate_of(int dimension) const;

  /// These return an attribute, which is empty if it is missing or of the other kind.
  std::string text(int variable, const char *attribute) const;
  std::vector<double> numbers(int variable, const char *attribute) const;

  /// Returns a block of values, unpacked, with NaN where the file or `nodata` marks a gap. If they
  /// cannot be read, the InputError holds only the cause.
  std::vector<double> read(int variable, const std::vector<std::size_t> &start,
                           const std::vector<std::size_t> &count,
                           std::optional<double> nodata = {}) const;
  std::vector<double> read_all(int variable) const;

  /// Keeps no more of a variable's chunks in memory than one slice along `dimension` needs.
  void cache_one_slice(int variable, int dimension) const;

  /// Returns how many bytes a file of the classic formats lacks. The library reads them as zeros.
  double missing_bytes() const;

  const int id;
  const std::filesystem::path path;

private:
  double value_bytes(int variable) const;
};

} // namespace tarn
