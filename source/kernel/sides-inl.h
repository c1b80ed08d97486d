// What a row of faces owes to the domain's sides, and to those who count its fluxes.

/// Sets the mass flux of one face. The change carries the inside's velocity along the face, or a
/// cell that drains would keep its momentum and speed up without bound.
template <int dim, typename Face, typename T>
TARN_NOINLINE void impose_flux(const Face face, const T flux, const T tangential_velocity) {
  const auto volume = face.value(mass);
  if constexpr (dim == 2) {
    const auto momentum = face.value(tangential);
    const T carried = (flux - *volume.to_left) * tangential_velocity;
    const T left = *momentum.to_left + carried, right = *momentum.to_right + carried;
    *momentum.to_right = right;
    *momentum.to_left = left;
  }
  *volume.to_left = *volume.to_right = flux;
}

/// Imposes and counts the mass fluxes of the faces `along` a side, which start at `faces`. The
/// velocities along them, of the points inside, start at `tangents`.
template <int dim, typename Face, typename T>
TARN_INLINE void close_side(const BlockView<T> &block, const FluxTally<T> &tally, int side,
                            T *faces, const T *tangents, const Span &along) {
  const T *imposed = block.imposed_flux[side];
  for (int n = along.first; imposed != nullptr && n < along.end; ++n) {
    using std::isnan;
    const int i = n - along.first;
    const Face face = {faces + i};
    if (!isnan(imposed[n]))
      impose_flux<dim>(face, imposed[n], tangents[i]);
    tally.sides[side][n] += tally.weight * *face.value(mass).to_left;
  }
}

/// Ends the faces to the west or south of the points `span` of row `j`. `tangents` are the rows of
/// the velocities along them, on their left and on their right.
template <typename N, int dim, typename Face, int axis, typename T>
TARN_INLINE void close_row(const BlockView<T> &block, const FluxTally<T> &tally, int j,
                           const Span &span, T *faces, const std::array<const T *, 2> &tangents) {
  if (axis == 0 && span.first == 0)
    close_side<dim, Face>(block, tally, 0, faces, tangents[1], {j, j + 1});
  if (axis == 0 && span.end == block.shape.nx)
    close_side<dim, Face>(block, tally, 1, faces + span.end, tangents[0] + span.end, {j, j + 1});
  if (axis == 1 && (j == 0 || j == block.shape.ny))
    close_side<dim, Face>(block, tally, j == 0 ? 2 : 3, faces + span.first,
                          tangents[j == 0 ? 1 : 0] + span.first, span);
  if (tally.all_faces == nullptr)
    return;
  T *sum = tally.all_faces + block.shape.face(axis, 0, j);
  for (int i = span.first, end = span.end + 1 - axis; i < end; i += N::lanes)
    multiply_add(N(tally.weight), Face{faces + i}.value(mass).left(), N::load(sum + i, end - i))
        .store(sum + i, end - i);
}
