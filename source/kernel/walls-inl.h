// Walls: a stencil that meets a solid point continues as its own mirror image.

/// Returns what of the surface's `slope` goes on into a wall, so that no image falls dry.
template <typename N>
TARN_INLINE N bounded_tilt(const N &slope, const N &depth) {
  const N steepest = ratio<N>(1, 6) * depth;
  return max(min(slope, steepest), -steepest);
}

/// A copy of a stencil whose solid points can be replaced, lane by lane.
template <typename N, typename Fields, int axis, int size>
class MirroredStencil {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Stencil = std::array<Point<N, Fields, axis>, size>;

public:
  /// Copies the first `n_fields` fields to the row `scratch`. On the way each passes through
  /// `reflect(values, sign)`, where `sign` is what a mirror multiplies it by.
  template <typename Reflect>
  TARN_INLINE MirroredStencil(const Stencil stencil, int n_fields, T *scratch,
                              const Reflect &reflect)
      : scratch(scratch), n_fields(n_fields) {
    static constexpr auto signs = Fields::signs_in_mirror(axis);
    for (int f = 0; f < n_fields; ++f) {
      std::array<N, size> values;
      TARN_UNROLL
      for (int p = 0; p < size; ++p)
        values[p] = stencil[p].field(f);
      reflect(values, N(signs[f]));
      TARN_UNROLL
      for (int p = 0; p < size; ++p)
        values[p].store(address(p, f));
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
    slope = select(mask, bounded_tilt(slope, max(min(s[first].depth(), s[second].depth()), N(0))),
                   N(0));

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

  // wall[side][w]: the first solid point on that side is the w-th from the face.
  std::array<std::array<typename N::Mask, reach>, 2> wall;
  TARN_UNROLL
  for (int side = 0; side < 2; ++side) {
    auto open = N::first(N::lanes);
    TARN_UNROLL
    for (int w = 0; w < reach; ++w) {
      wall[side][w] = open & stencil[side == 0 ? reach - 1 - w : reach + w].is_solid();
      open = open & ~wall[side][w];
    }
  }
  // Outwards, and walls on the face itself last, since their images may be images themselves.
  const auto reflect = [&](std::array<N, size> &values, const N &sign) TARN_INLINE_LAMBDA {
    TARN_UNROLL
    for (int layer = 0; layer < reach; ++layer) {
      TARN_UNROLL
      for (int w = layer; w >= 0; --w) {
        const int source = 2 * w - 1 - layer;
        N &west = values[reach - 1 - layer], &east = values[reach + layer];
        west = select(wall[0][w], sign * values[reach - 1 - source], west);
        east = select(wall[1][w], sign * values[reach + source], east);
      }
    }
  };
  MirroredStencil<N, Fields, axis, size> copy(stencil, Fields::count, scratch, reflect);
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
  const auto before = stencil[0].is_solid(), after = stencil[2].is_solid();
  const auto reflect = [&](std::array<N, 3> &values, const N &sign) TARN_INLINE_LAMBDA {
    const N image = sign * values[1];
    values = {select(before, image, values[0]), values[1], select(after, image, values[2])};
  };
  MirroredStencil<N, Fields, axis, 3> copy(stencil, Fields::depth + 1, scratch, reflect);
  if (tilting != nullptr) {
    copy.tilt(before & ~after, 1, 2, 0, -1, *tilting);
    copy.tilt(after & ~before, 1, 0, 2, 1, *tilting);
  }
  return copy.stencil();
}
