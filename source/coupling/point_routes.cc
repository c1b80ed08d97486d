#include "coupling/point_routes.h"

namespace tarn {

PointRoutes::PointRoutes(const Communicator &communicator, const FrozenLevels &state,
                         const std::vector<Position> &positions)
    : communicator(communicator), n_positions(positions.size()), asked_of(communicator.size()),
      asked_by(communicator.size()) {
  std::vector<std::vector<Position>> questions(communicator.size());
  for (std::size_t n = 0; n < positions.size(); ++n)
    if (const int owner = state.owner(positions[n]); owner >= 0) {
      questions[owner].push_back(positions[n]);
      asked_of[owner].push_back(n);
    }
  questions = communicator.all_to_all(questions);
  for (std::size_t rank = 0; rank < questions.size(); ++rank)
    for (const Position &position : questions[rank])
      asked_by[rank].push_back(state.locate(position).value());
}

std::vector<double> PointRoutes::evaluate(const FrozenLevels &state, Quantity quantity) const {
  std::vector<std::vector<double>> answers(asked_by.size());
  for (std::size_t rank = 0; rank < answers.size(); ++rank) {
    answers[rank].reserve(asked_by[rank].size());
    for (const FrozenLevels::Spot &spot : asked_by[rank])
      answers[rank].push_back(state.value(quantity, spot));
  }
  answers = communicator.all_to_all(answers);
  std::vector<double> values(n_positions, NAN);
  for (std::size_t rank = 0; rank < answers.size(); ++rank)
    for (std::size_t n = 0; n < answers[rank].size(); ++n)
      values[asked_of[rank][n]] = answers[rank][n];
  return values;
}

} // namespace tarn
