#include "output/checkpoint.h"

#include "output/bands.h"

namespace tarn {
namespace {

constexpr const char *latest_checkpoint = "checkpoint.tarn",
                     *previous_checkpoint = "checkpoint-previous.tarn";

constexpr const char *edition_record = "reading rules";

/// The first edition's checkpoints have no such record.
ReadingRules::Edition edition_in(const std::map<std::string, std::string> &values) {
  const auto record = values.find(edition_record);
  return record == values.end() || record->second == "1" ? ReadingRules::Edition::first
                                                         : ReadingRules::Edition::current;
}

/// The base grid is stored with its holes, and a level of refinement patch by patch.
std::vector<Box> stored_bands(const Grid &grid) {
  if (grid.level() == 0)
    return bands_of(grid.lattice().box());
  std::vector<Box> bands;
  for (const Box &patch : grid.joined_patches())
    for (const Box &band : bands_of(patch))
      bands.push_back(band);
  return bands;
}

std::size_t stored_points(const Grid &grid) {
  return grid.level() == 0 ? grid.lattice().box().points() : grid.total_points();
}

} // namespace

bool has_first_edition_checkpoint(const Communicator &communicator,
                                  const std::filesystem::path &folder) {
  bool is_first = false;
  communicator.on_root([&] {
    for (const char *name : {latest_checkpoint, previous_checkpoint}) {
      std::error_code ignored;
      if (!std::filesystem::is_regular_file(folder / name, ignored))
        continue;
      std::ifstream file(folder / name, std::ios::binary);
      if (const auto index = CheckpointIndex::read(file)) {
        is_first = edition_in(index->values) == ReadingRules::Edition::first;
        return;
      }
    }
  });
  return communicator.max(is_first ? 1 : 0) > 0;
}

CheckpointWriter::CheckpointWriter(const Grid &grid, std::filesystem::path folder,
                                   ReadingRules::Edition edition, bool is_refined)
    : Archive(grid, false), folder(std::move(folder)) {
  values[edition_record] = std::to_string(static_cast<int>(edition));
  grid.communicator().on_root([&] {
    file.emplace(this->folder / latest_checkpoint,
                 is_refined ? refined_checkpoint_version : uniform_checkpoint_version);
  });
}

void CheckpointWriter::transfer(const std::string &name, char *own, int n_fields,
                                std::size_t bytes) {
  const Communicator &communicator = grid->communicator();
  communicator.on_root([&] {
    file->begin_record(RecordKind::points, name, stored_points(*grid) * n_fields * bytes);
  });
  for (int field = 0; field < n_fields; ++field)
    for (const Box &band : stored_bands(*grid)) {
      // These bytes stay in the holes of a mesh, where they read as NaN.
      std::string ordered(communicator.is_root() ? band.points() * bytes : 0, '\xFF');
      redistribute(communicator, {grid->all_blocks(), own, n_fields, field},
                   {{Block{band}}, ordered.data()}, bytes);
      communicator.on_root([&] { file->write(ordered); });
    }
}

void CheckpointWriter::close() {
  grid->communicator().on_root([&] {
    for (const auto &[name, bytes] : values) {
      file->begin_record(RecordKind::value, name, bytes.size());
      file->write(bytes);
    }
    file->close(folder / previous_checkpoint);
  });
}

CheckpointReader::CheckpointReader(const Grid &grid, std::filesystem::path folder)
    : Archive(grid, true), folder(std::move(folder)) {
  const Communicator &communicator = grid.communicator();
  communicator.on_root([&] {
    std::string damaged;
    for (const char *name : {latest_checkpoint, previous_checkpoint}) {
      if (!std::filesystem::exists(this->folder / name))
        continue;
      file = std::ifstream(this->folder / name, std::ios::binary);
      if (auto found = CheckpointIndex::read(file)) {
        index = std::move(*found);
        name_found = name;
        return;
      }
      damaged += (damaged.empty() ? "" : " and ") + (this->folder / name).string();
    }
    if (!damaged.empty())
      throw InputError("no checkpoint is whole: " + damaged +
                       " cannot be read, or fails its checksum. "
                       "Restore a copy, or run without --resume.");
  });
  name_found = communicator.broadcast(name_found);
  auto entry = index.values.begin();
  for (auto left = static_cast<long>(communicator.max(static_cast<double>(index.values.size())));
       left > 0; --left) {
    const std::string name = communicator.broadcast(communicator.is_root() ? entry->first : "");
    values[name] = communicator.broadcast(communicator.is_root() ? entry++->second : "");
  }
}

ReadingRules::Edition CheckpointReader::reading_edition() const {
  return edition_in(values);
}

std::string CheckpointReader::retire_damaged() const {
  std::string warning;
  grid->communicator().on_root([&] {
    if (name_found != previous_checkpoint || !std::filesystem::exists(folder / latest_checkpoint))
      return;
    std::filesystem::rename(folder / latest_checkpoint, folder / "checkpoint-damaged.tarn");
    warning = (folder / latest_checkpoint).string() +
              " is damaged, so the run goes on from the previous checkpoint.";
  });
  return grid->communicator().broadcast(warning);
}

void CheckpointReader::transfer(const std::string &name, char *own, int n_fields,
                                std::size_t bytes) {
  const Communicator &communicator = grid->communicator();
  communicator.on_root([&] {
    if (index.points[name].size != stored_points(*grid) * n_fields * bytes)
      throw InputError("the checkpoint lacks its " + name + ". Run without --resume.");
    file.seekg(static_cast<std::streamoff>(index.points[name].start));
  });
  for (int field = 0; field < n_fields; ++field)
    for (const Box &band : stored_bands(*grid)) {
      std::vector<char> ordered(communicator.is_root() ? band.points() * bytes : 0);
      communicator.on_root([&] {
        if (!file.read(ordered.data(), static_cast<std::streamsize>(ordered.size())))
          throw InputError((folder / name_found).string() +
                           " cannot be read again. Check the disk.");
      });
      redistribute(communicator, {{Block{band}}, ordered.data()},
                   {grid->all_blocks(), own, n_fields, field}, bytes);
    }
}

} // namespace tarn
