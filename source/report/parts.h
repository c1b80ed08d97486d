#pragma once

// What the reports of a run and of a study are made of.

#include "case/field_reader.h"
#include "case/geometry.h"

#include <nlohmann/json_fwd.hpp>

#include <filesystem>

namespace tarn {

struct Observation {
  std::string column; // of gauges.csv or sections.csv, as in g5.surface
  Samples samples;
};

/// Reads what Output/Observations names. Throws an InputError.
std::vector<Observation> read_observations(const FieldReader &reader, const OutputPlaces &places);

/// A buoy's record has many more waves than a flood's has peaks.
enum class Detail { usual, fine };

/// Returns the columns of the gauges, sections and structures in `folder`, thinned for a page, each
/// with its measurements and their differences. Of very many, only the first and the measured are
/// kept.
nlohmann::json describe_series(const std::filesystem::path &folder, double start, double end,
                               const std::vector<Observation> &observations, Detail of_measured);

struct Structure;

/// Returns the structures' lines on a map of the `lattice`, within a fixed size.
nlohmann::json draw_structures(const std::vector<const Structure *> &structures,
                               const Lattice &lattice);

/// Writes the page of web/, with its style, scripts and `data` inside it.
void write_page(const std::filesystem::path &path, const nlohmann::json &data);

bool is_own_page(const std::filesystem::path &path);

} // namespace tarn
