#include "app/files/node.hpp"

#include <algorithm>

#include "protocol/support/duration_text.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

std::string Node::where() const { return line == 0 ? *source : fmt::format("{}:{}", *source, line); }

void Node::refuse(const std::string& problem, Mistake::Cause cause) const {
  throw Mistake(where(), problem, cause, scalar);
}

const Node* Node::find(std::string_view key) const {
  const auto found =
      std::ranges::find_if(entries, [&](const Entry& entry) { return entry.key->scalar == key; });
  return found == entries.end() || found->value->shape == Shape::nothing ? nullptr : found->value.get();
}

void Node::expect_keys(std::string_view what, const std::vector<std::string>& known) const {
  if (shape != Shape::map)
    refuse(fmt::format("{} must be a map of keys, such as `{}: ...`", what, known.front()));
  for (const auto& entry : entries) {
    const auto& key = entry.key->scalar;
    if (std::ranges::count(known, key) > 0) continue;
    // Messages show only the start of an unknown key, because YAML can take a secret for part of a key, as in
    // `{password: sec,ret}` or `password:secret`.
    const bool has_value = entry.value->shape != Shape::nothing;
    const auto shown = key.substr(0, key.find_first_of(has_value ? ":=" : ":= "));
    if (std::ranges::count(known, shown) > 0)
      entry.key->refuse(fmt::format("{} needs a colon and a plain space after it", shown));
    if (!has_value && &entry != entries.data() && std::prev(&entry)->key->line == entry.key->line)
      entry.key->refuse("inside { }, put a value that holds a comma in quotes");
    if (shown.find("\u00A0") != std::string::npos)
      entry.key->refuse("this line holds no-break spaces, as text from a web page does; type plain ones");
    entry.key->refuse(fmt::format("unknown key {} in {}; the nearest known key is \"{}\"",
                                  text::quoted(shown), what, text::nearest(shown, known)));
  }
}

const std::string& Node::text(std::string_view what) const {
  if (shape != Shape::scalar)
    refuse(fmt::format("{} must be a single value; put text with {{ }} or [ ] in quotes", what));
  return scalar;
}

std::string Node::label(std::string_view what) const {
  auto result = text::collapse(text::trim(text(what)), " \t\r\n", " ");
  if (text::printable(result) != result)
    refuse(fmt::format("{} can't hold control characters, as {} does", what, text::quoted(scalar)));
  return result;
}

bool Node::boolean(std::string_view what) const {
  const auto word = text::lower(text::trim(text(what)));
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  refuse(fmt::format("{} must be true or false, not {}", what, text::quoted(scalar)));
}

int Node::number(std::string_view what, int low, int high) const {
  const auto value = parse_whole_number(text(what));
  if (value && *value >= low && *value <= high) return *value;
  refuse(
      fmt::format("{} must be a whole number from {} to {}, not {}", what, low, high, text::quoted(scalar)));
}

Duration Node::duration(std::string_view what, Duration low, Duration high) const {
  const auto value = parse_duration(text(what));
  if (!value) refuse(fmt::format("{}: {}", what, value.error()));
  if (*value >= low && *value <= high) return *value;
  refuse(fmt::format("{} must be from {} to {}", what, duration_text(low), duration_text(high)));
}

std::vector<const Node*> Node::one_or_many() const {
  if (shape != Shape::list) return {this};
  std::vector<const Node*> nodes(items.size());
  std::ranges::transform(items, nodes.begin(), &Ptr::get);
  return nodes;
}

void check_scalar(std::string_view text, const Node& at) {
  constexpr std::size_t longest_scalar = 4096;
  if (text.size() > longest_scalar)
    at.refuse(fmt::format("a value is over the limit of {} bytes", longest_scalar));
  if (text.find('\0') != std::string::npos) at.refuse("a value can't hold a zero byte");
}

std::optional<int> parse_whole_number(std::string_view text) {
  return text::whole_number(text::without_exponent(text::trim(text)));
}

void add_entry(Node& map, std::string key, Node value) {
  map.entries.push_back({std::make_shared<const Node>(child_of(map, Node::Shape::scalar, std::move(key))),
                         std::make_shared<const Node>(std::move(value))});
}

void add_entry(Node& map, std::string key, std::string value) {
  add_entry(map, std::move(key), child_of(map, Node::Shape::scalar, std::move(value)));
}

Node child_of(const Node& parent, Node::Shape shape, std::string scalar) {
  return {.shape = shape, .scalar = std::move(scalar), .source = parent.source, .line = parent.line};
}

Node command_line_map() {
  return {.shape = Node::Shape::map, .source = std::make_shared<const std::string>("the command line")};
}

}  // namespace planar::app
