// The built-in profiles, by family and by model.
#pragma once

#include <span>

#include "protocol/profile/profile.hpp"
#include "protocol/support/expected.hpp"

namespace planar::protocol {

struct Model {
  std::string name;
  ProfilePtr profile;
};

// One profile for each family, with the commands that all of its models have.
const std::vector<ProfilePtr>& families();
ProfilePtr find_family(std::string_view family);
// The model's, if that is of the family, and else the family's own.
ProfilePtr find_profile(std::string_view family, std::string_view model);

// Loads a profile that is to be built in. Such a one must also say how a display of its family is recognised.
Expected<ProfilePtr> load_family(std::string_view json);

// The plain reads that no other family has, starting with the family's `identify_by`.
std::span<const Command* const> reads_only_of(std::string_view family);

const std::vector<Model>& models();
std::vector<std::string> model_names();

// Finds a model by its name, in any case, with or without the hyphen, and perhaps after its maker's name.
// Null if there is none.
const Model* find_model(std::string_view name);

// The model that a display's own text mentions, such as `Planar EP6524K-T UHD`.
const Model* model_mentioned_in(std::string_view text);

// The commands that read a display's model name, from all the families, with each code listed once.
std::vector<const Command*> model_name_commands();

// What is safe to use on a display of unknown family: POW, and reads of what every family has.
const ProfilePtr& common_profile();

}  // namespace planar::protocol
