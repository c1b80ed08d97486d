#pragma once

namespace tarn {

/** The spatial scheme. */
enum class Method {
  hweno,         ///< Tarn's default: fifth order, with dry land.
  hweno_classic, ///< Zhao and Zhang's scheme, to the letter.
  weno_classic   ///< Xing and Shu's scheme, their baseline.
};

/** The Runge-Kutta method. */
enum class Integrator {
  automatic, ///< The fastest for a given error that is safe for the case.
  ssprk3     ///< Three stages, third order, strong stability preserving.
};

/** A kind of result file. */
enum class Format { csv, vtu };

} // namespace tarn
