#pragma once

// Faults of many rectangles, and the files that list them.

#include "fields/okada.h"
#include "fields/quake_file.h"

#include <tarn/field.h>

namespace tarn {

/// A rectangle of even slip, in m, s and degrees.
struct Patch {
  static constexpr double usual_rigidity = 4e10;

  /// Returns the share of its slip that is done at `time`.
  double share_at(double time) const;

  std::string origin; // "file:line", for messages
  Position place = {};
  double depth = 0, length = 0, width = 0;
  double strike = 0, dip = 0, rake = 0;
  double slip = 0, opening = 0;
  double start = 0, rise_time = 0;
  std::optional<double> moment = {}; // in N m, if the file tells it
};

struct Fault {
  /// Reads a table, segments or an FSP file, with all options applied. Throws an InputError.
  static Fault read(const QuakeFile &file, QuakeFile::Format format, bool is_map_in_degrees);

  /// Returns a patch in Okada's frame, and how far its `place` lies from that frame's origin, along
  /// the dip.
  std::pair<Dislocation, double> dislocation_of(const Patch &patch) const;

  /// Returns the moment magnitude, or nothing without slip.
  std::optional<double> magnitude() const;

  std::vector<Patch> patches;
  std::optional<PatchPoint> point;
  bool is_in_degrees = true;
  std::optional<double> coordinate_unit = {}; // in m, if the header of x and y names one
  std::optional<double> moment = {};          // of all patches, if the file tells only that
  bool has_times = false;
  std::vector<std::string> notes = {}; // what had to be assumed
};

/// Reads CSV and the like, and SIFT's table of unit sources.
Fault read_fault_table(const QuakeFile &file, bool is_map_in_degrees);

/// Reads the .param files of the USGS, and UCSB's form, from which they come.
Fault read_fault_segments(const QuakeFile &file);

/// Reads the FSP files of SRCMOD and the USGS.
Fault read_fsp(const QuakeFile &file);

} // namespace tarn
