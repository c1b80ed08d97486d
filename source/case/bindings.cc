#include "case/bindings.h"

#include <fmt/ranges.h>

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

Parameters::Place parse_place(const std::string &text) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || trim(text.substr(0, colon)).empty())
    throw InputError(in_quotes(text) +
                     " is no place. Write NAME: x, y; NAME: x, y, or file: NAME.");
  return {unquote(trim(text.substr(0, colon))), parse_list(Range::any, text.substr(colon + 1))};
}

constexpr const char *from_cpp = "set in C++";

std::string text_of(const BoundaryCondition &condition) {
  if (condition.object || condition.value.text() == nullptr)
    return from_cpp;
  return condition.text + (condition.value.empty() ? "" : ": " + *condition.value.text());
}

template <typename T>
void assign(T &member, const std::string &present, const std::string &text) {
  if (text != from_cpp)
    member = text;
  else if (present != from_cpp)
    throw InputError("the value was an object in a host's program. Give one that a file can hold.");
}

std::string change_folder(const std::string &text, const PathChange &change) {
  if (text.empty())
    throw InputError("the path is empty. Name a folder, or leave the key out.");
  return change(unquote(text)).string();
}

std::string change_named_files(const std::string &text, const PathChange &change) {
  std::vector<std::string> items = split_items(text);
  for (std::string &item : items)
    if (const std::size_t start = find_file(item); start != std::string::npos)
      item = item.substr(0, start) + change_paths(item.substr(start), change);
  return joined(items, "; ");
}

std::string change_files(const std::string &text, const PathChange &change) {
  std::vector<std::string> names = split(text, ',');
  for (std::string &name : names)
    name = quote_if_needed(change(unquote(name)).string());
  return joined(names);
}

} // namespace

Key::Binding text(std::string &member) {
  return {[&member] { return member; }, [&member](const std::string &text) { member = text; }};
}

Key::Binding folder(std::string &member) {
  return {text(member).get, text(member).set, change_folder};
}

Key::Binding plugin_calls(std::string &member) {
  return {text(member).get, text(member).set, change_paths};
}

Key::Binding files(std::vector<std::string> &member) {
  return {[&member] {
            std::vector<std::string> names = member;
            std::transform(names.begin(), names.end(), names.begin(), quote_if_needed);
            return joined(names);
          },
          [&member](const std::string &text) {
            member = split(text, ',');
            std::transform(member.begin(), member.end(), member.begin(), unquote);
          },
          change_files};
}

Key::Binding field(Field &member) {
  const auto get = [&member] { return member.text() == nullptr ? from_cpp : *member.text(); };
  return {get, [&member, get](const std::string &text) { assign(member, get(), text); },
          change_paths, &member};
}

Key::Binding boundary(BoundaryCondition &member) {
  return {[&member] { return text_of(member); },
          [&member](const std::string &text) { assign(member, text_of(member), text); },
          change_paths};
}

Key::Binding boundaries(std::map<unsigned int, BoundaryCondition> &member) {
  return {[&member] {
            std::vector<std::string> parts;
            parts.reserve(member.size());
            for (const auto &[id, condition] : member)
              parts.push_back(fmt::format("{}: {}", id, text_of(condition)));
            return joined(parts, "; ");
          },
          [&member](const std::string &text) {
            std::map<unsigned int, BoundaryCondition> read;
            for (const std::string &part : split(text, ';')) {
              if (part.empty())
                continue;
              const auto [label, condition] = split_kind(part);
              const double number = to_number(label).value_or(-1);
              const auto id = static_cast<unsigned int>(std::clamp(number, 0.0, 4e9));
              if (id != number || read.count(id) > 0)
                throw InputError(
                    in_quotes(part) +
                    " does not start with a new boundary id. Write 4: open; 5: surface: 1.");
              assign(read[id] = member[id], text_of(member[id]), condition);
            }
            member = read;
          },
          change_paths};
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

Key::Binding count(int &member, int most) {
  return {[&member] { return std::to_string(member); },
          [&member, most](const std::string &text) {
            const std::vector<double> given = parse_list(Range::any, text);
            if (given.size() != 1 || given[0] != std::floor(given[0]) || given[0] < 0 ||
                given[0] > most)
              throw InputError(fmt::format("{} is no count. Give a whole number from 0 to {}.",
                                           in_quotes(text), most));
            member = static_cast<int>(given[0]);
          }};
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

Key::Binding date(std::string &member) {
  return {text(member).get, [&member](const std::string &text) {
            if (!trim(text).empty())
              parse_start_date(text);
            member = trim(text);
          }};
}

Key::Binding observations(std::string &member) {
  return {text(member).get, text(member).set, change_named_files};
}

Key::Binding places(std::vector<Parameters::Place> &listed) {
  return {[&] {
            std::vector<std::string> parts;
            parts.reserve(listed.size());
            for (const Parameters::Place &place : listed)
              parts.push_back(quote_if_needed(place.name) + ": " + joined(place.position));
            return joined(parts, "; ");
          },
          [&](const std::string &text) {
            listed.clear();
            for (const std::string &part : split_items(text))
              listed.push_back(parse_place(part));
          }};
}

Key::Binding places(std::vector<Parameters::Place> &listed, std::vector<std::string> &files) {
  return {[&] {
            std::vector<std::string> parts;
            if (!listed.empty())
              parts.push_back(places(listed).get());
            for (const std::string &file : files)
              parts.push_back("file: " + file);
            return joined(parts, "; ");
          },
          [&](const std::string &text) {
            listed.clear();
            files.clear();
            for (const std::string &part : split_items(text))
              if (find_file(part) == 0)
                files.push_back(split_kind(part).second);
              else
                listed.push_back(parse_place(part));
          },
          change_named_files};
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
