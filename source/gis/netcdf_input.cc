#include "gis/netcdf_input.h"

#include "text/text.h"

#include <netcdf.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <map>

namespace tarn {
namespace {

using NetcdfName = std::array<char, NC_MAX_NAME + 1>;

/// Says which stored values are gaps, and how the others are unpacked.
class Packing {
public:
  Packing(const NetcdfInput &file, int variable, std::optional<double> nodata)
      : marks(file.numbers(variable, "_FillValue")) {
    static const std::map<nc_type, double> unwritten = {{NC_SHORT, NC_FILL_SHORT},
                                                        {NC_USHORT, NC_FILL_USHORT},
                                                        {NC_INT, NC_FILL_INT},
                                                        {NC_FLOAT, NC_FILL_FLOAT},
                                                        {NC_DOUBLE, NC_FILL_DOUBLE}};
    const auto number = [&](const char *name, double otherwise) {
      const std::vector<double> all = file.numbers(variable, name);
      return all.empty() ? otherwise : all[0];
    };
    nc_type type = NC_NAT;
    nc_inq_vartype(file.id, variable, &type);
    if (normalise(file.text(variable, "_Unsigned")) == "true")
      wrap = type == NC_BYTE ? 256 : type == NC_SHORT ? 65536 : 0;
    scale = number("scale_factor", 1);
    offset = number("add_offset", 0);
    // Packed values may use the whole range of their type.
    if (marks.empty() && unwritten.count(type) > 0 && scale == 1 && wrap == 0)
      marks.push_back(unwritten.at(type));
    for (const double mark : file.numbers(variable, "missing_value"))
      marks.push_back(mark);
    if (nodata)
      marks.push_back(*nodata);
    for (double &mark : marks)
      mark = type == NC_FLOAT ? static_cast<float>(mark) : without_sign(mark);
    valid = file.numbers(variable, "valid_range");
    if (valid.size() != 2)
      valid = {number("valid_min", -HUGE_VAL), number("valid_max", HUGE_VAL)};
    valid[1] = without_sign(valid[1]);
    // Against the conventions, some files give the range of the unpacked values.
    for (const char *name : {"valid_range", "valid_min", "valid_max"})
      if (nc_type own = NC_NAT; nc_inq_atttype(file.id, variable, name, &own) == NC_NOERR)
        is_range_unpacked = own != type && (own == NC_FLOAT || own == NC_DOUBLE);
  }

  double operator()(double stored) const {
    stored = without_sign(stored);
    const double value = stored * scale + offset, tested = is_range_unpacked ? value : stored;
    return tested < valid[0] || tested > valid[1] ||
                   std::find(marks.begin(), marks.end(), stored) != marks.end()
               ? NAN
               : value;
  }

private:
  double without_sign(double stored) const { return stored < 0 ? stored + wrap : stored; }

  std::vector<double> marks, valid;
  double scale = 1, offset = 0, wrap = 0;
  bool is_range_unpacked = false;
};

} // namespace

std::mutex &netcdf_mutex() {
  static std::mutex mutex;
  return mutex;
}

std::shared_ptr<const NetcdfInput> NetcdfInput::open(const std::filesystem::path &path) {
  std::string start(4, 0);
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), 4);
  int id = 0;
  if ((start.rfind("CDF", 0) != 0 && start.substr(1) != "HDF") ||
      nc_open(std::filesystem::canonical(path).c_str(), NC_NOWRITE, &id) != NC_NOERR)
    return nullptr;
  return std::make_shared<NetcdfInput>(id, path);
}

NetcdfInput::~NetcdfInput() {
  nc_close(id);
}

std::vector<int> NetcdfInput::variables() const {
  int count = 0;
  nc_inq_nvars(id, &count);
  std::vector<int> all;
  for (int variable = 0; variable < count; ++variable)
    if (nc_type type = NC_NAT;
        nc_inq_vartype(id, variable, &type) == NC_NOERR && type != NC_CHAR && type < NC_STRING)
      all.push_back(variable);
  return all;
}

std::optional<int> NetcdfInput::find(const std::string &name) const {
  for (const int variable : variables())
    if (this->name(variable) == name)
      return variable;
  return std::nullopt;
}

std::string NetcdfInput::name(int variable) const {
  NetcdfName letters{};
  nc_inq_varname(id, variable, letters.data());
  return letters.data();
}

std::vector<int> NetcdfInput::dimensions(int variable) const {
  int rank = 0;
  nc_inq_varndims(id, variable, &rank);
  std::vector<int> all(rank);
  nc_inq_vardimid(id, variable, all.data());
  return all;
}

std::string NetcdfInput::dimension_name(int dimension) const {
  NetcdfName letters{};
  nc_inq_dimname(id, dimension, letters.data());
  return letters.data();
}

std::size_t NetcdfInput::length(int dimension) const {
  std::size_t count = 0;
  nc_inq_dimlen(id, dimension, &count);
  return count;
}

std::optional<int> NetcdfInput::coordinate_of(int dimension) const {
  const std::optional<int> variable = find(dimension_name(dimension));
  return variable && dimensions(*variable) == std::vector{dimension} ? variable : std::nullopt;
}

std::string NetcdfInput::text(int variable, const char *attribute) const {
  return netcdf_text(id, variable, attribute);
}

std::string netcdf_text(int id, int variable, const char *attribute) {
  nc_type kind = NC_NAT;
  std::size_t count = 0;
  nc_inq_att(id, variable, attribute, &kind, &count);
  std::string content(kind == NC_CHAR ? count : 0, 0);
  if (kind == NC_CHAR)
    nc_get_att_text(id, variable, attribute, content.data());
  if (char *whole = nullptr; kind == NC_STRING && count == 1 &&
                             nc_get_att_string(id, variable, attribute, &whole) == NC_NOERR &&
                             whole != nullptr) {
    content = whole;
    nc_free_string(1, &whole);
  }
  return trim(content.substr(0, content.find('\0')));
}

std::vector<double> NetcdfInput::numbers(int variable, const char *attribute) const {
  if (const std::optional<double> written = to_number(text(variable, attribute)))
    return {*written};
  std::size_t count = 0;
  nc_inq_attlen(id, variable, attribute, &count);
  std::vector<double> values(count);
  if (count > 0 && nc_get_att_double(id, variable, attribute, values.data()) != NC_NOERR)
    values.clear();
  return values;
}

std::vector<double> NetcdfInput::read(int variable, const std::vector<std::size_t> &start,
                                      const std::vector<std::size_t> &count,
                                      std::optional<double> nodata) const {
  double size = 1;
  for (const std::size_t along : count)
    size *= static_cast<double>(along);
  if (size > 2e8)
    throw InputError("a variable is too large to hold");
  std::vector<double> values(static_cast<std::size_t>(size));
  const std::lock_guard lock(netcdf_mutex());
  if (const int status =
          nc_get_vara_double(id, variable, start.data(), count.data(), values.data());
      status != NC_NOERR)
    throw InputError(nc_strerror(status));
  const Packing unpacked(*this, variable, nodata);
  for (double &value : values)
    value = unpacked(value);
  return values;
}

std::vector<double> NetcdfInput::read_all(int variable) const {
  std::vector<std::size_t> count;
  for (const int dimension : dimensions(variable))
    count.push_back(length(dimension));
  return read(variable, std::vector<std::size_t>(count.size()), count);
}

double NetcdfInput::value_bytes(int variable) const {
  nc_type type = NC_NAT;
  std::size_t bytes = 0;
  nc_inq_vartype(id, variable, &type);
  nc_inq_type(id, type, nullptr, &bytes);
  return static_cast<double>(bytes);
}

void NetcdfInput::cache_one_slice(int variable, int dimension) const {
  const std::vector<int> own = dimensions(variable);
  std::vector<std::size_t> chunk(own.size());
  if (int storage = 0; nc_inq_var_chunking(id, variable, &storage, chunk.data()) != NC_NOERR ||
                       storage != NC_CHUNKED)
    return;
  double bytes = 2 * value_bytes(variable);
  for (std::size_t n = 0; n < own.size(); ++n)
    bytes *= static_cast<double>(own[n] == dimension ? chunk[n] : length(own[n]) + chunk[n]);
  nc_set_var_chunk_cache(id, variable, static_cast<std::size_t>(std::min(bytes, 2.5e8)), 1009, 0);
}

double NetcdfInput::missing_bytes() const {
  int format = 0, n_dimensions = 0, n_variables = 0;
  nc_inq_format(id, &format);
  if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC)
    return 0;
  nc_inq(id, &n_dimensions, &n_variables, nullptr, nullptr);

  // The least that the header takes, by the specification of the format, and then the data.
  const auto padded = [](std::size_t bytes) {
    return 4 * std::ceil(static_cast<double>(bytes) / 4);
  };
  double bytes = 24;
  for (int dimension = 0; dimension < n_dimensions; ++dimension)
    bytes += 8 + padded(dimension_name(dimension).size());
  for (int variable = global; variable < n_variables; ++variable) {
    NetcdfName letters{};
    bytes += 8;
    for (int n = 0; nc_inq_attname(id, variable, n, letters.data()) == NC_NOERR; ++n) {
      nc_type type = NC_NAT;
      std::size_t count = 0, size = 0;
      nc_inq_att(id, variable, letters.data(), &type, &count);
      nc_inq_type(id, type, nullptr, &size);
      bytes += 12 + padded(std::string_view(letters.data()).size()) + padded(count * size);
    }
    if (variable == global)
      continue;
    double data = value_bytes(variable);
    for (const int dimension : dimensions(variable)) {
      data *= static_cast<double>(length(dimension));
      bytes += 4;
    }
    bytes += (format == NC_FORMAT_CLASSIC ? 20 : 24) + padded(name(variable).size()) + data;
  }
  return std::max(0.0, bytes - static_cast<double>(std::filesystem::file_size(path)));
}

} // namespace tarn
