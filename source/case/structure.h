// The values of the keys of Structures.
#pragma once

#include "case/field_reader.h"
#include "case/key.h"

namespace tarn {

/// A levee, a culvert or a pump, as the case gives it.
struct Structure {
  /// Throws an InputError that names the key and the structure. `cause` goes on from that name.
  [[noreturn]] void refuse(const std::string &cause) const;
  /// These work out an option that is a constant. The second refuses one that is missing.
  std::optional<double> optional_number(const std::string &option, const FieldReader &reader) const;
  double number(const std::string &option, const FieldReader &reader) const;

  std::string key, kind, name;  // such as Structures/Levees, levee and north
  std::string origin;           // its file and its place in that, if it has one
  std::vector<Position> points; // in the case's metres
  std::vector<double> heights;  // of those, if a file gives them
  std::map<std::string, std::string> options;
};

/// Reads the items of one key. A file's attributes count as the `options` that they are named for,
/// unless the item sets those, and `column=` names the attribute for the first of them.
std::vector<Structure> read_structures(const FieldReader &reader, const std::string &key,
                                       const std::string &kind, const std::string &text,
                                       const std::vector<std::string> &options);

/// Refuses the second of two with one name.
void require_own_names(const std::vector<const Structure *> &structures);

/// Binds such a key.
Key::Binding bind_structures(std::string &member);

} // namespace tarn
