#include "app/files/yaml_document.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <utility>

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "app/files/text_file.hpp"
#include "app/files/yaml_quirks.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t deepest_nesting = 16;
// More than the 2,000 groups that a gateway takes, so that their own limit is the one that is met.
constexpr std::size_t most_map_keys = 4000;

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(const std::string& source, IfUnset if_unset)
      : source_(std::make_shared<const std::string>(source)), if_unset_(if_unset) {}

  Node::Ptr root() const {
    const Node empty{.shape = Node::Shape::map, .source = source_, .line = 1};
    return root_ ? root_ : std::make_shared<const Node>(empty);
  }

  // The line of the last node that was read.
  std::size_t line() const { return line_; }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor = 0;
    std::size_t nodes_before = 0;
    Node::Ptr key{};
    std::set<std::string_view> keys{};
  };

  void OnDocumentStart(const YAML::Mark& mark) override {
    // On some invalid input yaml-cpp reports empty documents for ever, so their number is limited.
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
    check_scalar(value, node);
    node.scalar = with_escapes_as_utf8(tag == "?" ? without_trailing_blanks(value) : value);
    const bool is_key = !open_.empty() && open_.back().node.shape == Node::Shape::map && !open_.back().key;
    if (!is_key) node.scalar = expand_variables(node, if_unset_);
    const auto for_length = node.scalar.size() / 64;
    count(node, for_length);
    add(std::move(node), anchor, 1 + for_length);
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
    line_ = static_cast<std::size_t>(mark.line) + 1;
    Node node{.shape = shape, .source = source_, .line = line_};
    count(node, 1);
    return node;
  }

  void count(const Node& at, std::size_t nodes) {
    nodes_ += nodes;
    if (nodes_ > most_nodes)
      at.refuse(fmt::format("{}, counting what its aliases expand to", too_many_nodes));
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
      if (!parent.keys.insert(node->scalar).second)
        node->refuse(fmt::format("the key {} is given twice", text::quoted(node->scalar)));
      if (parent.node.entries.size() == most_map_keys)
        node->refuse(fmt::format("a map is over the limit of {} keys", most_map_keys));
      parent.key = std::move(node);
    }
  }

  std::shared_ptr<const std::string> source_;
  IfUnset if_unset_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::pair<Node::Ptr, std::size_t>> anchors_;  // with the count of nodes in each
  Node::Ptr root_;
  std::size_t nodes_ = 0;
  std::size_t line_ = 1;
  int documents_ = 0;
};

// A hint at the common mistakes that yaml-cpp's own messages don't explain. Empty if none fits.
std::string_view likely_cause(const YAML::Exception& error, const std::string& text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (error.msg == YAML::ErrorMsg::END_OF_MAP_FLOW || error.msg == YAML::ErrorMsg::END_OF_SEQ_FLOW)
    return " (inside { } and [ ], a value with ${NAME}, a bracket or a ? needs quotes)";
  if (error.msg == YAML::ErrorMsg::UNKNOWN_TOKEN)
    return " (a value that starts with @ or ` needs quotes, and Markdown's ``` lines must go)";
  if (has("\n\t")) return " (YAML is indented with spaces, never tabs)";
  if (has("\u00A0"))
    return " (the file holds no-break spaces, as text from a web page does; type plain ones)";
  return "";
}

}  // namespace

Node::Ptr parse_yaml(const std::string& text, const std::string& source, IfUnset if_unset) {
  const auto refusal = [&](auto line, const std::string& cause) {
    return UsageError(fmt::format("{}:{}: not valid YAML: {}", source, line, cause));
  };
  if (const auto control = find_control_character(text); control != std::string_view::npos)
    throw refusal(line_at(text, control), "this line holds a control character");
  if (is_too_much_to_scan(text)) throw UsageError(source + ": the file holds too many values");
  std::istringstream stream(with_trailing_comment(with_surrogate_pairs_joined(text)));
  TreeBuilder builder(source, if_unset);
  try {
    for (YAML::Parser parser(stream); parser.HandleNextDocument(builder);) {
    }
  } catch (const YAML::Exception& error) {
    if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR)
      throw refusal(builder.line(), "a quote opens here or below, and is never closed");
    // yaml-cpp's message is cut at its colon: the rest is quoted from the file, and may be part of a
    // password.
    throw refusal(std::min<std::ptrdiff_t>(error.mark.line + 1, line_at(text, text.size() - 1)),
                  error.msg.substr(0, error.msg.find(':')).append(likely_cause(error, text)));
  }
  return builder.root();
}

}  // namespace planar::app
