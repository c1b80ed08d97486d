// The kernel for any number type. Like the files below, it is included once for each instruction
// set, inside that set's namespace and after its number type.

#include "scheme/scheme.h"

#include "kernel/rows-inl.h"

#include "kernel/edges-inl.h"
#include "kernel/extremes-inl.h"
#include "kernel/faces-inl.h"
#include "kernel/sides-inl.h"
#include "kernel/sphere-inl.h"
#include "kernel/walls-inl.h"

#include "kernel/friction-inl.h"
#include "kernel/levees-inl.h"
#include "kernel/predictor-inl.h"

#include "kernel/hancock_faces-inl.h"
#include "kernel/special_faces-inl.h"

#include "kernel/finish-inl.h"
#include "kernel/hancock-inl.h"
#include "kernel/sweep-inl.h"

template <typename N, int dim, const SchemeTraits &method>
class SchemeKernel final : public Kernel<typename N::Scalar> {
  using T = typename N::Scalar;

public:
  SchemeKernel(const KernelSettings &settings, const char *name)
      : sweep_pass(settings), finish_pass(settings), name(name) {
    if constexpr (method.has_one_stage_step())
      this->one_stage = std::make_unique<HancockSweep<N, dim>>(settings);
  }

  void sweep(const BlockView<T> &block, const std::array<double, 2> &global_speed,
             const Update<T> &update, const FluxTally<T> &tally) override {
    [[maybe_unused]] const FlushSubnormals flush;
    sweep_pass.run(block, global_speed, update, tally);
  }

  void finish(const BlockView<T> &block, const Finish<T> &finish, Extremes &extremes) override {
    [[maybe_unused]] const FlushSubnormals flush;
    finish_pass.run(block, finish, extremes);
  }

  std::string instruction_set() const override { return name; }

private:
  Sweep<N, dim, method> sweep_pass;
  FinishPass<N, dim, method> finish_pass;
  const char *name;
};

template <typename N, std::size_t n = 0>
std::unique_ptr<Kernel<typename N::Scalar>> make_for_method(const KernelSettings &settings,
                                                            const char *name) {
  if constexpr (n + 1 < all_schemes.size())
    if (settings.method->choice != all_schemes[n]->choice)
      return make_for_method<N, n + 1>(settings, name);
  if (settings.dim == 1)
    return std::make_unique<SchemeKernel<N, 1, *all_schemes[n]>>(settings, name);
  return std::make_unique<SchemeKernel<N, 2, *all_schemes[n]>>(settings, name);
}
