// Hermite reconstruction of a scalar at a face.

template <typename N>
using FourPoints = std::array<N, 4>;

/// The three cubics q1, q2, q3 of (2.8) on the points i-1, i, i+1, at the face i+1/2.
/// They are kept as the differences that the smoothness indicators need too.
template <typename N>
struct Cubics {
  N centre;            // f_i + phi_i / 2
  Triple<N> curvature; // q = centre + (curvature[0], -curvature[1], curvature[2] / 2) / 6
  Triple<N> third;     // each cubic's third derivative, up to a factor
  N slope;
};

template <typename N>
TARN_INLINE Cubics<N> hermite_cubics(const Triple<N> &f, const Triple<N> &phi) {
  const N left_step = f[0] - f[1], right_step = f[1] - f[2];
  const N left = left_step + phi[1], right = right_step + phi[1];
  const Triple<N> third = {left + left_step + phi[0], right + right_step + phi[2], left + right};
  return {f[1] + 0.5 * phi[1], {third[0] + left, third[1] + right, left - right}, third, phi[1]};
}

/// Returns the weights (2.11) of the cubics, from the beta below that equation, each times 3/13.
template <Variant variant, typename N>
TARN_INLINE Weights<N> hermite_weights(const Cubics<N> &q, const N &epsilon) {
  const N common = ratio<N>(3, 13) * q.slope * q.slope + ratio<N>(3, 13) * epsilon;
  const N third = ratio<N>(781 * 3, 20 * 13);
  const Triple<N> beta = {common + square(q.curvature[0]) + third * q.third[0] * q.third[0],
                          common + square(q.curvature[1]) + third * q.third[1] * q.third[1],
                          common +
                              0.25 * (square(q.curvature[2]) + third * q.third[2] * q.third[2])};
  // The linear weights 3/10, 3/10, 4/10.
  return nonlinear_weights<variant, N>({N(1), N(1), ratio<N>(4, 3)}, beta);
}

/// Returns omega_1 q1 + omega_2 q2 + omega_3 q3, which is (2.9).
template <typename N>
TARN_INLINE N hermite_value(const Cubics<N> &q, const Weights<N> &w) {
  const N bend =
      w.of[0] * q.curvature[0] - w.of[1] * q.curvature[1] + (0.5 * w.of[2]) * q.curvature[2];
  return q.centre + bend * (ratio<N>(1, 6) / w.sum);
}

/// The mean of a quantity's limits from the left and the right, and half the first less the second.
template <typename N>
struct TwoSided {
  N mean, jump;
};

/// What the linear weights give on the points i-1 .. i+2: the quintic Q of (2.8), and (2.10).
template <typename N>
struct LinearLimits {
  TwoSided<N> value, slope;
  N variation; // a sum of squared differences, against which to judge the jumps
};

template <typename N>
TARN_INLINE LinearLimits<N> linear_limits(const FourPoints<N> &f, const FourPoints<N> &phi) {
  const N inner = f[1] + f[2], outer = f[0] + f[3];
  const N inner_step = f[1] - f[2], outer_step = f[0] - f[3];
  const N inner_phi = phi[1] + phi[2], outer_phi = phi[0] + phi[3];
  const N inner_phi_step = phi[1] - phi[2], outer_phi_step = phi[0] - phi[3];
  const N bend = outer - inner;
  return {{0.5 * inner + ratio<N>(11, 120) * bend + ratio<N>(11, 40) * inner_phi_step +
               ratio<N>(1, 40) * outer_phi_step,
           ratio<N>(11, 120) * outer_step + ratio<N>(9, 40) * (inner_step + inner_phi) +
               ratio<N>(1, 40) * outer_phi},
          {ratio<N>(1, 8) * outer_step - ratio<N>(15, 8) * inner_step +
               ratio<N>(1, 24) * outer_phi - ratio<N>(7, 24) * inner_phi,
           ratio<N>(1, 8) * (bend + inner_phi_step) + ratio<N>(1, 24) * outer_phi_step},
          square(inner_step) + square(bend)};
}

/// Returns the fourth-order central flux (3.7) of the mixed derivatives.
template <typename N>
TARN_INLINE N central_value(const FourPoints<N> &f) {
  return ratio<N>(7, 12) * (f[1] + f[2]) - ratio<N>(1, 12) * (f[0] + f[3]);
}
