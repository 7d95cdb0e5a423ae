#pragma once

#include "lang/syntax/building_rules.hpp"

/// One statement of a `.rxn` file. Each token skips the blanks before it; an operator skips line ends after it too.
namespace rxn::grammar {

using pegtl::at;
using pegtl::digit;
using pegtl::not_at;
using pegtl::one;
using pegtl::opt;
using pegtl::plus;
using pegtl::seq;
using pegtl::sor;
using pegtl::star;
using syntax::Expected;
using syntax::Form;

// clang-format off
template <char32_t... Codes> using any_of = pegtl::utf8::one<Codes...>;
template <Form F, class... Rules> using node = build<F, false, seq<Rules...>>;
template <Form F, class... Rules> using fold = build<F, true, seq<Rules...>>;
template <class... Rules> using token = seq<blanks<false>, Rules...>;
template <class... Rules> using infix = token<Rules..., blanks<true>>;
template <class Rule, class Separator> using list = seq<Rule, star<Separator, Rule>>;

// Words and signs, in the forms that documents give them.
struct name_start : character<starts_name> {};
struct name_rest : character<continues_name> {};
template <class Letters> using word = token<Letters, not_at<name_rest>>;
#define RXN_WORD(letters) word<TAO_PEGTL_STRING(letters)>
struct minus : character<is_minus> {};
struct times : any_of<U'*', U'·', U'×', U'⋅', U'∗', U'∙', U'•'> {};
struct over : any_of<U'/', U'÷', U'∕', U'⁄'> {};
struct prime : any_of<U'\'', U'′', U'’', U'´'> {};
struct comma : infix<one<','>> {};
struct equals : infix<one<'='>, not_at<one<'=', '>'>>> {};
struct defined_as : infix<sor<seq<one<':'>, one<'='>>, any_of<U'≔'>>> {};
struct colon : infix<one<':'>, not_at<one<'='>>> {};

struct quoted_name : sor<TAO_PEGTL_STRING("`t`"), TAO_PEGTL_STRING("`pi`")> {};
struct name : node<Form::name, sor<seq<name_start, star<name_rest>>, quoted_name>> {};
struct decimal : sor<seq<plus<digit>, opt<one<'.'>, star<digit>>>, seq<one<'.'>, plus<digit>>> {};
struct number : node<Form::number, decimal, opt<one<'e', 'E'>, opt<sor<one<'+'>, minus>>, plus<digit>>> {};

template <class Close>
using quoted = pegtl::until<Close, sor<seq<one<'\\'>, one<'"', '\\'>>, pegtl::utf8::not_one<U'\n'>>>;
struct string : node<Form::string, sor<
    seq<one<'"'>, quoted<one<'"'>>>,
    seq<any_of<U'"', U'“', U'”', U'„', U'«'>, quoted<any_of<U'”', U'“', U'"', U'»'>>>,
    seq<any_of<U'\'', U'‘'>, quoted<seq<any_of<U'\'', U'’'>, not_at<name_start>>>>>> {};

template <class... Rules>
using round = token<one<'('>, nested<true, seq<Rules..., expect<Expected::closing_bracket, token<one<')'>>>>>>;

// Expressions, from the tightest binding to the loosest.
struct expression;
struct unary;
template <class Rule> using operand = expect<Expected::operand, Rule>;
struct group : round<operand<expression>> {};
struct arguments : round<opt<expression, star<comma, operand<expression>>>> {};
struct concentration : node<Form::concentration, one<'['>, name, token<one<']'>>> {};
struct primary : sor<number, node<Form::call, name, arguments>, name, group, concentration> {};
struct raised : node<Form::raised_exponent, opt<any_of<U'⁻'>>,
                     plus<any_of<U'⁰', U'¹', U'²', U'³', U'⁴', U'⁵', U'⁶', U'⁷', U'⁸', U'⁹'>>> {};
struct inner_unary : nested<false, operand<unary>> {};
struct power : fold<Form::power, primary, opt<sor<seq<infix<one<'^'>>, inner_unary>, raised>>> {};
struct subtract : infix<minus, not_at<one<'>'>>> {};
struct unary : sor<power, node<Form::negation, subtract, inner_unary>, seq<infix<one<'+'>>, inner_unary>,
                   node<Form::square_root, any_of<U'√'>, inner_unary>> {};
struct product : fold<Form::product, unary, star<sor<seq<infix<times>, operand<unary>>,
                                                     node<Form::reciprocal, infix<over>, operand<unary>>>>> {};
struct added : seq<infix<one<'+'>>, operand<product>> {};
struct sum : fold<Form::sum, product, star<sor<added, node<Form::negation, subtract, operand<product>>>>> {};
struct comparator : node<Form::comparator, sor<seq<one<'<', '>', '=', '!'>, one<'='>>, one<'<', '>'>,
                                               any_of<U'≤', U'≥', U'≠', U'⩽', U'⩾'>>> {};
struct comparison : fold<Form::comparison, sum, star<comparator, blanks<true>, operand<sum>>> {};
struct opposite : sor<node<Form::opposite, RXN_WORD("not"),
                           at<token<sor<name_start, digit, one<'(', '[', '`'>>>>,
                           not_at<sor<RXN_WORD("and"), RXN_WORD("or"), RXN_WORD("in")>>,
                           nested<false, operand<opposite>>>,
                      comparison> {};
struct both : fold<Form::both, opposite, star<infix<RXN_WORD("and")>, operand<opposite>>> {};
struct expression : fold<Form::either, both, star<infix<RXN_WORD("or")>, operand<both>>> {};

// Reactions. A coefficient has no exponent, so that 2E3 is two of E3.
struct plain_number : node<Form::number, decimal> {};
struct coefficient : sor<fold<Form::product, plain_number, opt<node<Form::reciprocal, over, plain_number>>>, group> {};
struct participant : node<Form::participant,
                          sor<name, seq<coefficient, opt<token<times>>, expect<Expected::species, name>>>> {};
struct nothing : token<sor<any_of<U'∅', U'⌀'>, seq<one<'0'>, not_at<token<sor<name_rest, one<'.'>>>>>>> {};
struct side : node<Form::side, sor<nothing,
                                   seq<participant, star<infix<one<'+'>>, expect<Expected::species, participant>>>>> {};
struct rate : expect<Expected::rate, fold<Form::sum, not_at<minus>, product, star<added>>> {};
struct arrow_head : token<sor<seq<minus, one<'>'>>, seq<opt<minus>, any_of<U'→', U'⟶'>>>> {};
struct flux_head : token<sor<seq<one<'='>, one<'>'>>, any_of<U'⇒', U'⟹'>>> {};
struct forward_rate : node<Form::forward_rate, minus, rate, expect<Expected::arrow_head, arrow_head>> {};
struct backward_rate : node<Form::backward_rate, sor<seq<one<'<'>, minus>, any_of<U'←', U'⟵'>>, rate,
                            expect<Expected::arrow_tail, token<not_at<arrow_head>, minus>>> {};
struct forward_flux : node<Form::forward_flux, one<'='>, expression, expect<Expected::flux_head, flux_head>> {};
struct backward_flux : node<Form::backward_flux, one<'<'>, one<'='>, group, token<one<'='>>> {};
struct forward : sor<forward_rate, forward_flux> {};
struct backward : sor<backward_rate, backward_flux> {};
struct arrows : sor<seq<forward, opt<backward>>, seq<backward, opt<forward>>> {};
struct step : seq<arrows, blanks<true>, expect<Expected::side, side>> {};
struct reaction : node<Form::reaction, side, expect<Expected::arrow, step>, star<step>> {};

struct named_reaction : node<Form::named_reaction, name, colon, expect<Expected::species, reaction>> {};

// Definitions.
struct target : sor<name, concentration> {};
struct required_expression : operand<expression> {};
struct range : node<Form::range, RXN_WORD("in"), expect<Expected::range, token<one<'['>, nested<true, seq<
    required_expression, expect<Expected::range, comma>, required_expression,
    expect<Expected::closing_bracket, token<one<']'>>>>>>>> {};
struct primed : seq<target, token<prime>> {};
struct over_dt : seq<one<'d'>, sor<target, seq<token<one<'('>>, target, token<one<')'>>>>, token<over>, RXN_WORD("dt")> {};
struct equation : node<Form::equation, sor<seq<at<primed>, primed>, over_dt>, expect<Expected::equals, equals>,
                       required_expression> {};
struct value : node<Form::value, target, equals, required_expression, not_at<flux_head>, opt<range>> {};
struct start_value : node<Form::start_value, target, token<one<'('>>, token<one<'0'>>, token<one<')'>>, equals,
                          required_expression, opt<range>> {};
struct formula : node<Form::formula, target, defined_as, required_expression> {};
struct names : node<Form::names, opt<list<name, comma>>> {};
struct function : node<Form::function, name, token<one<'('>, nested<true, seq<names, token<one<')'>>>>>, defined_as,
                       required_expression> {};
struct module_use : node<Form::module_use, name, arguments> {};

// No keyword is reserved: it counts only where what follows could not continue another statement.
template <class Word> using keyword = seq<Word, at<token<sor<name_start, one<'[', '`'>>>>>;
// In `title' = 1`, the quote is a prime.
struct quote : token<sor<any_of<U'"', U'“', U'”', U'„', U'«', U'‘'>, seq<one<'\''>, not_at<token<one<'='>>>>>> {};
struct required_name : expect<Expected::name, name> {};
struct required_string : expect<Expected::string, string> {};
struct assignment : expect<Expected::assignment, node<Form::assignment, target, equals, required_expression>> {};
struct assignments : list<assignment, comma> {};
struct title : node<Form::title, RXN_WORD("title"), at<sor<quote, token<name_start>>>, required_string> {};
struct labelled_name : node<Form::labelled_name, required_name, opt<at<quote>, required_string>> {};
struct species : node<Form::species, keyword<RXN_WORD("species")>, list<labelled_name, comma>> {};
struct signed_species : node<Form::signed_species, keyword<RXN_WORD("signed")>, list<required_name, comma>> {};
struct compartment : node<Form::compartment, keyword<RXN_WORD("compartment")>, required_name,
                          opt<equals, required_expression>,
                          sor<seq<colon, node<Form::names, list<required_name, comma>>>, node<Form::names>>> {};
struct held : node<Form::held, keyword<RXN_WORD("const")>, target, opt<equals, required_expression, opt<range>>> {};
struct end_time : node<Form::end_time, RXN_WORD("simulate"), at<token<name_rest>>,
                       expect<Expected::to, RXN_WORD("to")>, required_expression> {};
struct start : node<Form::start, keyword<RXN_WORD("start")>, assignments> {};
struct use : node<Form::use, RXN_WORD("use"), sor<seq<at<quote>, required_string>, name>> {};
struct module_start : node<Form::module, keyword<RXN_WORD("module")>, required_name,
                           expect<Expected::module_parameters, round<names>>,
                           expect<Expected::module_body, seq<blanks<true>, one<'{'>>>> {};
struct module_end : node<Form::module_end, one<'}'>> {};

struct colon_on_this_line : pegtl::until<colon, pegtl::not_one<'\n', ';', '#'>> {};
template <Form F, class Word, class... Options>
using event = node<F, Word, at<sor<token<sor<name_rest, one<'.', '[', '`'>>>, colon_on_this_line>>, required_expression,
                   Options..., expect<Expected::colon, colon>, assignments>;
struct from_start : node<Form::from_start, RXN_WORD("from"), RXN_WORD("start")> {};
struct as_triggered : node<Form::as_triggered, RXN_WORD("as"), RXN_WORD("triggered")> {};
struct unless_undone : node<Form::unless_undone, RXN_WORD("unless"), RXN_WORD("undone")> {};
struct after : node<Form::after, RXN_WORD("after"), required_expression> {};
struct priority : node<Form::priority, RXN_WORD("priority"), required_expression> {};
struct events : sor<event<Form::at, RXN_WORD("at"), opt<priority>>, event<Form::every, RXN_WORD("every"), opt<priority>>,
                    event<Form::when, RXN_WORD("when"),
                          star<sor<from_start, after, priority, as_triggered, unless_undone>>>> {};

struct statement_end : at<token<sor<one<'\n', ';', '}'>, pegtl::eof>>> {};
template <class Word, class... Next> using keyword_before = seq<Word, at<Next...>>;
struct fast : node<Form::fast, keyword_before<RXN_WORD("fast"), token<sor<name_rest, any_of<U'(', U'∅', U'`'>>>>,
                   not_at<arguments, not_at<name>>, sor<named_reaction, reaction>> {};
struct algebraic_rule : node<Form::algebraic_rule, keyword_before<RXN_WORD("solve"), name, colon>, name, colon,
                             operand<sum>, expect<Expected::equals, sor<infix<one<'='>, one<'='>>, equals>>,
                             required_expression> {};
struct history : node<Form::history, keyword<RXN_WORD("history")>, target,
                      opt<token<one<'('>>, RXN_WORD("t"), token<one<')'>>>, expect<Expected::equals, equals>,
                      required_expression> {};
// `require(a)` is read as the use of a module, which it is if the model has one of that name.
struct requirement : node<Form::requirement,
                          keyword_before<RXN_WORD("require"), token<sor<name_rest, one<'(', '[', '`'>>>>,
                          not_at<arguments, sor<statement_end, defined_as, equals>>,
                          required_expression, opt<sor<colon, comma, at<quote>>, required_string>> {};
#undef RXN_WORD

struct statement : sor<module_start, module_end, seq<
    expect<Expected::statement, sor<title, species, signed_species, compartment, held, end_time, start, use, named_reaction, events,
                                    fast, algebraic_rule, history, requirement, value, equation, start_value, formula, function, module_use, reaction>>,
    expect<Expected::statement_end, statement_end>>> {};
struct lone_expression : seq<required_expression, expect<Expected::statement_end, token<pegtl::eof>>> {};
// clang-format on

}  // namespace rxn::grammar
