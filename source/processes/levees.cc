#include "base/exact_sum.h"
#include "kernel/levee_faces.h"
#include "kernel/method.h"
#include "processes/catalogue.h"
#include "processes/levee_lines.h"
#include "text/text.h"

#include <set>

namespace tarn {
namespace {

/// Lists the faces of levees for the kernel, which makes weirs of them, and keeps their crests.
class Levees final : public GridProcess {
public:
  explicit Levees(const ProcessSetup &setup)
      : lines(setup.reader, setup.bed, setup.sides.periodic),
        finest_level(setup.reader.parameters().refinement.levels) {}

  void declare(Fields &fields) override {
    level = &ProcessGrid::of(fields);
    const Grid &grid = level->grid;
    blocks.assign(grid.own_blocks().size(), {});
    level->levees.assign(blocks.size(), nullptr);
    passed.clear();
    grid.communicator().together([&] {
      if (!std::exchange(is_laid, true)) {
        lines.lay(grid.level());
        if (grid.level() == finest_level)
          missed = lines.check();
      }
      for (std::size_t b = 0; b < blocks.size(); ++b)
        if (list_faces(grid.own_blocks()[b].box, blocks[b]))
          level->levees[b] = &blocks[b].view;
    });
  }

  /// Tarn's own mesh is at its finest along the levees. A host's must be at its coarsest.
  void meet(GridProcess *next) override {
    finer = static_cast<const Levees *>(next);
    if (finer == nullptr || level->grid.level() != finest_level)
      return;
    const Lattice &lattice = level->grid.lattice();
    const int rows = lattice.dim == 2 ? levee_margin : 0;
    for (const LeveePiece &piece : lines.pieces) {
      const Box near = {{piece.point[0] - levee_margin, piece.point[1] - rows},
                        {2 * levee_margin, std::max(2 * rows, 1)}};
      if (!finer->level->grid.find_all(lattice.children_of(near.overlap(lattice.box()))).empty())
        lines.structures[piece.levee].refuse(
            "lies within " + std::to_string(levee_margin) + " points of a refined cell, at " +
            lattice.describe(lattice.centre(piece.point)) +
            ", where water would leak across it. Keep the mesh at its coarsest level along it.");
    }
  }

  void begin_step(const Step &step) override {
    for (OfBlock &block : blocks) {
      std::fill(block.flux_sums.begin(), block.flux_sums.end(), 0.0);
      for (const std::size_t n : block.changing) {
        const double before = block.on[n].crest;
        set_crest(block, n, GridStep::of(step).middle);
        block.view.has_changed = block.view.has_changed || block.on[n].crest != before;
      }
    }
  }

  void end_step(const Step & /*step*/) override {
    passed.clear();
    if (level->grid.level() != finest_level)
      return;
    for (const OfBlock &block : blocks)
      for (std::size_t n = 0; n < block.flux_sums.size(); ++n)
        if (block.flux_sums[n] != 0 && block.origins[n].signed_length != 0)
          passed.emplace_back(block.origins[n].levee,
                              block.origins[n].signed_length * block.flux_sums[n]);
  }

  void add_passed_volumes(ExactSum *sums) const override {
    for (const auto &[levee, volume] : passed)
      sums[levee] += volume;
  }

  const std::vector<Structure> *structures() const override { return &lines.structures; }
  std::optional<double> even_supply() const override { return 0.0; }
  std::optional<std::string> warning() const override {
    return finer != nullptr && !missed ? finer->warning() : missed;
  }

private:
  /// Where a face comes from. Of several pieces on one face, the highest counts.
  struct Origin {
    std::size_t first_piece, end_piece;
    bool is_own; // Two blocks have the face between them, and one counts its volume.
    std::size_t levee = 0;
    double signed_length = 0;
  };

  struct OfBlock {
    std::vector<int> starts_on, starts_beside;
    std::vector<LeveeFace> on;
    std::vector<LeveeStencil> beside;
    std::vector<Origin> origins;
    std::vector<double> flux_sums;
    std::vector<std::size_t> changing; // the faces whose crests do
    BlockLevees view;
  };

  /// The pieces on each face, by its row, axis and column in a block's indices.
  using Found = std::map<std::array<int, 3>, std::array<std::size_t, 2>>;

  Found find_near(const Box &box) const {
    constexpr int margin = 2;
    const Lattice &lattice = level->grid.lattice();
    const std::array<bool, 2> &periodic = level->layout.periodic;
    const int rows = lattice.dim == 2 ? margin : 0, turns = periodic[0] ? margin : 0;
    Found found;
    for (int j = -rows; j <= box.size[1] + rows; ++j)
      for (int axis = 0; axis < lattice.dim; ++axis)
        for (int turn = -turns; turn <= turns; ++turn) {
          const int west = box.first[0] + turn * lattice.cells[0];
          const auto [first, end] =
              lines.in_row(axis, lattice.wrap({0, box.first[1] + j}, periodic)[1], west - margin,
                           west + box.size[0] + margin + 1);
          for (std::size_t n = first; n < end; ++n) {
            std::array<std::size_t, 2> &pieces = found[{j, axis, lines.pieces[n].point[0] - west}];
            pieces = {pieces[1] == 0 ? n : pieces[0], n + 1};
          }
        }
    return found;
  }

  /// Returns whether the block has any.
  bool list_faces(const Box &box, OfBlock &block) {
    const Found found = find_near(box);
    if (found.empty())
      return false;
    const auto next_to = [](const std::array<int, 3> &face, int steps) {
      return std::array{face[0] + steps * face[1], face[1], face[2] + steps * (1 - face[1])};
    };
    const auto stencil_of = [&](const std::array<int, 3> &face) {
      return LeveeStencil{face[2],
                          {found.count(next_to(face, -1)) > 0, found.count(next_to(face, 1)) > 0}};
    };
    // The faces come in order, so each one moves the starts of all later rows.
    const auto enter = [&](std::vector<int> &starts, std::size_t count,
                           const std::array<int, 3> &face) {
      if (face[0] < -1 || face[0] > box.size[1] + 1)
        return false;
      starts.resize(2 * face[0] + 3 + face[1], static_cast<int>(count));
      return true;
    };

    std::set<std::array<int, 3>> beside;
    for (const auto &[face, pieces] : found) {
      beside.insert({next_to(face, -1), next_to(face, 1)});
      if (!enter(block.starts_on, block.on.size(), face))
        continue;
      if (std::any_of(lines.pieces.begin() + pieces[0], lines.pieces.begin() + pieces[1],
                      [&](const LeveePiece &piece) { return lines.changes(piece); }))
        block.changing.push_back(block.on.size());
      block.on.push_back({stencil_of(face), 0, 0, {}});
      block.origins.push_back(
          {pieces[0], pieces[1], Box{{}, box.size}.contains({face[2], face[0]})});
      set_crest(block, block.on.size() - 1, 0);
    }
    for (const std::array<int, 3> &face : beside)
      if (enter(block.starts_beside, block.beside.size(), face))
        block.beside.push_back(stencil_of(face));

    block.starts_on.resize(2 * box.size[1] + 7, static_cast<int>(block.on.size()));
    block.starts_beside.resize(block.starts_on.size(), static_cast<int>(block.beside.size()));
    block.flux_sums.resize(block.on.size());
    block.view = {{block.starts_on.data(), block.on.data()},
                  {block.starts_beside.data(), block.beside.data()},
                  block.flux_sums.data()};
    return true;
  }

  void set_crest(OfBlock &block, std::size_t number, double time) {
    LeveeFace &face = block.on[number];
    Origin &origin = block.origins[number];
    for (std::size_t n = origin.first_piece; n < origin.end_piece; ++n) {
      LeveePiece &piece = lines.pieces[n];
      const double crest = lines.crest(piece, time);
      if (n > origin.first_piece && crest <= face.crest)
        continue;
      face.crest = crest;
      face.coefficient = lines.coefficient(piece);
      face.normal = piece.normal;
      origin.levee = piece.levee;
      origin.signed_length =
          origin.is_own ? piece.sign * level->grid.lattice().face_length(piece.axis, piece.point[1])
                        : 0;
    }
  }

  LeveeLines lines;
  int finest_level;
  bool is_laid = false;
  std::optional<std::string> missed;
  ProcessGrid *level = nullptr;
  const Levees *finer = nullptr;
  std::vector<OfBlock> blocks;
  std::vector<std::pair<std::size_t, double>> passed; // each face's levee, and its volume
};

} // namespace

std::vector<const Structure *>
levees_among(const std::vector<std::shared_ptr<GridProcess>> &processes) {
  std::vector<const Structure *> all;
  for (const auto &process : processes)
    if (const std::vector<Structure> *structures = process->structures())
      for (const Structure &one : *structures)
        if (one.kind == "levee")
          all.push_back(&one);
  return all;
}

void register_levees(ProcessCatalogue &catalogue) {
  catalogue.keys.push_back(
      {"Structures", "Levees", bind_structures(catalogue.parameters.structures.levees),
       "Lines that hold water up to a crest, and are weirs above it, as in \"north: 0, 50, 200, "
       "80, crest=FIELD, coefficient=1.7; file: levees.gpkg, column=crest\"."});
  catalogue.add([](ProcessSetup &setup) {
    const Parameters &parameters = setup.reader.parameters();
    if (trim(parameters.structures.levees).empty())
      return;
    if (traits_of(parameters.scheme.method).is_classic)
      throw InputError(levees_key, "the classic methods know no levees. Use hweno or muscl.");
    setup.add<Levees>(setup);
  });
}

} // namespace tarn
