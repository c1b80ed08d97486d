// One face that stands for a piece of a levee. See doc/levees.md.

/// The cell on one side, in the frame of the face's axis.
struct WeirSide {
  double head; // of its surface over the crest
  double depth;
  std::array<double, 2> velocity;
  double surface_offset; // from its centre to the face
  double greatest_outflow;
};

/// Returns the share of an ordinary face in the result. Water far above a low crest passes it with
/// next to no loss, and a crest in the ground is none.
TARN_INLINE double weir_openness(const std::array<WeirSide, 2> &s, double dry_depth) {
  const double height = std::min(s[0].depth - s[0].head, s[1].depth - s[1].head);
  const double tail = std::min(s[0].head, s[1].head);
  if (height <= dry_depth)
    return 1;
  return tail <= height ? 0 : std::min((tail - height) / (3 * height), 1.0);
}

/// Returns (1 - ratio^1.5)^0.385 of Villemonte (1947), within 1% and without a power.
TARN_INLINE double drowned_share(double ratio) {
  const double root = std::sqrt(std::sqrt(std::sqrt(1 - ratio * std::sqrt(ratio))));
  return root * root * root * (0.905 + 0.095 * root);
}

struct WeirFlow {
  double flow = 0; // over each metre of the crest, from side 0 to side 1
  double lag = 0;  // the share of it that follows the cells' discharge
};

/// `carried` is the mean of the two cells' discharges across the line.
TARN_INLINE WeirFlow weir_flow(const std::array<WeirSide, 2> &s, double coefficient, double carried,
                               double celerity) {
  const std::array<double, 2> head = {std::max(s[0].head, 0.0), std::max(s[1].head, 0.0)};
  const double upper = std::max(head[0], head[1]), lower = std::min(head[0], head[1]);
  const double free_conductance = coefficient * std::sqrt(upper);
  if (lower == 0 || coefficient == 0)
    return {free_conductance * (head[0] - head[1]), 0};

  // The law is infinitely steep where the levels meet, so its last bit is straight.
  const double ratio = std::min(lower / upper, 0.998);
  const double conductance = free_conductance * drowned_share(ratio) / (1 - ratio);
  const double law = conductance * (head[0] - head[1]);
  // It would still ring, as it answers the levels faster than a wave can. So what is beyond an
  // ordinary face's answer follows the cells' discharge, which in steady flow is the law's.
  const double lag = ratio * std::max(1 - 0.5 * celerity / conductance, 0.0);
  const double most = free_conductance * upper;
  return {std::clamp(law + lag * (carried - law), -most, most), lag};
}

/// Returns what the face sends to each side, as `hydrostatic_face` does. Each side meets a boundary
/// of given discharge that lies along the true line, so that water runs freely along that.
TARN_INLINE std::array<std::array<double, 3>, 2> weir_face(const std::array<WeirSide, 2> &s,
                                                           double coefficient,
                                                           const std::array<double, 2> &n,
                                                           double gravity) {
  std::array<double, 2> celerity, crossing;
  for (int side = 0; side < 2; ++side) {
    celerity[side] = std::sqrt(gravity * s[side].depth);
    crossing[side] = s[side].velocity[along] * n[along] + s[side].velocity[across] * n[across];
  }

  WeirFlow weir;
  double flux = 0;
  std::array<std::array<double, 2>, 2> velocity = {s[0].velocity, s[1].velocity};
  if (const double head = std::max(s[0].head, s[1].head); head > 0) {
    weir = weir_flow(s, coefficient, 0.5 * (s[0].depth * crossing[0] + s[1].depth * crossing[1]),
                     0.5 * (celerity[0] + celerity[1]));
    flux = std::max(std::min(weir.flow * n[along], s[0].greatest_outflow), -s[1].greatest_outflow);
    weir.flow = flux / n[along];

    // The water keeps its velocity along the line, and arrives no faster than critical flow.
    const int from = flux > 0 ? 0 : 1, to = 1 - from;
    const double critical = std::sqrt(2.0 / 3 * gravity * head);
    const double change =
        std::clamp(crossing[to], -critical * from, critical * to) - crossing[from];
    for (int d = 0; d < 2; ++d)
      velocity[to][d] = velocity[from][d] + change * n[d];
  }

  std::array<std::array<double, 3>, 2> sent;
  for (int side = 0; side < 2; ++side) {
    const double outward = side == 0 ? 1 : -1;
    const double push = outward * n[along] * (s[side].depth * crossing[side] - weir.flow) *
                        (celerity[side] + std::max(outward * crossing[side], 0.0));
    // As far as the flow lags, the push holds the surface's slope up to the face already.
    sent[side] = {flux,
                  flux * velocity[side][along] + push * n[along] +
                      (1 - weir.lag) * gravity * s[side].depth * s[side].surface_offset,
                  flux * velocity[side][across] + push * n[across]};
  }
  return sent;
}
