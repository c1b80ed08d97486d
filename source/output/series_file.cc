#include "output/series_file.h"

#include <fmt/format.h>
#include <fstream>

namespace tarn {

SeriesFile::SeriesFile(std::filesystem::path path, const std::vector<std::string> &names,
                       std::optional<double> interval)
    : path(std::move(path)), interval(interval) {
  for (const std::string &name : names)
    header += "," + csv_cell(name);
}

void SeriesFile::add(double time, std::vector<double> values) {
  if (previous.empty()) {
    previous = values;
    next_row = interval ? std::ceil(time / *interval - 1e-9) : 0;
  }
  if (!interval)
    append_row(time, values, 1);
  for (; interval && next_row * *interval <= time + 1e-9 * *interval; ++next_row) {
    const double due = next_row * *interval;
    if (due >= time - 1e-9 * *interval)
      append_row(time, values, 1);
    else
      append_row(due, values, (due - previous_time) / (time - previous_time));
  }
  previous = std::move(values);
  previous_time = time;
}

void SeriesFile::append_row(double time, const std::vector<double> &after, double share) {
  append_number(text, time);
  for (std::size_t c = 0; c < after.size(); ++c)
    append_number(text += ',',
                  share == 1 ? after[c] : previous[c] + share * (after[c] - previous[c]));
  text += '\n';
  last_written = time;
}

void SeriesFile::flush() {
  if (!file && file.emplace(path, ResultFile::Mode::growing).size() == 0)
    text.insert(0, header + "\n");
  file->write(text);
  text.clear();
  length = file->size();
}

void SeriesFile::finish() {
  if (last_written < previous_time)
    append_row(previous_time, previous, 1);
  flush();
  file->close();
}

void SeriesFile::persist(const Communicator &communicator, Archive &archive) {
  if (!archive.is_loading())
    communicator.on_root([&] {
      flush();
      file->sync();
    });
  const std::string name = path.filename();
  archive.require_same("Output/Gauge interval", interval ? fmt::to_string(*interval) : "");
  archive.value(name + " length", length);
  archive.value(name + " last step", previous);
  archive.value(name + " time of the last step", previous_time);
  archive.value(name + " time of the last row", last_written);
  archive.value(name + " next row", next_row);
}

void SeriesFile::reopen() {
  // A file that has been cut short keeps its whole lines.
  std::ifstream old(path, std::ios::binary);
  std::size_t kept = 0;
  for (std::string line; kept < length && std::getline(old, line) && !old.eof();)
    kept += line.size() + 1;
  if (old.is_open())
    std::filesystem::resize_file(path, kept);
  flush();
}

} // namespace tarn
