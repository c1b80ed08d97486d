// Snapshots for ParaView. deal.II's DataOut writes single precision, which loses a wave at
// altitude and a cell at map coordinates, and needs a patch for every cell.

#include "output/bands.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "output/vtk_array.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Joins neighbouring cell centres by quadrilaterals, or by lines if the grid is one cell wide.
class Mesh {
public:
  explicit Mesh(const Lattice &lattice)
      : lattice(lattice), row(lattice.cells[0], absent), row_below(row) {}

  /// Takes the next row; `bed` is NaN at solid cells.
  void add_row(int j, const double *bed) {
    row.swap(row_below);
    for (int i = 0; i < lattice.cells[0]; ++i) {
      row[i] = std::isnan(bed[i]) ? absent : n_points++;
      if (row[i] == absent)
        continue;
      for (const double coordinate : {lattice.centre(0, i), lattice.centre(1, j), 0.0})
        points.push_back(coordinate);
      if (lattice.cells[0] == 1)
        add_cell({row_below[i], row[i]});
      else if (i > 0 && lattice.cells[1] == 1)
        add_cell({row[i - 1], row[i]});
      else if (i > 0)
        add_cell({row_below[i - 1], row_below[i], row[i], row[i - 1]});
    }
  }

  std::string to_xml() {
    return fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n{}</Points>\n"
                       "<Cells>\n{}{}{}</Cells>\n",
                       n_points, n_cells, points.to_xml(), connectivity.to_xml(), offsets.to_xml(),
                       types.to_xml());
  }

private:
  static constexpr std::int32_t absent = -1;

  void add_cell(std::initializer_list<std::int32_t> corners) {
    constexpr std::uint8_t vtk_line = 3, vtk_quad = 9;
    if (std::min(corners) == absent)
      return;
    for (const std::int32_t corner : corners)
      connectivity.push_back(corner);
    offsets.push_back(++n_cells * static_cast<std::int64_t>(corners.size()));
    types.push_back(corners.size() == 2 ? vtk_line : vtk_quad);
  }

  const Lattice &lattice;
  std::vector<std::int32_t> row, row_below;
  std::int32_t n_points = 0;
  std::int64_t n_cells = 0;
  VtkArray points{"Float64", "points", 3}, connectivity{"Int32", "connectivity"},
      offsets{"Int64", "offsets"}, types{"UInt8", "types"};
};

class VtuSeries final : public GridObserver {
public:
  explicit VtuSeries(const Parameters &parameters)
      : folder(parameters.output.directory), dry_depth(parameters.scheme.dry_depth) {}

  void on_snapshot(const StateView &state, double time) override {
    if (n_written == 0)
      encode_mesh(state);
    const std::string fields = encode_fields(state);
    const std::string name = fmt::format("solution_{:04}.vtu", n_written++);
    state.grid().communicator().on_root([&] {
      ResultFile file(folder / name);
      file.write(fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" {}>\n"
                             "<UnstructuredGrid>\n",
                             vtk_file_attributes()));
      file.write(mesh);
      file.write("<PointData Scalars=\"surface\" Vectors=\"velocity\">\n");
      file.write(fields);
      file.write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
      file.close();

      collection += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, name);
      write_file(folder / "solution.pvd",
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                 "<Collection>\n" +
                     collection + "</Collection>\n</VTKFile>\n");
    });
  }

private:
  void encode_mesh(const StateView &state) {
    Mesh builder(state.grid().lattice());
    for_each_band<double>(state.grid(), {column_of(state, Quantity::bed)}, [&](const auto &band) {
      for (int j = 0; j < band.box.size[1]; ++j)
        builder.add_row(band.box.first[1] + j, &band.columns[0][j * band.box.size[0]]);
    });
    mesh = builder.to_xml();
  }

  std::string encode_fields(const StateView &state) const {
    std::vector<Column<double>> columns;
    for (const Quantity quantity : {Quantity::bed, Quantity::surface, Quantity::depth,
                                    Quantity::discharge_x, Quantity::discharge_y})
      columns.push_back(column_of(state, quantity));
    const bool has_tracer = state.water().has_tracer;
    if (has_tracer)
      columns.push_back(column_of(state, Quantity::tracer));
    VtkArray tracer("Float32", "tracer"), bed("Float64", "bed"), surface("Float64", "surface"),
        depth("Float32", "depth"), discharge_x("Float32", "discharge_x"),
        discharge_y("Float32", "discharge_y"), velocity("Float32", "velocity", 3);
    for_each_band(state.grid(), columns, [&](const Band<double> &band) {
      for (std::size_t p = 0; p < band.box.points(); ++p) {
        if (std::isnan(band.columns[0][p]))
          continue;
        // Adding 0 drops the sign of a zero, which may depend on the partition.
        const double h = band.columns[2][p] + 0.0;
        const double qx = band.columns[3][p] + 0.0, qy = band.columns[4][p] + 0.0;
        bed.push_back(band.columns[0][p]);
        surface.push_back(band.columns[1][p] + 0.0);
        depth.push_back(static_cast<float>(h));
        discharge_x.push_back(static_cast<float>(qx));
        discharge_y.push_back(static_cast<float>(qy));
        if (has_tracer)
          tracer.push_back(static_cast<float>(band.columns[5][p] + 0.0));
        for (const double q : {qx, qy, 0.0})
          velocity.push_back(static_cast<float>(h > dry_depth ? q / h : 0));
      }
    });
    return bed.to_xml() + surface.to_xml() + depth.to_xml() + discharge_x.to_xml() +
           (state.grid().lattice().dim == 2 ? discharge_y.to_xml() : "") + velocity.to_xml() +
           (has_tracer ? tracer.to_xml() : "");
  }

  std::filesystem::path folder;
  double dry_depth;
  int n_written = 0;
  std::string mesh, collection; // on the root
};

} // namespace

std::unique_ptr<Observer> make_vtu_series(const Parameters &parameters) {
  return std::make_unique<VtuSeries>(parameters);
}

} // namespace tarn
