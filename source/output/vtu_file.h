#pragma once

#include "output/bands.h"
#include "output/result_file.h"

#include <optional>

namespace tarn {

/// A snapshot for ParaView, streamed to the root an array at a time. deal.II's DataOut writes
/// single precision, which loses a wave at altitude and a cell at map coordinates, and needs a
/// patch for every cell. All calls are collective.
class VtuFile {
public:
  /// The start of a file, which is the same in every snapshot. It is known on the root.
  struct Mesh {
    std::filesystem::path file;
    std::size_t bytes = 0, points = 0;
  };

  /// Copies `mesh`, or else writes one, and leaves the new file in it.
  static void write(const std::filesystem::path &path, const StateView &state, Mesh &mesh);

private:
  VtuFile(const std::filesystem::path &path, const StateView &state);

  bool copy_mesh(const Mesh &mesh);
  void write_mesh();
  template <typename OnPoint, typename OnCell>
  void walk_mesh(const OnPoint &on_point, const OnCell &on_cell);
  template <typename T>
  void write_field(const char *name, const std::vector<Column<double>> &columns);
  void put(const std::string &text);

  const StateView &state;
  const Communicator &communicator;
  std::optional<ResultFile> file;
  std::size_t n_points = 0;
};

/// Writes the finest cells of all levels as cells, so that the file shows the mesh. Collective.
void write_refined_vtu(const std::filesystem::path &path, const StateView &base);

} // namespace tarn
