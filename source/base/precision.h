#pragma once

/// Calls `MACRO` with each number type that a state can have.
#define TARN_FOR_EACH_NUMBER(MACRO) MACRO(double)
