#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>

namespace tarn {

/// Writes the page of web/, with its style, scripts and `data` inside it.
void write_page(const std::filesystem::path &path, const nlohmann::json &data);

/// Whether `write_page` wrote this file.
bool is_own_page(const std::filesystem::path &path);

} // namespace tarn
