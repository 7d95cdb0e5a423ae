#include "runtime/engine/core/client.hpp"

#include <new>

#include "lang/exchange/read_model.hpp"
#include "lang/support/codes.hpp"
#include "lang/symbolic/flint_faults.hpp"

namespace rxn::engine {

PreparedModel Client::prepare(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  return PreparedModel(read_model(source, options));
}

Status guarded(const std::function<Status()>& work, const std::function<void(const Diagnostic&)>& tell) {
  try {
    make_flint_throw();
    return work();
  } catch (const UsageError& error) {
    tell(error.diagnostics().front());
    return Status::bad_request;
  } catch (const InputError& error) {
    std::ranges::for_each(error.diagnostics(), tell);
    return Status::bad_input;
  } catch (const Cancelled&) {
    return Status::cancelled;
  } catch (const std::bad_alloc&) {
    recover_flint();
    tell(Diagnostic{{}, "out of memory"}.with_code(Code::out_of_memory));
  } catch (const std::exception& error) {
    recover_flint();
    tell(Diagnostic{
        {}, std::string("an internal fault stopped the work: ") + error.what(), "please report it, with the model"}
             .with_code(Code::internal_fault));
  }
  return Status::unfinished;
}

}  // namespace rxn::engine
