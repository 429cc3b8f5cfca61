// Works out what a set of edits would make of the site, and why any is refused. It writes nothing.
#pragma once

#include "app/config/config.hpp"
#include "app/web/responses.hpp"
#include "protocol/link/open_link.hpp"

namespace planar::app {

struct Edit {
  EntryName entry;
  std::optional<protocol::Json> keys{};  // none to remove it
  // As the header has it: the tags that the entry may have, or `*` for any. Empty for one that must be new.
  std::optional<std::string> if_match{};
};

// From such as {"edits": [{"entry": "displays/lobby", "keys": {...}, "if_match": "..."}]}.
Expected<std::vector<Edit>> parse_edits(std::string_view body);

// It changes whenever the text does, and is in quotes, as an ETag is.
std::string tag_of(std::string_view text);

struct Refusal {
  unsigned status = 422;
  EntryName entry{};
  std::string field{};    // see SiteFault
  std::string words{};    // to show beside the field
  std::string message{};  // as `check` would give it

  static Refusal of(const SiteFault& fault);
  static Refusal of(unsigned status, const EntryName& entry, std::string field, const std::string& words);
};

// It has the first one's status, and lists them all.
HttpResponse response_to(const std::vector<Refusal>& refusals);

struct Trial {
  SiteFile file{};
  Config config{};
  std::vector<Refusal> refusals{};
  std::vector<std::string> warnings{};  // those that the edits bring about
  std::vector<std::string> changes{};   // in words, for the log
};

// It blocks, since it looks up the names of new addresses.
Trial try_edits(const Config& config, const std::vector<Edit>& edits, const protocol::HostLookup& lookup);

}  // namespace planar::app
