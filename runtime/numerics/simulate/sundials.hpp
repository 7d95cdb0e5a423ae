#pragma once

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>

#include <memory>
#include <new>
#include <span>
#include <stdexcept>

/// Ownership and return codes for SUNDIALS' C interface, and all that differs between its versions.
namespace rxn::sundials {

#if SUNDIALS_VERSION_MAJOR >= 7
constexpr int solved = SUN_SUCCESS, failed_for_good = SUN_ERR_EXT_FAIL;
#else
constexpr int solved = SUNLS_SUCCESS, failed_for_good = SUNLS_PACKAGE_FAIL_UNREC;
#endif

struct Release {
  void operator()(SUNContext context) const { SUNContext_Free(&context); }
  void operator()(N_Vector vector) const { N_VDestroy(vector); }
  void operator()(SUNMatrix matrix) const { SUNMatDestroy(matrix); }
  void operator()(SUNLinearSolver solver) const { SUNLinSolFree(solver); }
  void operator()(void* integrator) const { CVodeFree(&integrator); }
};

template <class Pointer>
using Owner = std::unique_ptr<std::remove_pointer_t<Pointer>, Release>;

/// Its constructors return null only when memory runs out.
template <class Pointer>
Owner<Pointer> own(Pointer pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return Owner<Pointer>(pointer);
}

/// For the calls that set things up, which no model can make fail.
inline void check(int code) {
  if (code == CV_MEM_FAIL) throw std::bad_alloc();
  if (code < 0) throw std::logic_error("CVODE refused a setting");
}

Owner<SUNContext> make_context();
/// It prints nothing; its faults come as return codes.
Owner<void*> make_bdf_integrator(SUNContext context);
Owner<N_Vector> make_vector(std::size_t size, SUNContext context);

inline std::span<double> values(N_Vector vector) {
  return {NV_DATA_S(vector), static_cast<std::size_t>(NV_LENGTH_S(vector))};
}

}  // namespace rxn::sundials
