#include "app/config/yaml_document.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "protocol/text.hpp"

namespace planar::app {
namespace {

// Room for 20,000 displays with every key. An alias counts as all that it stands for.
constexpr std::size_t most_nodes = 1'500'000;
constexpr std::size_t deepest_nesting = 16;
constexpr std::size_t most_map_keys = 1000;
constexpr std::size_t longest_scalar = 4096;

// `$${` is how to write `${` itself.
std::string expand_variables(const Node& node) {
  std::string_view rest = node.scalar;
  std::string result;
  for (auto start = rest.find("${"); start != std::string_view::npos; start = rest.find("${")) {
    const auto end = rest.find('}', start);
    const bool escaped = start > 0 && rest[start - 1] == '$';
    const std::string name(rest.substr(start + 2, end == std::string_view::npos ? 0 : end - start - 2));
    const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (escaped || name.empty() || !std::ranges::all_of(name, in_name)) {
      result.append(rest.substr(0, escaped ? start - 1 : start)).append("${");
      rest.remove_prefix(start + 2);
      continue;
    }
    const char* value = std::getenv(name.c_str());
    if (!value) node.refuse(fmt::format("the environment variable {} is not set", name));
    result.append(rest.substr(0, start)).append(value);
    rest.remove_prefix(end + 1);
  }
  return result.append(rest);
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const std::string& source) : source_(std::make_shared<const std::string>(source)) {}

  Node::Ptr root() const {
    return root_ ? root_ : std::make_shared<const Node>(Node{.source = source_, .line = 1});
  }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor = 0;
    std::size_t nodes_before = 0;
    Node::Ptr key{};
  };

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (++documents_ > 1000) make(mark, Node::Shape::nothing).refuse("not valid YAML");
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(mark, Node::Shape::nothing), anchor, 1);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    auto node = make(mark, Node::Shape::scalar);
    // Home Assistant's `!secret x` would otherwise give a password of "x".
    if (tag.size() > 1 && tag.starts_with('!'))
      node.refuse("YAML tags are not understood; quote text that starts with !, or use ${NAME}");
    if (value.size() > longest_scalar)
      node.refuse(fmt::format("a value is over the limit of {} bytes", longest_scalar));
    node.scalar = value;
    const bool is_key = !open_.empty() && open_.back().node.shape == Node::Shape::map && !open_.back().key;
    if (!is_key) node.scalar = expand_variables(node);
    const auto size = 1 + node.scalar.size() / 64;
    count(node, size);
    add(std::move(node), anchor, size);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto here = make(mark, Node::Shape::nothing);
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) here.refuse("an alias can't stand inside its own anchor");
    count(here, found->second.second);
    place(found->second.first);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value) override {
    open(make(mark, Node::Shape::list), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value) override {
    open(make(mark, Node::Shape::map), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  Node make(const YAML::Mark& mark, Node::Shape shape) {
    Node node{.shape = shape, .source = source_, .line = static_cast<std::size_t>(mark.line) + 1};
    count(node, 1);
    return node;
  }

  void count(const Node& at, std::size_t nodes) {
    nodes_ += nodes;
    if (nodes_ > 2 * most_nodes)
      at.refuse("the file holds too many values, counting what its aliases expand to");
  }

  void open(Node node, YAML::anchor_t anchor) {
    if (open_.size() == deepest_nesting)
      node.refuse(fmt::format("nested more than {} deep", deepest_nesting));
    open_.push_back({std::move(node), anchor, nodes_});
  }

  void close() {
    auto closed = std::move(open_.back());
    open_.pop_back();
    merge(closed.node);
    add(std::move(closed.node), closed.anchor, nodes_ - closed.nodes_before + 1);
  }

  static bool has_key(const Node& map, const std::string& key) {
    return std::ranges::any_of(map.entries,
                               [&](const Node::Entry& entry) { return entry.key->scalar == key; });
  }

  static void merge(Node& map) {
    const auto marker =
        std::ranges::find_if(map.entries, [](const Node::Entry& entry) { return entry.key->scalar == "<<"; });
    if (marker == map.entries.end()) return;
    const auto others = marker->value;
    map.entries.erase(marker);
    for (const auto* other : others->one_or_many()) {
      if (other->shape != Node::Shape::map) map.refuse("<< takes a map, or a list of maps");
      if (map.entries.size() + other->entries.size() > 100) map.refuse("<< merges too many keys");
      for (const auto& entry : other->entries) {
        if (!has_key(map, entry.key->scalar)) map.entries.push_back(entry);
      }
    }
  }

  void add(Node node, YAML::anchor_t anchor, std::size_t size) {
    auto shared = std::make_shared<const Node>(std::move(node));
    if (anchor != YAML::NullAnchor) anchors_[anchor] = {shared, size};
    place(std::move(shared));
  }

  void place(Node::Ptr node) {
    if (open_.empty()) {
      if (node->shape == Node::Shape::nothing) return;
      if (root_) node->refuse("a second YAML document starts here, and a configuration is just one");
      root_ = std::move(node);
      return;
    }
    auto& parent = open_.back();
    if (parent.node.shape == Node::Shape::list) {
      parent.node.items.push_back(std::move(node));
    } else if (parent.key) {
      parent.node.entries.push_back({std::exchange(parent.key, nullptr), std::move(node)});
    } else {
      if (node->shape != Node::Shape::scalar)
        node->refuse("a key must be text; put a value with { } in quotes");
      if (has_key(parent.node, node->scalar))
        node->refuse(fmt::format("the key {} is given twice", text::quoted(node->scalar)));
      if (parent.node.entries.size() == most_map_keys) node->refuse("a map has too many keys");
      parent.key = std::move(node);
    }
  }

  std::shared_ptr<const std::string> source_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::pair<Node::Ptr, std::size_t>> anchors_;  // each with its size
  Node::Ptr root_;
  std::size_t nodes_ = 0;
  int documents_ = 0;
};

// yaml-cpp scans a whole [...] or {...} before it reports any of it, at some 300 bytes a token.
void refuse_too_many_tokens(const std::string& text, const std::string& source) {
  const auto marks = std::ranges::count_if(text, [](char c) { return c == ',' || c == '[' || c == '{'; });
  if (static_cast<std::size_t>(marks) > most_nodes / 3)
    throw UsageError(source + ": the file holds too many values");
}

}  // namespace

Node::Ptr parse_yaml(const std::string& text, const std::string& source) {
  refuse_too_many_tokens(text, source);
  std::istringstream stream(text);
  TreeBuilder builder(source);
  try {
    for (YAML::Parser parser(stream); parser.HandleNextDocument(builder);) {
    }
  } catch (const YAML::Exception& error) {
    const bool has_tabs = text.find("\n\t") != std::string::npos;
    throw UsageError(fmt::format("{}:{}: not valid YAML: {}{}", source, error.mark.line + 1,
                                 error.msg.substr(0, error.msg.find(':')),
                                 has_tabs ? " (YAML is indented with spaces, never tabs)" : ""));
  }
  return builder.root();
}

}  // namespace planar::app
