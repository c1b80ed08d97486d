// Friction on the bed, which takes drag * abs(q) * q from the rate of the discharge q.

template <typename N>
struct Drag {
  N value;
  N sensitivity; // the derivative of its logarithm by the depth
};

/// Returns the drag: coefficient / h^(7/3) by Manning (1891), and else coefficient / h^2.
template <typename N>
TARN_INLINE Drag<N> drag_of(const N &coefficient, const N &depth, bool manning) {
  if (!manning) {
    const N inverse = 1 / depth;
    return {coefficient * square(inverse), -2 * inverse};
  }
  const N root = inverse_cbrt(depth), inverse = root * square(root);
  return {coefficient * root * square(inverse), ratio<N>(-7, 3) * inverse};
}

/// Returns the greatest product of the step and friction's rate of damping that is taken
/// explicitly. Every integrator has this much to spare at its default CFL number.
template <typename N>
TARN_INLINE N explicit_stiffness() {
  return N(0.25);
}

/// Returns the share of friction that is taken explicitly.
template <typename N>
TARN_INLINE N explicit_share(const N &stiffness) {
  return explicit_stiffness<N>() / max(stiffness, explicit_stiffness<N>());
}

/// Returns q' / q for backward Euler, q' + resistance |q'| q' = q, as Xia and Liang (2018) solve
/// it.
template <typename N>
TARN_INLINE N implicit_factor(const N &resistance, const N &magnitude) {
  return 2 / (1 + sqrt(1 + 4 * resistance * magnitude));
}

template <typename N, std::size_t size>
TARN_INLINE N squared_norm(const std::array<N, size> &q) {
  return size == 1 ? square(q[0]) : square(q[0]) + square(q[size - 1]);
}

/// Returns the slope of |q| q drag over the drag, by the chain rule. `drag_slope` is that of
/// log(drag).
template <typename N, std::size_t size>
TARN_INLINE std::array<N, size>
friction_slope(const std::array<N, size> &q, const N &magnitude, const N &inverse_magnitude,
               const std::array<N, size> &q_slope, const N &drag_slope) {
  N projection = q[0] * q_slope[0];
  if constexpr (size == 2)
    projection = projection + q[1] * q_slope[1];
  const N growth = projection * inverse_magnitude + magnitude * drag_slope;
  std::array<N, size> slope;
  TARN_UNROLL
  for (std::size_t a = 0; a < size; ++a)
    slope[a] = magnitude * q_slope[a] + growth * q[a];
  return slope;
}
