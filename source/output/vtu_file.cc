#include "output/vtu_file.h"

#include "output/vtk_array.h"
#include "output/vtu_fields.h"

#include <fmt/format.h>

#include <fstream>

namespace tarn {

VtuFile::VtuFile(const std::filesystem::path &path, const StateView &state)
    : state(state), communicator(state.grid().communicator()) {
  communicator.on_root([&] { file.emplace(path); });
}

void VtuFile::put(const std::string &text) {
  communicator.on_root([&] { file->write(text); });
}

/// Neighbouring cell centres are joined by quadrilaterals, or by lines if the grid is one cell
/// wide.
template <typename OnPoint, typename OnCell>
void VtuFile::walk_mesh(const OnPoint &on_point, const OnCell &on_cell) {
  constexpr std::int32_t absent = -1;
  const Lattice &lattice = state.grid().lattice();
  std::vector<std::int32_t> row(lattice.cells[0], absent), below = row;
  std::int32_t count = 0;
  const auto join = [&](std::initializer_list<std::int32_t> corners) {
    if (std::min(corners) != absent)
      on_cell(corners);
  };
  for_each_band<double>(state.grid(), {column_of(state, Quantity::bed)},
                        [&](const Band<double> &band) {
                          const double *bed = band.columns[0].data();
                          for (int j = band.box.first[1]; j < band.box.end(1); ++j) {
                            row.swap(below);
                            for (int i = 0; i < lattice.cells[0]; ++i) {
                              row[i] = std::isnan(*bed++) ? absent : count++;
                              if (row[i] == absent)
                                continue;
                              on_point(lattice.centre({i, j}));
                              if (lattice.cells[0] == 1)
                                join({below[i], row[i]});
                              else if (i > 0 && lattice.cells[1] == 1)
                                join({row[i - 1], row[i]});
                              else if (i > 0)
                                join({below[i - 1], below[i], row[i], row[i - 1]});
                            }
                          }
                        });
}

void VtuFile::write_mesh() {
  const auto ignore = [](const auto & /*anything*/) {};
  const Index &cells = state.grid().lattice().cells;
  const int corners = std::min(cells[0], cells[1]) == 1 ? 2 : 4;
  std::size_t n_cells = 0;
  walk_mesh([&](const Position &) { ++n_points; }, [&](const auto &) { ++n_cells; });
  put(fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" {}>\n<UnstructuredGrid>\n"
      "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
      vtk_file_attributes(), n_points, n_cells));

  std::optional<VtkArray> array;
  communicator.on_root([&] { array.emplace(*file, "Float64", "points", 3, 24 * n_points); });
  walk_mesh(
      [&](const Position &point) {
        for (const double coordinate : {point[0], point[1], 0.0})
          array->push_back(coordinate);
      },
      ignore);
  communicator.on_root([&] {
    array->close();
    file->write("</Points>\n<Cells>\n");
    array.emplace(*file, "Int32", "connectivity", 1, 4 * n_cells * corners);
  });
  walk_mesh(ignore, [&](const auto &numbers) {
    for (const std::int32_t number : numbers)
      array->push_back(number);
  });
  communicator.on_root([&] {
    array->close();
    // These count corners, and so pass 32 bits long before the points do.
    array.emplace(*file, "Int64", "offsets", 1, 8 * n_cells);
    for (std::size_t n = 1; n <= n_cells; ++n)
      array->push_back(static_cast<std::int64_t>(n * corners));
    array->close();
    constexpr std::uint8_t vtk_line = 3, vtk_quad = 9;
    array.emplace(*file, "UInt8", "types", 1, n_cells);
    for (std::size_t n = 0; n < n_cells; ++n)
      array->push_back(corners == 2 ? vtk_line : vtk_quad);
    array->close();
    file->write("</Cells>\n");
  });
}

bool VtuFile::copy_mesh(const Mesh &mesh) {
  bool has_copied = false;
  communicator.on_root([&] {
    std::ifstream old(mesh.file, std::ios::binary);
    if (!old || std::filesystem::file_size(mesh.file) < mesh.bytes)
      return;
    std::string buffer(1 << 20, 0);
    while (file->size() < mesh.bytes) {
      buffer.resize(std::min(buffer.size(), mesh.bytes - file->size()));
      if (!old.read(buffer.data(), static_cast<std::streamsize>(buffer.size())))
        throw std::runtime_error(mesh.file.string() + " cannot be read again. Check the disk.");
      file->write(buffer);
    }
    n_points = mesh.points;
    has_copied = true;
  });
  return communicator.max(has_copied ? 1 : 0) > 0;
}

/// Two columns make a vector.
template <typename T>
void VtuFile::write_field(const char *name, const std::vector<Column<double>> &columns) {
  const int components = columns.size() == 1 ? 1 : 3;
  std::optional<VtkArray> array;
  communicator.on_root([&] {
    array.emplace(*file, sizeof(T) == 4 ? "Float32" : "Float64", name, components,
                  sizeof(T) * components * n_points);
  });
  for_each_band(state.grid(), columns, [&](const Band<double> &band) {
    for (std::size_t p = 0; p < band.box.points(); ++p) {
      if (std::isnan(band.columns[0][p]))
        continue;
      for (const std::vector<double> &column : band.columns)
        array->push_back(static_cast<T>(column[p]));
      if (components == 3)
        array->push_back(T(0));
    }
  });
  communicator.on_root([&] { array->close(); });
}

void VtuFile::write(const std::filesystem::path &path, const StateView &state, Mesh &mesh) {
  VtuFile vtu(path, state);
  if (!vtu.copy_mesh(mesh))
    vtu.write_mesh();
  mesh = {path, vtu.file ? vtu.file->size() : 0, vtu.n_points};
  vtu.put("<PointData Scalars=\"surface\" Vectors=\"velocity\">\n");
  for_each_vtu_field(state, [&](auto zero, const char *name, const auto &columns_of) {
    vtu.write_field<decltype(zero)>(name, columns_of(state));
  });
  vtu.communicator.on_root([&] {
    vtu.file->write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    vtu.file->close();
  });
}

} // namespace tarn
