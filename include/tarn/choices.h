#pragma once

namespace tarn {

/** The spatial scheme. */
enum class Method {
  hweno,         ///< Tarn's default: fifth order, with dry land.
  hweno_classic, ///< Zhao and Zhang's scheme, to the letter.
  weno_classic,  ///< Xing and Shu's scheme, their baseline.
  muscl          ///< Second order: the default's scheme for shores, everywhere.
};

/** What the grid lies on. */
enum class Geometry {
  plane, ///< x and y are in metres.
  sphere ///< x and y are the longitude and the latitude, in degrees.
};

/** What the water obeys. */
enum class Equations {
  shallow_water, ///< Its pressure is hydrostatic, and all waves are long.
  green_naghdi   ///< Short waves disperse.
};

/** The method of a time step. */
enum class Integrator {
  automatic, ///< The fastest for a given error that is safe for the case.
  ssprk3,    ///< Three stages, third order, strong stability preserving.
  ssprk4,    ///< Five stages, fourth order, strong stability preserving.
  rk5,       ///< Six stages, fifth order.
  ssprk2,    ///< Two stages, second order, for Method::muscl alone.
  hancock    ///< One stage, second order, for Method::muscl alone.
};

/** The number type of the state and of all arithmetic on it. */
enum class Precision { single, double_precision, quadruple };

/** What can be asked of the water. Velocities and stresses are 0 where it is dry. */
enum class Quantity {
  bed,            ///< m
  surface,        ///< m; the bed where it is dry
  depth,          ///< m
  discharge_x,    ///< m^2/s
  discharge_y,    ///< m^2/s
  velocity_x,     ///< m/s
  velocity_y,     ///< m/s
  shear_stress_x, ///< Pa, on the bed, from the law of friction
  shear_stress_y, ///< Pa
  tracer          ///< In its own unit; 0 where it is dry, or without a tracer
};

/** A kind of result file. */
enum class Format { csv, vtu, netcdf, geotiff, report };

} // namespace tarn
