#pragma once

#include "case/key.h"
#include "fields/field_kinds.h"
#include "fields/frame.h"

#include <tarn/exceptions.h>
#include <tarn/parameters.h>

#include <memory>
#include <string>

namespace tarn {

/// Runs `work`, and blames `key` for any InputError that names no key.
template <typename Work>
auto blaming(const std::string &key, const Work &work) {
  try {
    return work();
  } catch (const InputError &error) {
    throw InputError(error.key().empty() ? key : error.key(), error.cause());
  }
}

/// A field and the key that gave it. It is empty if the key was left out.
struct KeyedField {
  std::string key;
  std::shared_ptr<ScalarField> field;

  explicit operator bool() const { return field != nullptr; }
  bool is_sampled() const { return field && field->is_sampled(); }
  bool depends_on_position() const { return field && field->depends_on_position(); }

  bool depends_on_time() const { return field && field->depends_on_time(); }
  bool is_zero() const {
    return !depends_on_position() && !depends_on_time() && (*this)({}, 0) == 0;
  }

  /// Returns the value, or NaN where it has no data. Any other that is not finite is an InputError.
  double checked(const Position &position, double time, const Lattice &lattice) const;

  /// Returns a copy for each thread, or only itself if it cannot be copied.
  std::vector<KeyedField> copies_for(int threads) const;

  /// An empty field is 0.
  double operator()(const Position &position, double time) const {
    return field ? blaming(key, [&] { return field->value(position, time); }) : 0;
  }
};

/// A field that was read from text.
struct WrittenField {
  KeyedField field;
  Measure measure;
  std::string text;
};

/// Turns the values of keys into fields, and knows the plugins.
class FieldReader {
public:
  /// `parameters` must outlive it.
  explicit FieldReader(const Parameters &parameters,
                       ReadingRules::Edition edition = ReadingRules::Edition::current);

  /// Fits the fields that were read so far, and all later ones, to the domain.
  void set_domain(const Lattice &domain);

  /// `unnamed` is what the first column of a table means if its header does not say.
  KeyedField read(const std::string &key, const Field &field, Abscissa unnamed = Abscissa::x) const;

  /// Reads a field that measures something else than its key, as a plugin's argument does.
  KeyedField read(const std::string &key, const Field &field, Abscissa unnamed,
                  const Measure &measure) const;

  /// These read the key of a process. The second refuses a field that depends on time.
  KeyedField read(const Key &key, Abscissa unnamed = Abscissa::x) const {
    return read(key.full_name(), *key.value.field, unnamed, key.measure);
  }
  KeyedField read_steady(const Key &key) const;

  /// Reads the first field, whose raster sets the frame. `mesh` is a host's.
  KeyedField read_bed(const std::string &key, const Field &field,
                      const std::optional<Lattice> &mesh = {});

  /// Returns the fields that were read from text so far. A rating curve is not among them.
  const std::vector<WrittenField> &written_fields() const { return written; }

  /// Parses what follows "file:", and works out its expressions.
  FileSource file_source(const std::string &text) const;

  /// Reads one column of a table, in the unit of `measure`.
  Samples read_column(const SampleTable &table, std::size_t column, const StoredValues &stored,
                      const Measure &measure) const;

  /// Returns the keys with an expression or a profile in x or y.
  const std::set<std::string> &keys_in_metres() const { return positioned; }
  void note_use_of_metres(const std::string &key) const { positioned.insert(key); }

  const Frame &frame() const { return *shared_frame; }
  std::shared_ptr<const Frame> frame_for_files() const { return shared_frame; }

  const Lattice &domain() const { return *lattice; }

  double constant(const std::string &text) const;
  const Parameters &parameters() const { return given; }

  /// `kind` is one of `plugin_kinds`. An unknown name is an InputError.
  const Plugins::Entry &find_plugin(std::string_view kind, const std::string &name) const;

  Plugins plugins;
  std::vector<Plugins::Entry> loaded_plugins; // those of them that came from libraries

private:
  std::shared_ptr<ScalarField> open_text(const std::string &key, const std::string &text,
                                         Abscissa unnamed, const Measure &measure) const;
  std::shared_ptr<ScalarField> open(const std::string &key, const Field &field, Abscissa unnamed,
                                    const Measure &measure) const;
  std::string with_unit_applied(const std::string &expression, const Measure &measure) const;

  const Parameters &given;
  NamedConstants constants;
  std::shared_ptr<Frame> shared_frame = std::make_shared<Frame>();
  std::optional<Lattice> lattice;
  mutable std::vector<KeyedField> unfitted;
  mutable std::vector<WrittenField> written;
  mutable std::set<std::string> positioned;
};

} // namespace tarn
