#pragma once

#include <tarn/exceptions.h>

namespace tarn {

/// A result cannot be written, most likely because the disk is full.
class WriteError : public RunError {
public:
  using RunError::RunError;
};

} // namespace tarn
