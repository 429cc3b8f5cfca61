#include "app/files/json_nodes.hpp"

#include "protocol/support/text.hpp"

namespace planar::app {

Node node_of_json(const protocol::Json& json, const std::string& path) {
  constexpr std::size_t longest_step = 64;
  Node node{.source = std::make_shared<const std::string>(path)};
  if (json.is_object()) {
    node.shape = Node::Shape::map;
    for (const auto& [key, value] : json.items()) {
      check_scalar(key, node);
      auto child = node_of_json(value, path + '/' + text::first_characters(key, longest_step));
      auto name = std::make_shared<const Node>(child_of(child, Node::Shape::scalar, key));
      node.entries.push_back({std::move(name), std::make_shared<const Node>(std::move(child))});
    }
  } else if (json.is_array()) {
    node.shape = Node::Shape::list;
    for (const auto& item : json)
      node.items.push_back(
          std::make_shared<const Node>(node_of_json(item, fmt::format("{}/{}", path, node.items.size()))));
  } else if (!json.is_null()) {
    node.shape = Node::Shape::scalar;
    node.scalar = protocol::scalar_text(json);
    check_scalar(node.scalar, node);
  }
  return node;
}

protocol::Json json_of_node(const Node& node) {
  if (node.shape == Node::Shape::nothing) return nullptr;
  if (node.shape == Node::Shape::scalar) return node.scalar;
  auto json = node.shape == Node::Shape::map ? protocol::Json::object() : protocol::Json::array();
  for (const auto& [key, value] : node.entries) json[key->scalar] = json_of_node(*value);
  for (const auto& item : node.items) json.push_back(json_of_node(*item));
  return json;
}

}  // namespace planar::app
