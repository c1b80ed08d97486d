// The face beside a bank that lies at an angle to the grid.

/// Returns how far the bank's true line counts, from 0 to 1: fully for a river that feels the bank,
/// and not for a sea far above it or water that falls over it. See "Oblique banks" in
/// doc/method.md.
template <typename N, typename Stencil>
TARN_INLINE N bank_share(const Stencil &s, const N &bank_height, const Constants<N> &k) {
  const N depth = max(min(s[1].depth(), s[2].depth()), k.dry_depth);
  const auto clamped = [](const N &x) { return max(min(x, N(1)), N(0)); };
  const N inverse = 1 / depth;
  const N share = clamped(4 * min(bank_height, depth) * inverse - N(1)) *
                  clamped(1.5 - 5 * abs(surface_step(s[1], s[2])) * inverse);
  return select(depth > 100 * k.dry_depth, share, N(0));
}

/// Adds the flow through a further piece of the face, whose wet `area` for each unit of the face's
/// width is a vector along and across the axis. The pressure is the transpose of the mass flux, so
/// the piece makes no energy, and still water stays still.
template <typename N, typename Stencil>
TARN_INLINE void add_piece_of_face(const Stencil &s, const std::array<N, 2> &area, const N &gravity,
                                   std::array<Vector<2, N>, 2> &to) {
  const std::array<N, 2> velocity = {0.5 * (s[1].velocity(along) + s[2].velocity(along)),
                                     0.5 * (s[1].velocity(across) + s[2].velocity(across))};
  const N flux = area[along] * velocity[along] + area[across] * velocity[across];
  const N pressure = 0.5 * gravity * surface_step(s[1], s[2]);
  TARN_UNROLL
  for (int side = 0; side < 2; ++side) {
    to[side][mass] = to[side][mass] + flux;
    TARN_UNROLL
    for (int d = 0; d < 2; ++d)
      to[side][normal + d] =
          to[side][normal + d] + flux * velocity[d] + (side == 0 ? pressure : -pressure) * area[d];
  }
}
