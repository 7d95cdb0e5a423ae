#include "runtime/analysis/fit/residuals.hpp"

#include <map>

namespace rxn {
namespace {

/// In standard deviations of each test's statistic.
constexpr double plain_excess = 3.3;
constexpr std::size_t fewest_tested = 8;

using Members = std::vector<std::size_t>;

double width_of(std::span<const std::size_t> members, const Score& score) {
  double squares = 0;
  for (const std::size_t m : members) squares += score.residuals[m] * score.residuals[m];
  return std::sqrt(squares / static_cast<double>(members.size()));
}

/// Fisher's z, for the ratio of the widths of two normal samples.
bool differ_in_width(double ratio, std::size_t first, std::size_t second) {
  const double variance = 1 / (2 * (static_cast<double>(first) - 2)) + 1 / (2 * (static_cast<double>(second) - 2));
  constexpr double telling_ratio = 2;
  return std::isfinite(std::log(ratio)) &&
         std::abs(std::log(ratio)) > std::max(plain_excess * std::sqrt(variance), std::log(telling_ratio));
}

/// Repeats of one time are in the order of their values, which is no trend. The first in the file stands for them.
Members one_at_each_time(const Members& members, const Likelihood& likelihood) {
  const std::vector<Measurement>& all = likelihood.predictor.measurements;
  Members kept;
  for (const std::size_t m : members) {
    if (kept.empty() || all[kept.back()].time != all[m].time) kept.push_back(m);
    if (all[m].place.begin < all[kept.back()].place.begin) kept.back() = m;
  }
  return kept;
}

/// Von Neumann's ratio, over one or more series that are each by rising time.
std::optional<double> plain_correlation(const std::vector<Members>& series, const Score& score) {
  double differences = 0;
  double squares = 0;
  double pairs = 0;
  double count = 0;
  for (const Members& members : series) {
    for (std::size_t k = 0; k < members.size(); ++k, ++count) {
      squares += std::pow(score.residuals[members[k]], 2);
      if (k == 0) continue;
      differences += std::pow(score.residuals[members[k]] - score.residuals[members[k - 1]], 2);
      ++pairs;
    }
  }
  const double correlation = 1 - (differences / pairs) / (2 * squares / count);
  // A fit makes neighbours unlike, so a lower bar than that of the other tests is as strict.
  constexpr double bar = 2.5, telling = 0.3;
  const bool is_plain = pairs >= fewest_tested && correlation > std::max(telling, bar / std::sqrt(pairs + 3));
  return is_plain ? std::optional(correlation) : std::nullopt;
}

std::optional<Misfit> outlier_among(Members members, const Score& score) {
  // The median size is 0.67 of a normal spread. Few values give it only roughly.
  constexpr double medians_in_a_spread = 1.4826, many_spreads = 4.5, allowance_for_few = 40;
  std::ranges::sort(members, {}, [&](std::size_t m) { return std::abs(score.residuals[m]); });
  const double usual = medians_in_a_spread * std::abs(score.residuals[members[members.size() / 2]]);
  const double size = std::abs(score.residuals[members.back()]) / usual;
  const auto count = static_cast<double>(members.size());
  if (!std::isfinite(size) || size < many_spreads + allowance_for_few / count + std::log10(count) / 3)
    return std::nullopt;
  return Misfit{.kind = Misfit::Kind::outlier, .size = size, .measurement = members.back()};
}

std::optional<double> plain_unevenness(Members members, const Score& score) {
  std::ranges::stable_sort(members, {}, [&](std::size_t m) { return std::abs(score.prediction.values[m]); });
  const std::size_t half = members.size() / 2;
  const double ratio = width_of(std::span(members).last(half), score) / width_of(std::span(members).first(half), score);
  return differ_in_width(ratio, half, half) ? std::optional(ratio) : std::nullopt;
}

/// Wilson and Hilferty's normal form of χ².
std::optional<double> plain_overdispersion(const Score& score) {
  const double freedom = static_cast<double>(score.residuals.size()) - static_cast<double>(score.at.size());
  double squares = 0;
  for (const double residual : score.residuals) squares += residual * residual;
  const double variance = 2 / (9 * freedom);
  constexpr double telling = 1.5;
  const bool is_plain = freedom > 0 && squares > telling * freedom &&
                        std::cbrt(squares / freedom) > 1 - variance + plain_excess * std::sqrt(variance);
  return is_plain ? std::optional(std::sqrt(squares / freedom)) : std::nullopt;
}

}  // namespace

std::vector<Misfit> find_misfits(const Likelihood& likelihood, const Score& optimum) {
  const FitProblem& problem = likelihood.problem;
  std::vector<Misfit> found;
  if (optimum.is_exact) return found;
  // For each observable, a series from each experiment.
  std::map<std::string, std::vector<Members>> groups;
  std::vector<Members> all_series;
  std::size_t next = 0;
  for (const Experiment& experiment : problem.experiments) {
    std::map<std::string, Members> own;
    for (const Measurement& each : experiment.measurements)
      own[problem.observables[each.observable].name].push_back(next++);
    for (const auto& [name, members] : own) groups[name].push_back(members);
  }
  const Observable& first = problem.observables.front();
  const bool has_counts = first.noise.distribution == Noise::Distribution::poisson;
  const bool shares_spread = !first.spread && !has_counts;
  const auto is_laplace = [](const Observable& each) {
    return each.noise.distribution == Noise::Distribution::laplace;
  };
  const bool has_long_tails = std::ranges::any_of(problem.observables, is_laplace);
  std::vector<std::tuple<double, std::size_t, std::string>> widths;
  for (const auto& [name, series] : groups) {
    Members members;
    for (const Members& each : series) members.insert(members.end(), each.begin(), each.end());
    std::vector<Members> in_time;
    for (const Members& each : series) all_series.push_back(in_time.emplace_back(one_at_each_time(each, likelihood)));
    if (const auto size = plain_correlation(in_time, optimum)) found.push_back({Misfit::Kind::correlated, *size, name});
    if (members.size() < fewest_tested || has_long_tails) continue;
    const auto outlier = has_counts ? std::nullopt : outlier_among(members, optimum);
    if (outlier) std::erase(members, outlier->measurement);
    const auto unevenness = shares_spread ? plain_unevenness(members, optimum) : std::nullopt;
    if (unevenness) found.push_back({Misfit::Kind::uneven, *unevenness, name});
    if (outlier && !unevenness) found.emplace_back(*outlier).observable = name;
    widths.emplace_back(width_of(members, optimum), members.size(), name);
  }
  const auto together = plain_correlation(all_series, optimum);
  if (together && std::ranges::count(found, Misfit::Kind::correlated, &Misfit::kind) == 0)
    found.push_back({Misfit::Kind::correlated, *together});
  std::ranges::sort(widths);
  if (shares_spread && widths.size() > 1) {
    const auto& [least, few, narrow] = widths.front();
    const auto& [most, many, wide] = widths.back();
    if (differ_in_width(most / least, many, few)) found.push_back({Misfit::Kind::wider, most / least, wide, narrow});
  }
  if (const auto size = shares_spread || has_long_tails ? std::nullopt : plain_overdispersion(optimum))
    found.push_back({Misfit::Kind::too_wide, *size});
  return found;
}

}  // namespace rxn
