// A piece of configuration that knows where it came from: a YAML file, an inventory, the page or the command
// line. Every scalar is text until a key says what it means, so that `007` and `ON` stay as written. Reading
// a node as something that it is not throws UsageError.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/files/usage_error.hpp"
#include "protocol/support/time.hpp"

namespace planar::app {

// Room for 20,000 displays with every key. A YAML alias counts as all the nodes that it expands to.
inline constexpr std::size_t most_nodes = 1'500'000;
inline constexpr const char* too_many_nodes = "the file holds too many values: over 1,500,000";

struct Node {
  enum class Shape { nothing, scalar, list, map };
  using Ptr = std::shared_ptr<const Node>;
  struct Entry {
    Ptr key;
    Ptr value;
  };

  Shape shape = Shape::nothing;
  std::string scalar{};
  std::vector<Ptr> items{};
  std::vector<Entry> entries{};
  std::shared_ptr<const std::string> source{};
  std::size_t line = 0;  // 0 where the source has no lines

  std::string where() const;
  [[noreturn]] void refuse(const std::string& problem, Mistake::Cause cause = Mistake::Cause::wrong) const;
  template <typename T>
  T value_or_refuse(Expected<T> result) const {
    if (!result) refuse(result.error());
    return or_refuse(std::move(result));
  }

  // A map's value for `key`. Null where it is absent or empty.
  const Node* find(std::string_view key) const;
  // Throws for a key that is not in `known`, and suggests the most similar one. `what` is this map's name.
  void expect_keys(std::string_view what, const std::vector<std::string>& known) const;

  // `what` is the key whose value this is.
  const std::string& text(std::string_view what) const;
  // The text as a name for people to read: on one line, with single spaces.
  std::string label(std::string_view what) const;
  bool boolean(std::string_view what) const;
  int number(std::string_view what, int low, int high) const;
  Duration duration(std::string_view what, Duration low, Duration high) const;
  // A list's items, or this scalar alone.
  std::vector<const Node*> one_or_many() const;
};

// For the text of any key or value that a file has at `at`.
void check_scalar(std::string_view text, const Node& at);

// Also accepts the scientific notation that a spreadsheet may use, such as 1.92E+04.
std::optional<int> parse_whole_number(std::string_view text);

// Adds `key: value` to a map. The nodes that this makes get the map's source and line.
void add_entry(Node& map, std::string key, Node value);
void add_entry(Node& map, std::string key, std::string value);
Node child_of(const Node& parent, Node::Shape shape, std::string scalar = {});
Node command_line_map();

}  // namespace planar::app
