#pragma once

// How each type of parameter is read from text and written back without loss.

#include "case/key.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <utility>

namespace tarn::bind {

enum class Range { any, non_negative, positive };

template <typename T>
using Names = std::vector<std::pair<T, std::string>>;

Key::Binding text(std::string &member);
Key::Binding folder(std::string &member);
Key::Binding files(std::vector<std::string> &member);
Key::Binding plugin_calls(std::string &member);

// Objects from C++ have no text. They are written as `from_cpp`, and reading that keeps them.
Key::Binding field(Field &member);
Key::Binding boundary(BoundaryCondition &member);
Key::Binding boundaries(std::map<unsigned int, BoundaryCondition> &member);
Key::Binding number(double &member, Range range);
Key::Binding number(std::optional<double> &member, Range range);
Key::Binding numbers(std::vector<double> &member, Range range);
Key::Binding count(int &member, int most);
Key::Binding counts(std::vector<int> &member);
Key::Binding flag(bool &member);
Key::Binding date(std::string &member);
Key::Binding observations(std::string &member);
Key::Binding places(std::vector<Parameters::Place> &listed);
Key::Binding places(std::vector<Parameters::Place> &listed, std::vector<std::string> &files);
Key::Binding formats(std::set<Format> &member, const Names<Format> &names);

template <typename T>
std::string name_in(const Names<T> &names, T value) {
  for (const auto &[candidate, name] : names)
    if (candidate == value)
      return name;
  throw std::logic_error("a choice has no name");
}

template <typename T>
T value_in(const Names<T> &names, const std::string &text) {
  std::vector<std::string> known;
  for (const auto &[value, name] : names) {
    if (name == normalise(text))
      return value;
    if (!name.empty())
      known.push_back(name);
  }
  throw InputError(in_quotes(text) + " is not a choice here. " + suggest(text, known));
}

template <typename T>
Key::Binding choice(T &member, const Names<T> &names) {
  return {[&member, names] { return name_in(names, member); },
          [&member, names](const std::string &text) { member = value_in(names, text); }};
}

} // namespace tarn::bind
