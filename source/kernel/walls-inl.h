// Walls: a stencil that meets a solid point continues as its own mirror image. Included once for
// each instruction set, inside its namespace.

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

/// The stencil of a face, reflected at the first wall on each side, so that nothing reads through.
template <typename N, typename Fields, int axis, std::size_t size>
TARN_INLINE auto mirror_face_stencil(const std::array<Point<N, Fields, axis>, size> &stencil,
                                     typename N::Scalar *scratch) {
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
  return copy.stencil();
}

/// The three points of the limiter, with each solid neighbour the image of the middle one.
template <typename N, typename Fields, int axis>
TARN_INLINE auto mirror_point_stencil(const std::array<Point<N, Fields, axis>, 3> &stencil,
                                      typename N::Scalar *scratch) {
  MirroredStencil<N, Fields, axis, 3> copy(stencil, Fields::depth + 1, scratch);
  copy.reflect(stencil[0].is_solid(), 1, 0);
  copy.reflect(stencil[2].is_solid(), 1, 2);
  return copy.stencil();
}
