#pragma once

#include "boundaries/sides.h"
#include "processes/grid_process.h"

namespace tarn {

/// The case as it has been read so far, and the processes that it asks for.
struct ProcessSetup {
  FieldReader &reader;
  const Sides &sides;
  const KeyedField &bed;
  /// Returns the depth and the two discharges at the start.
  std::function<Flow(const Position &)> initial_water;

  std::vector<std::shared_ptr<GridProcess>> processes = {};
  // The boundaries need to know these two.
  bool has_weather = false;   // A force can drive a lasting current.
  bool tilts_surface = false; // A force can hold the surface askew at a wall.
  double rotation = 0; // of the sphere, in rad/s, if the kernel is to give its Coriolis force

  template <typename T, typename... Arguments>
  void add(const Arguments &...arguments) {
    processes.push_back(std::make_shared<T>(arguments...));
  }
};

/// The keys of Tarn's own processes, and the functions that make them.
struct ProcessCatalogue {
  explicit ProcessCatalogue(Parameters &parameters);

  /// Declares a key whose value is a field. It may live in Parameters::other_fields.
  Key add_key(const char *section, const char *name, Field &member, const Measure &measure,
              const char *meaning);

  /// `make` reads the keys, and adds the process if the case asks for it. It must not communicate.
  void add(std::function<void(ProcessSetup &)> make) { factories.push_back(std::move(make)); }

  Parameters &parameters;
  std::vector<Key> keys;
  std::vector<std::function<void(ProcessSetup &)>> factories;
};

} // namespace tarn
