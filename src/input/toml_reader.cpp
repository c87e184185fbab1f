#include "input/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "input/numbers.hpp"
#include "input/text.hpp"

namespace apsis::input {
namespace {

struct Document {
  std::string name;
  toml::table root;
};

std::shared_ptr<const Document> parse_document(const std::filesystem::path& path) {
  const std::string text = read_text(path, 8);
  try {
    return std::make_shared<const Document>(Document{path.string(), toml::parse(text)});
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw InputError(fmt::format("{}, line {}: {} is not TOML ({})", path.string(), line,
                                 excerpt(trimmed(lines[line - 1])), error.description()));
  }
}

}  // namespace

struct TomlValue::Node {
  std::shared_ptr<const Document> document;
  const toml::node* value = nullptr;
  std::string name;  ///< the key, after those of the tables around it

  [[nodiscard]] TomlValue inner(const toml::node& inside, std::string_view key = {}) const {
    const std::string_view dot = name.empty() || key.empty() ? "" : ".";
    return TomlValue(std::make_shared<const Node>(
        Node{document, &inside, fmt::format("{}{}{}", name, dot, key)}));
  }
};

TomlValue::TomlValue(const std::filesystem::path& path) {
  const auto document = parse_document(path);
  node_ = std::make_shared<const Node>(Node{document, &document->root, ""});
}

void TomlValue::fail(std::string_view reason) const {
  const Document& document = *node_->document;
  if (node_->value == &document.root) throw Located(fmt::format("{}: {}", document.name, reason));
  throw Located(
      fmt::format("{}, line {}: {}", document.name, node_->value->source().begin.line, reason));
}

bool TomlValue::is_text() const { return node_->value->is_string(); }

bool TomlValue::is_list() const { return node_->value->is_array(); }

bool TomlValue::is_table() const { return node_->value->is_table(); }

double TomlValue::number() const {
  if (const auto* real = node_->value->as_floating_point()) return real->get();
  if (const auto* integer = node_->value->as_integer()) return static_cast<double>(integer->get());
  if (!is_text()) fail(fmt::format("{} needs a number", node_->name));
  const std::optional<double> number = to_number(text());
  if (!number) fail(fmt::format("{} needs a number, not {}", node_->name, excerpt(text())));
  return *number;
}

int TomlValue::whole() const {
  return blame([&] { return to_whole(node_->name, number()); });
}

bool TomlValue::flag() const {
  if (const auto* boolean = node_->value->as_boolean()) return boolean->get();
  const std::string word = is_text() || node_->value->is_number() ? folded(text()) : "";
  if (word == "true" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "no" || word == "0") return false;
  fail(fmt::format("{} must be true or false", node_->name));
}

std::string TomlValue::text() const {
  if (const auto* string = node_->value->as_string()) return string->get();
  if (node_->value->is_number()) return fmt::format("{}", number());
  if (const auto* time = node_->value->as_time()) {
    const auto [hour, minute, second, nanosecond] = time->get();
    return fmt::format("{}:{}:{}.{:09}", hour, minute, second, nanosecond);
  }
  fail(fmt::format("{} needs text in quotes", node_->name));
}

std::vector<TomlValue> TomlValue::items() const {
  if (!is_list()) fail(fmt::format("{} needs a list in [ ]", node_->name));
  std::vector<TomlValue> all;
  for (const toml::node& item : *node_->value->as_array()) all.push_back(node_->inner(item));
  return all;
}

void TomlValue::allow_keys(std::initializer_list<std::string_view> keys) const {
  if (!is_table()) fail(fmt::format("{} needs a table of keys and values", node_->name));
  for (const auto& [key, value] : *node_->value->as_table()) {
    if (std::ranges::find(keys, folded(key.str())) != keys.end()) continue;
    node_->inner(value).fail(fmt::format("the key {} is unknown{}{}: {}", excerpt(key.str()),
                                         node_->name.empty() ? "" : " in ", node_->name,
                                         suggestion(key.str(), keys)));
  }
}

std::optional<TomlValue> TomlValue::find(std::string_view key) const {
  if (!is_table()) return std::nullopt;
  std::optional<TomlValue> found;
  for (const auto& [written, value] : *node_->value->as_table()) {
    if (folded(written.str()) != key) continue;
    if (found) found->fail(fmt::format("{} is given twice, in two spellings", key));
    found = node_->inner(value, key);
  }
  return found;
}

TomlValue TomlValue::at(std::string_view key) const {
  const std::optional<TomlValue> found = find(key);
  if (!found) fail(fmt::format("{} needs the key \"{}\"", node_->name, key));
  return *found;
}

}  // namespace apsis::input
