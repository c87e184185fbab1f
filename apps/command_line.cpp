#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cmath>

#include "apsis/error.hpp"
#include "apsis/version.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace apsis::app {
namespace {

// CLI11 would round twice, through long double, and so name another orbit than a run file does.
void read_value(std::string_view text, double& number) {
  number = input::to_number(text).value_or(NAN);
  if (std::isnan(number)) throw InputError(fmt::format("\"{}\" is not a number", text));
}

void read_value(std::string_view text, int& number) {
  double real = 0;
  read_value(text, real);
  number = input::to_whole("the value", real);
}

void read_value(std::string_view text, std::string& word) {
  if (text.empty()) throw InputError("the value is empty");
  word = text;
}

template <class Number>
void read_value(std::string_view text, std::optional<Number>& number) {
  read_value(text, number.emplace());
}

void read_value(std::string_view text, std::vector<double>& numbers) {
  numbers.clear();
  for (std::string& item : CLI::detail::split(std::string(text), ',')) {
    read_value(CLI::detail::trim(item), numbers.emplace_back());
  }
}

struct ReaderOf {
  Option::Reader operator()(const Option::Reader& reader) const { return reader; }
  Option::Reader operator()(bool* /*flag*/) const { return {}; }
  template <class T>
  Option::Reader operator()(T* value) const {
    return [value](const std::string& text) { read_value(text, *value); };
  }
};

std::string starting_value(const Option::Target& target) {
  if (const auto* real = std::get_if<double*>(&target)) return fmt::format("{}", **real);
  if (const auto* whole = std::get_if<int*>(&target)) return fmt::format("{}", **whole);
  if (const auto* word = std::get_if<std::string*>(&target)) return **word;
  return {};
}

void declare(CLI::App& parser, const Option& option) {
  if (const auto* flag = std::get_if<bool*>(&option.target)) {
    parser.add_flag_callback(
        option.name, [set = *flag] { *set = true; }, option.help);
    return;
  }
  const auto read_all = [name = option.name,
                         read = std::visit(ReaderOf{}, option.target)](const CLI::results_t& all) {
    try {
      for (const std::string& text : all) read(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name, error.what()));
    }
    return true;
  };
  const std::string start = option.required ? "" : starting_value(option.target);
  const std::string help =
      start.empty() ? option.help : fmt::format("{} (default {})", option.help, start);
  CLI::Option* added = parser.add_option(option.name, CLI::callback_t(read_all), help);
  added->required(option.required)->type_name(option.value_name);
  if (option.repeatable) added->take_all();
}

/// A guess among the subcommands, or among the options of the one chosen.
std::string guess_at(std::string_view word, const CLI::App& parser) {
  std::vector<std::string> names;
  for (const CLI::App* command : parser.get_subcommands({})) names.push_back(command->get_name());
  for (const CLI::Option* option : parser.get_options()) {
    if (!option->get_positional()) names.push_back(option->get_name());
  }
  const auto meant = input::likely_meant(word.substr(0, word.find('=')),
                                         std::vector<std::string_view>(names.begin(), names.end()));
  return meant ? fmt::format(" (did you mean \"{}\"?)", *meant) : "";
}

/// An unknown word is the likely cause of any other complaint, so it is named first.
std::string complaint(const CLI::App& program, const CLI::ParseError& error) {
  const auto chosen = program.get_subcommands();
  const auto unknown = program.remaining(true);
  std::string reason = error.what();
  if (!unknown.empty()) {
    reason = fmt::format("\"{}\" is not understood{}", unknown.front(),
                         guess_at(unknown.front(), chosen.empty() ? program : *chosen.front()));
  }
  return fmt::format("{}; see apsis {}--help", reason,
                     chosen.empty() ? "" : chosen.front()->get_name() + " ");
}

}  // namespace

Invocation parse_command_line(std::span<const char* const> words,
                              std::span<const std::unique_ptr<Command>> commands) {
  CLI::App program(
      "The gravitational self-force on eccentric Schwarzschild orbits (G = c = M = 1).", "apsis");
  program.set_version_flag("--version", fmt::format("apsis {}", version()));
  program.require_subcommand(1);
  program.get_formatter()->column_width(34);
  program.get_formatter()->label("REQUIRED", "(required)");
  program.footer("apsis SUBCOMMAND --help lists the options of each.");

  Invocation invocation;
  for (const auto& command : commands) {
    const Usage usage = command->usage();
    CLI::App& parser = *program.add_subcommand(usage.name, usage.summary);
    parser.footer("Example: " + usage.example);
    parser.callback([&invocation, &command, options = usage.options] {
      for (const Option& option : options) {
        if (option.finish) option.finish();
      }
      invocation.command = command.get();
    });
    for (const Option& option : usage.options) declare(parser, option);
  }

  try {
    program.parse(static_cast<int>(words.size()), words.data());
  } catch (const CLI::CallForHelp&) {
    invocation.text = program.help();
  } catch (const CLI::CallForVersion& request) {
    invocation.text = fmt::format("{}\n", request.what());
  } catch (const CLI::ParseError& error) {
    throw InputError(complaint(program, error));
  }
  return invocation;
}

}  // namespace apsis::app
