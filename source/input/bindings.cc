#include "input/bindings.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>

namespace tarn::bind {
namespace {

double parse_in(Range range, const std::string &text) {
  const double value = parse_number(text);
  if (range == Range::positive && value <= 0)
    throw InputError(trim(text) + " is not positive. Give a number above 0.");
  if (range == Range::non_negative && value < 0)
    throw InputError(trim(text) + " is negative. Give 0 or more.");
  return value;
}

std::vector<double> parse_list(Range range, const std::string &text) {
  std::vector<double> values;
  for (const std::string &part : split(text, ','))
    values.push_back(parse_in(range, part));
  return values;
}

template <typename List>
std::string joined(const List &list, const char *separator = ", ") {
  return fmt::to_string(fmt::join(list, separator));
}

Parameters::Gauge parse_gauge(const std::string &text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || trim(text.substr(0, colon)).empty())
    throw InputError(in_quotes(text) + " is no gauge. Write NAME: x, y; NAME: x, y.");
  return {trim(text.substr(0, colon)), parse_list(Range::any, text.substr(colon + 1))};
}

} // namespace

Key::Binding text(std::string &member, Key::Path path) {
  return {[&member] { return member; }, [&member](const std::string &text) { member = text; },
          path};
}

Key::Binding field(std::string &member) {
  return text(member, Key::Path::after_file);
}

Key::Binding number(double &member, Range range) {
  return {[&member] { return fmt::to_string(member); },
          [&member, range](const std::string &text) { member = parse_in(range, text); }};
}

Key::Binding number(std::optional<double> &member, Range range) {
  return {[&member] { return member ? fmt::to_string(*member) : ""; },
          [&member, range](const std::string &text) {
            member = trim(text).empty() ? std::nullopt : std::optional(parse_in(range, text));
          }};
}

Key::Binding numbers(std::vector<double> &member, Range range) {
  return {[&member] { return joined(member); },
          [&member, range](const std::string &text) { member = parse_list(range, text); }};
}

Key::Binding counts(std::vector<int> &member) {
  return {[&member] { return joined(member); },
          [&member](const std::string &text) {
            constexpr int most = std::numeric_limits<int>::max() / 2;
            member.clear();
            for (const double count : parse_list(Range::positive, text)) {
              if (count != std::floor(count) || count > most)
                throw InputError(
                    fmt::format("{} is no count. Give whole numbers from 1 to {}.", count, most));
              member.push_back(static_cast<int>(count));
            }
          }};
}

Key::Binding flag(bool &member) {
  return choice<bool>(member, {{true, "true"}, {false, "false"}, {true, "yes"}, {false, "no"}});
}

Key::Binding gauges(std::vector<Parameters::Gauge> &member) {
  return {[&member] {
            std::vector<std::string> parts;
            parts.reserve(member.size());
            for (const Parameters::Gauge &gauge : member)
              parts.push_back(gauge.name + ": " + joined(gauge.position));
            return joined(parts, "; ");
          },
          [&member](const std::string &text) {
            member.clear();
            for (const std::string &part : split(text, ';'))
              if (!part.empty())
                member.push_back(parse_gauge(part));
          }};
}

Key::Binding formats(std::set<Format> &member, const Names<Format> &names) {
  return {[&member, names] {
            std::vector<std::string> parts;
            parts.reserve(member.size());
            for (const Format format : member)
              parts.push_back(name_in(names, format));
            return joined(parts);
          },
          [&member, names](const std::string &text) {
            member.clear();
            for (const std::string &part : split(text, ','))
              member.insert(value_in(names, part));
          }};
}

} // namespace tarn::bind
