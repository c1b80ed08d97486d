#pragma once

#include "fields/frame.h"
#include "output/maxima.h"

#include <filesystem>

namespace tarn {

/// An open NetCDF file that follows the CF conventions. Failures are RunErrors.
class NetcdfFile {
public:
  struct Layout {
    Lattice lattice;
    const Frame &frame;
    std::vector<Layer> fields, maxima; // with and without a time
    std::string start_date;
  };

  /// Creates one without records.
  NetcdfFile(std::filesystem::path path, const Layout &layout);

  NetcdfFile(std::filesystem::path path, bool for_writing);

  ~NetcdfFile();
  NetcdfFile(const NetcdfFile &) = delete;
  NetcdfFile &operator=(const NetcdfFile &) = delete;

  void set_parameters(const std::string &text);

  std::size_t records() const;
  void write_time(std::size_t record, double time);
  double read_time(std::size_t record) const;

  /// A variable without a time has no `record`.
  void write(const char *name, std::optional<std::size_t> record, const Box &box,
             const double *values);
  std::vector<double> read(const char *name, std::size_t record, const Box &box) const;

  void close();

private:
  using Attributes = std::vector<std::pair<const char *, std::string>>;

  struct Slab {
    std::vector<std::size_t> start, count;
  };

  void check(int status) const;
  int find(const char *name) const;
  Slab slab_of(std::optional<std::size_t> record, const Box &box) const;
  void put_text(int variable, const char *name, const std::string &text);
  int define_axis(int axis, const Lattice &extent, const CoordinateSystem &system);
  Attributes define_system(const CoordinateSystem &system, const Lattice &extent,
                           const int *dimensions);
  bool define_degrees(const CoordinateSystem &system, const Lattice &extent, const int *dimensions);
  void define_layout(const Layout &layout);

  std::filesystem::path path;
  int id = -1;
};

} // namespace tarn
