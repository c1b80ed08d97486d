// Walls: a stencil that meets a solid point continues as its own mirror image.

/// A copy of a stencil whose solid points can be replaced, lane by lane.
template <typename N, typename Fields, int axis, int size>
class MirroredStencil {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Stencil = std::array<Point<N, Fields, axis>, size>;

public:
  /// Only the first `n_fields` fields are copied. `scratch` is a scratch row.
  TARN_INLINE MirroredStencil(const Stencil &stencil, int n_fields, T *scratch)
      : scratch(scratch), n_fields(n_fields) {
    for (int p = 0; p < size; ++p)
      for (int f = 0; f < n_fields; ++f)
        stencil[p].field(f).store(address(p, f));
  }

  /// Where `mask` is set, point `to` becomes the mirror image of point `from`.
  TARN_INLINE void reflect(const Mask &mask, int from, int to) {
    static constexpr auto odd = Fields::odd_fields(axis);
    if (!any(mask))
      return;
    for (int f = 0; f < n_fields; ++f) {
      const N image = N(odd[f] ? -1 : 1) * N::load(address(from, f));
      select(mask, image, N::load(address(to, f))).store(address(to, f));
    }
  }

  /// Wind, air pressure and rotation hold the surface askew at a wall, where a mirror would give it
  /// a kink. Where `mask` is set, this lets the slope go on into the image `ghost`, which lies
  /// `distance` cells along the axis from its original. `first` is the point beside the wall.
  TARN_INLINE void tilt(const Mask &mask, int first, int second, int ghost, int distance,
                        const N &gravity) {
    if (!any(mask))
      return;
    const Stencil s = stencil();
    N slope = N(second - first) * surface_step(s[first], s[second]);
    if constexpr (Fields::state.slopes) {
      const N near = s[first].slope(along, mass), far = s[second].slope(along, mass);
      slope = minmod(1.5 * near - 0.5 * far, 2 * minmod(near, slope));
    }
    const N steepest = ratio<N>(1, 6) * max(min(s[first].depth(), s[second].depth()), N(0));
    slope = select(mask, max(min(slope, steepest), -steepest), N(0));

    const auto add = [&](int f, const N &change) {
      (s[ghost].field(f) + change).store(address(ghost, f));
    };
    const N rise = N(distance) * slope;
    if constexpr (Fields::state.slopes) {
      if (n_fields == Fields::count)
        add(Fields::momentum_flux_slope(axis, axis, axis),
            gravity * (rise * s[ghost].slope(along, mass) + 2 * slope * (s[ghost].depth() + rise)));
      add(Fields::state.slope(axis, mass), 2 * slope);
    }
    add(Fields::above_level, rise);
    add(Fields::depth, rise);
  }

  TARN_INLINE Stencil stencil() const {
    Stencil result;
    for (int p = 0; p < size; ++p)
      result[p] = {address(p, 0)};
    return result;
  }

private:
  TARN_INLINE T *address(int p, int f) const { return scratch + p * N::lanes + f * row_pitch<T>; }

  T *scratch;
  int n_fields;
};

template <typename Stencil, typename Mask>
TARN_INLINE bool meets_solid(const Stencil &stencil, const Mask &wanted) {
  Mask solid = stencil[0].is_solid();
  TARN_UNROLL
  for (std::size_t p = 1; p < std::tuple_size_v<Stencil>; ++p)
    solid = solid | stencil[p].is_solid();
  return any(solid & wanted);
}

/// Reflects a face's stencil at the first wall on each side, so that nothing reads through.
/// `tilting` holds the gravity if the images are to be tilted.
template <typename N, typename Fields, int axis, std::size_t size>
TARN_INLINE auto mirror_face_stencil(const std::array<Point<N, Fields, axis>, size> &stencil,
                                     typename N::Scalar *scratch, const N *tilting) {
  constexpr int reach = size / 2;
  MirroredStencil<N, Fields, axis, size> copy(stencil, Fields::count, scratch);

  // wall[side][w]: the first solid point on that side is the w-th from the face.
  std::array<std::array<typename N::Mask, reach>, 2> wall;
  for (int side = 0; side < 2; ++side) {
    auto open = N::first(N::lanes);
    for (int w = 0; w < reach; ++w) {
      wall[side][w] = open & stencil[side == 0 ? reach - 1 - w : reach + w].is_solid();
      open = open & ~wall[side][w];
    }
  }
  // Outwards, and walls on the face itself last, since their images may be images themselves.
  for (int layer = 0; layer < reach; ++layer)
    for (int w = layer; w >= 0; --w) {
      const int source = 2 * w - 1 - layer;
      copy.reflect(wall[0][w], reach - 1 - source, reach - 1 - layer);
      copy.reflect(wall[1][w], reach + source, reach + layer);
    }
  if constexpr (reach == 2)
    if (tilting != nullptr) {
      copy.tilt(wall[0][1] & ~wall[1][0], 1, 2, 0, -1, *tilting);
      copy.tilt(wall[1][1] & ~wall[0][0], 2, 1, 3, 1, *tilting);
      for (const int distance : {1, 3}) {
        copy.tilt(wall[0][0] & ~wall[1][1], 2, 3, 1 - distance / 2, -distance, *tilting);
        copy.tilt(wall[1][0] & ~wall[0][1], 1, 0, 2 + distance / 2, distance, *tilting);
      }
    }
  return copy.stencil();
}

/// Returns the three points of the limiter, with each solid neighbour the image of the middle one.
template <typename N, typename Fields, int axis>
TARN_INLINE auto mirror_point_stencil(const std::array<Point<N, Fields, axis>, 3> &stencil,
                                      typename N::Scalar *scratch, const N *tilting) {
  MirroredStencil<N, Fields, axis, 3> copy(stencil, Fields::depth + 1, scratch);
  copy.reflect(stencil[0].is_solid(), 1, 0);
  copy.reflect(stencil[2].is_solid(), 1, 2);
  if (tilting != nullptr) {
    copy.tilt(stencil[0].is_solid() & ~stencil[2].is_solid(), 1, 2, 0, -1, *tilting);
    copy.tilt(stencil[2].is_solid() & ~stencil[0].is_solid(), 1, 0, 2, 1, *tilting);
  }
  return copy.stencil();
}
