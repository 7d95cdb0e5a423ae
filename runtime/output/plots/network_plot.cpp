#include <fmt/format.h>

#include "lang/symbolic/transform.hpp"
#include "runtime/output/figure/chart.hpp"
#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/graph_layout.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn {
namespace {

constexpr std::size_t most_drawn = 100;

/// Species and reactions are both nodes.
class Diagram {
 public:
  explicit Diagram(const Model& model) : model_(model) {
    for (const Quantity& species : model.species) node_of(species.symbol);
    for (const Reaction& reaction : model.reactions) add(reaction);
  }

  void draw(Sheet& sheet) {
    std::vector<Point> sizes;
    for (const Node& node : nodes_) sizes.push_back(node.size);
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (const Link& link : links_) pairs.emplace_back(link.from, link.to);
    centres_ = lay_out_graph(sizes, pairs);
    Interval across = 0;
    Interval down = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      across = hull(across, {box(i).least.x, box(i).greatest.x});
      down = hull(down, {box(i).least.y, box(i).greatest.y});
    }
    sheet.figure.width = std::max(sheet.figure.width, std::ceil(across.width()) + 40);
    const Point shift{sheet.figure.width / 2 - across.middle(), sheet.add_space(down.width() + 40) + 20 - down.low};
    for (Point& centre : centres_) centre = centre + shift;
    for (const Link& link : links_) draw_link(sheet, link);
    for (std::size_t i = 0; i < nodes_.size(); ++i) draw_node(sheet, i);
  }

 private:
  enum class Sort : std::uint8_t { species, held, reaction, nothing };
  struct Node {
    Sort sort;
    std::string label;
    Point size;
  };
  struct Link {
    std::size_t from, to;
    Expr coefficient;
    bool only_influences = false;
  };

  static double font_size(Sort sort) { return sort == Sort::reaction ? 11 : 13; }

  std::size_t add_node(Sort sort, const std::string& label) {
    const std::string text = shortened_label(label, font_size(sort), 170);
    const double padding = sort == Sort::species || sort == Sort::held ? 20 : 8;
    nodes_.push_back({sort, text, {std::max(label_width(text, font_size(sort)), 10.0) + padding, 10 + padding}});
    return nodes_.size() - 1;
  }

  std::size_t node_of(const Expr& symbol) {
    if (!species_.contains(symbol))
      species_[symbol] =
          add_node(symbol.is(Role::species) ? Sort::species : Sort::held, quantity_label(model_.quantity(symbol)));
    return species_[symbol];
  }

  void add(const Reaction& reaction) {
    const bool is_equation = reaction.law == Reaction::Law::equation;
    const std::size_t node =
        add_node(Sort::reaction,
                 is_equation ? fmt::format("d{}/d{}", label_of(reaction.products[0].symbol), label_of(Expr::time()))
                             : label_of(reaction.rate));
    for (const auto& [symbol, coefficient] : reaction.reactants) links_.push_back({node_of(symbol), node, coefficient});
    for (const auto& [symbol, coefficient] : reaction.products) links_.push_back({node, node_of(symbol), coefficient});
    for (const Expr& species : symbols(reaction.rate, Role::species)) {
      if (std::ranges::count(reaction.reactants, species, &Participant::symbol) == 0)
        links_.push_back({node_of(species), node, 1, true});
    }
    if (reaction.reactants.empty() && !is_equation) links_.push_back({add_node(Sort::nothing, "∅"), node, 1});
    if (reaction.products.empty()) links_.push_back({node, add_node(Sort::nothing, "∅"), 1});
  }

  [[nodiscard]] Rectangle box(std::size_t node, double margin = 0) const {
    return Rectangle::around(centres_[node], nodes_[node].size.x + margin, nodes_[node].size.y + margin);
  }

  void draw_link(Sheet& sheet, const Link& link) const {
    const Point from = centres_[link.from];
    const Point to = centres_[link.to];
    const Point side = (to - from).normal().unit();
    const bool has_return =
        std::ranges::any_of(links_, [&](const Link& other) { return other.from == link.to && other.to == link.from; });
    constexpr int pieces = 24;
    Polyline arc;
    for (int i = 0; i <= pieces; ++i) {
      const double share = static_cast<double>(i) / pieces;
      arc.push_back(from + (to - from) * share + side * (has_return ? 52 * share * (1 - share) : 0));
    }
    const auto parts =
        parts_where(arc, [&](Point at) { return !box(link.from, 3).contains(at) && !box(link.to, 4).contains(at); });
    if (parts.empty()) return;
    const Polyline& line = parts.front();
    const Pen pen = link.only_influences ? Pen{ink::series[1], 1.1, Dash::dashed} : Pen{ink::text, 1.1};
    sheet.draw(Path{{simplified(line, 0.05)}, pen});
    if (const auto near_end = heading_after(line, std::max(0.0, length_of(line) - 5)))
      sheet.draw(arrowhead({line.back(), (line.back() - near_end->at).unit()}, 7, pen.colour));
    sheet.add_key(link.only_influences ? "acts on the rate" : "is used or made", pen);
    if (link.coefficient.is_one()) return;
    const std::string text = shortened_label(label_of(link.coefficient), 10, 70);
    const double clearance = 7 + std::abs(side.x) * label_width(text, 10) / 2 + std::abs(side.y) * 3;
    sheet.draw(Label{line[line.size() / 2] + side * clearance + Point{0, 3.5}, text, Anchor::middle, 10, ink::faint});
  }

  void draw_node(Sheet& sheet, std::size_t index) const {
    const Node& node = nodes_[index];
    if (node.sort == Sort::reaction) {
      sheet.draw(Path{{rounded_rectangle(box(index), 2)}, {ink::grid, 0}, ink::grid});
      sheet.add_key("a reaction, with its rate", ink::faint);
    } else if (node.sort != Sort::nothing) {
      const Pen pen{ink::series[0], 1.5, node.sort == Sort::held ? Dash::short_dashed : Dash::solid};
      sheet.draw(Path{{rounded_rectangle(box(index), 11)}, pen, ink::paper});
      if (node.sort == Sort::held) sheet.add_key("held constant", pen);
    }
    sheet.draw(Label{centres_[index] + Point{0, 0.35 * font_size(node.sort)}, node.label, Anchor::middle,
                     font_size(node.sort), node.sort == Sort::nothing ? ink::faint : ink::text});
  }

  const Model& model_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  ExprMap<std::size_t> species_;
  std::vector<Point> centres_;
};

}  // namespace

Figure network_plot(const Model& model, const PlotOptions& options) {
  if (model.reactions.empty()) throw InputError("the model has no reactions to draw");
  if (model.species.size() + model.reactions.size() > most_drawn) {
    throw InputError(fmt::format(
        "the model has more than the limit of {} species and reactions that a diagram can show", most_drawn));
  }
  Sheet sheet(options.has_title ? model.title : "");
  Diagram(model).draw(sheet);
  return sheet.finish(fmt::format(
      "A diagram of {} species and {} reactions, with arrows from what each reaction uses to what it makes.",
      model.species.size(), model.reactions.size()));
}

}  // namespace rxn
