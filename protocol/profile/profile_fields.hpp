// Typed access to one object of a profile, with errors that name the object and the key.
#pragma once

#include <set>
#include <stdexcept>

#include "protocol/profile/command.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::protocol {

// load_profile() catches this and returns the message, so its callers never see the exception.
struct ProfileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class ProfileFields {
 public:
  ProfileFields(const Json& object, std::string where);

  void rename(std::string where) { where_ = std::move(where); }
  bool has(const std::string& key) const { return object_.contains(key); }

  const Json& required(const std::string& key);
  std::string text(const std::string& key);
  std::string text_or(const std::string& key, const std::string& otherwise = {});
  bool flag(const std::string& key);
  int number(const std::string& key, int low, int high);
  int number_in(const Json& value, const std::string& key, int low, int high) const;
  std::vector<std::string> texts(const std::string& key);
  std::vector<Option> options(const std::string& key);

  // Throws if the object has a key that was never read: such a key is misspelt, or belongs to another kind of
  // command.
  void refuse_other_keys() const;
  [[noreturn]] void refuse(const std::string& problem) const;

 private:
  const Json& object_;
  std::string where_;
  std::set<std::string> used_;
};

}  // namespace planar::protocol
