#include "runtime/engine/requests/lesson.hpp"

#include "runtime/output/plots/plots.hpp"
#include "runtime/output/report/lesson_page.hpp"

namespace rxn::engine {

std::string lesson_with_pictures(const Kernel& kernel, const Study& study, const StudySettings& settings,
                                 const Wording& wording) {
  const PlotOptions options{.has_title = false, .wording = wording};
  std::vector<Figure> figures;
  const auto add = [&](const std::function<Figure()>& draw) {
    try {
      figures.push_back(draw());
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the model has no such picture
    }
  };
  add([&] { return time_plot(time_course(kernel, study.values, study.run, settings, {}), options); });
  if (!study.derivation.passed_limit)
    add([&] { return phase_plot(phase_portrait(kernel, study, settings, {}), options); });
  if (study.independent.size() > 2 && !study.derivation.passed_limit)
    add([&] { return space_plot(view_space(kernel, study, settings, {}), options); });
  if (study.run.fate.behaviour == Behaviour::chaotic || study.run.fate.behaviour == Behaviour::quasiperiodic)
    add([&] { return section_plot(view_section(kernel, study, settings, {}), options); });
  add([&] { return contour_plot(trace_contours(kernel, study, settings, {}), options); });
  constexpr std::size_t most_in_diagram = 24;
  if (study.derivation.network && study.model().reactions.size() <= most_in_diagram)
    add([&] { return network_plot(study.model(), options); });
  return lesson_page(study, figures, wording);
}

}  // namespace rxn::engine
