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
  ssprk3,    ///< Three stages, third order, strong stability preserving.
  ssprk4,    ///< Five stages, fourth order, strong stability preserving.
  rk5        ///< Six stages, fifth order.
};

/** The number type of the state and of all arithmetic on it. */
enum class Precision { single, double_precision, quadruple };

/** A kind of result file. */
enum class Format { csv, vtu };

} // namespace tarn
