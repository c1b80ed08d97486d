#include "output/finest_cells.h"
#include "output/vtk_array.h"
#include "output/vtu_fields.h"
#include "output/vtu_file.h"

#include <fmt/format.h>

namespace tarn {
namespace {

/// Streams the arrays of a file to the root, with an entry for each of the finest cells.
class CellArrays {
public:
  CellArrays(const std::filesystem::path &path, const StateView &base)
      : base(base), communicator(base.grid().communicator()) {
    communicator.on_root([&] { file.emplace(path); });
    for_each_finest_cell(base, no_columns,
                         [&](const Grid &, const Index &, const double *) { ++n_cells; });
  }

  /// `fill` pushes one cell's `bytes`.
  template <typename Fill>
  void write(const char *type, const char *name, int components, std::size_t bytes,
             const LevelColumns &columns_of, const Fill &fill) {
    std::optional<VtkArray> array;
    communicator.on_root([&] { array.emplace(*file, type, name, components, bytes * n_cells); });
    for_each_finest_cell(base, columns_of,
                         [&](const Grid &grid, const Index &point, const double *values) {
                           fill(*array, grid, point, values);
                         });
    communicator.on_root([&] { array->close(); });
  }

  /// Two columns make a vector.
  template <typename T>
  void write_field(const char *name, const LevelColumns &columns_of) {
    const int components = columns_of(base).size() == 1 ? 1 : 3;
    write(sizeof(T) == 4 ? "Float32" : "Float64", name, components, sizeof(T) * components,
          columns_of, [&](VtkArray &array, const Grid &, const Index &, const double *values) {
            for (int c = 0; c < components; ++c)
              array.push_back(static_cast<T>(c < 2 ? values[c] : 0));
          });
  }

  /// Each cell has corners of its own, as those of two levels do not all meet.
  void write_mesh() {
    const int corners = 2 * base.grid().lattice().dim;
    put(fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" {}>\n<UnstructuredGrid>\n"
        "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
        vtk_file_attributes(), corners * n_cells, n_cells));
    write("Float64", "points", 3, 3 * sizeof(double) * corners, no_columns,
          [&](VtkArray &array, const Grid &grid, const Index &point, const double *) {
            const Lattice &lattice = grid.lattice();
            for (int c = 0; c < corners; ++c) {
              const Index corner = {point[0] + (c == 1 || c == 2 ? 1 : 0), point[1] + c / 2};
              for (int a = 0; a < 2; ++a)
                array.push_back(a < lattice.dim ? lattice.lower[a] + corner[a] * lattice.spacing(a)
                                                : 0.0);
              array.push_back(0.0);
            }
          });
    communicator.on_root([&] {
      file->write("</Points>\n<Cells>\n");
      const auto count = [&](const char *name, std::size_t length, std::size_t first, int step) {
        VtkArray array(*file, "Int64", name, 1, 8 * length);
        for (std::size_t n = 0; n < length; ++n)
          array.push_back(static_cast<std::int64_t>(first + n * step));
        array.close();
      };
      count("connectivity", corners * n_cells, 0, 1);
      count("offsets", n_cells, corners, corners);
      constexpr std::uint8_t vtk_line = 3, vtk_quad = 9;
      VtkArray types(*file, "UInt8", "types", 1, n_cells);
      for (std::size_t n = 0; n < n_cells; ++n)
        types.push_back(corners == 2 ? vtk_line : vtk_quad);
      types.close();
      file->write("</Cells>\n<CellData Scalars=\"surface\" Vectors=\"velocity\">\n");
    });
    write("Int32", "level", 1, 4, no_columns,
          [](VtkArray &array, const Grid &grid, const Index &, const double *) {
            array.push_back(static_cast<std::int32_t>(grid.level()));
          });
  }

  void close() {
    put("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    communicator.on_root([&] { file->close(); });
  }

private:
  static std::vector<Column<double>> no_columns(const StateView & /*level*/) { return {}; }

  void put(const std::string &text) {
    communicator.on_root([&] { file->write(text); });
  }

  const StateView &base;
  const Communicator &communicator;
  std::optional<ResultFile> file;
  std::size_t n_cells = 0; // It is known on the root.
};

} // namespace

void write_refined_vtu(const std::filesystem::path &path, const StateView &base) {
  CellArrays vtu(path, base);
  vtu.write_mesh();
  for_each_vtu_field(base, [&](auto zero, const char *name, const auto &columns_of) {
    vtu.write_field<decltype(zero)>(name, columns_of);
  });
  vtu.close();
}

} // namespace tarn
