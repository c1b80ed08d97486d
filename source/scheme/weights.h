// Nonlinear weights.

/// The paper to the letter, or with the changes that make Tarn's default.
enum class Variant { classic, improved };

template <typename N>
using Triple = std::array<N, 3>;

/// Weights that add up to `sum` and not to 1, so that the caller divides only once.
template <typename N>
struct Weights {
  Triple<N> of;
  N sum;
};

/// Returns gamma / beta^2 of (2.11), or the Z weights gamma (1 + (tau / beta)^2) of Borges et al.
/// (2008) with tau = beta_1 - beta_2, over their common denominator. `beta` includes epsilon.
template <Variant variant, typename N>
TARN_INLINE Weights<N> nonlinear_weights(const Triple<N> &gamma, Triple<N> beta) {
  // Sixth powers of beta leave the range of a float unless the largest is near 1, and the least
  // not too far below it.
  if constexpr (std::is_same_v<typename N::Scalar, float>) {
    const N scale = 1 / (beta[0] + beta[1] + beta[2]);
    const N least(1e-8);
    beta = {beta[0] * scale + least, beta[1] * scale + least, beta[2] * scale + least};
  }
  const N b1 = square(beta[0]), b2 = square(beta[1]), b3 = square(beta[2]);
  const N b12 = b1 * b2;
  Triple<N> w = {b2 * b3, b1 * b3, b12};
  if constexpr (variant == Variant::improved) {
    const N tau = square(beta[0] - beta[1]);
    w = {b3 * (b12 + tau * b2), b3 * (b12 + tau * b1), b12 * (b3 + tau)};
  }
  w = {gamma[0] * w[0], gamma[1] * w[1], gamma[2] * w[2]};
  return {w, w[0] + w[1] + w[2]};
}

/// Returns epsilon over the square of the local scale, which makes the scheme free of units.
template <typename N>
TARN_INLINE N relative_epsilon() {
  return N(1e-12);
}
