#pragma once

#include "case/field_reader.h"
#include "processes/holland.h"
#include "text/storm_track.h"

namespace tarn {

constexpr double earths_rotation = 7.292115e-5;

/// A storm's track in the case's coordinates, with its gaps filled.
class StormPath {
public:
  /// Reads "file: NAME". `coriolis` is the case's own parameter. Throws an InputError.
  StormPath(const std::string &text, const FieldReader &reader, const KeyedField &coriolis);

  /// A time beyond the track is an InputError, unless its ends are held.
  StormState at(double time) const;

  static constexpr const char *key = "Physics/Storm";

private:
  void place(const StormTrack &track, const Frame &frame, const KeyedField &coriolis);
  void fill_gaps(double end, std::vector<std::string> &notes);
  void check_speed() const;
  void check_approach(double end, std::vector<std::string> &notes) const;
  void require_cover(double from, double to) const;
  StormState between_fixes(double time) const;
  std::string describe_time(double time) const;

  FileSource source;
  Lattice lattice;
  std::string start_date;
  std::vector<StormFix> fixes;
  std::vector<double> latitudes; // of the fixes
};

} // namespace tarn
